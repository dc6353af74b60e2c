"""Results as the rows of a spreadsheet."""

from collections.abc import Mapping, Sequence

from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.metrics import METRICS


def result_row(result: Result, first: Mapping[str, object] | None = None) -> dict[str, object]:
    figures = {
        heading: figure
        for name, value in result.metrics.items()
        for heading, figure in ((name, value.mean), (f"{name}_half_width", value.half_width))
    }
    return _apart({**(first or {}), **result.design}) | figures | {"feasible": result.feasible}


def tries_table(results: Sequence[Result], current: Design) -> tuple[list[str], list[list[object]]]:
    """Return the headings and the rows of a player's tries.

    The design on the knobs is marked. If it has not been tried, it has a row with no figures.
    """
    rows = [result_row(r, {"try": at, "current": r.design == current}) for at, r in enumerate(results, 1)]
    untried = [] if any(row["current"] for row in rows) else [_apart({"try": None, "current": True, **current})]
    return tabulated(rows + untried)


def _apart(knobs: Mapping[str, object]) -> dict[str, object]:
    """Name the knobs' columns apart from the metrics'. A knob may be called "cards", as a metric is."""
    return {f"knob {name}" if name in METRICS else name: value for name, value in knobs.items()}


def tabulated(rows: Sequence[Mapping[str, object]]) -> tuple[list[str], list[list[object]]]:
    """Return the headings that any row has, and each row's cells under them."""
    headings = list(dict.fromkeys(name for row in rows for name in row))
    return headings, [[row.get(name) for name in headings] for row in rows]
