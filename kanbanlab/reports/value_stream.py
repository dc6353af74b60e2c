"""A plant as a value-stream map in HTML: a box for each station, and after it the store that its cards control."""

from collections.abc import Iterator

from kanbanlab.arithmetic import add_up
from kanbanlab.evaluation.result import Result
from kanbanlab.quantities.durations import format_time
from kanbanlab.reports.html import Markup, tag
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line

STYLE = """
.branch { display: flex; flex-wrap: wrap; align-items: start; gap: .8rem 0; margin: .8rem 0; font-size: .68rem; }
.step { display: flex; align-items: start; break-inside: avoid; }
.process { border: 1.5px solid; width: 5.6rem; overflow-wrap: anywhere; } .process div { padding: 0 .25rem; }
.process b { display: block; padding: .25rem; border-bottom: 1.5px solid; text-align: center; }
.store { width: 5.6rem; text-align: center; } .store svg { width: 100%; height: 2rem; fill: none; stroke: #1b2430; }
.outside { border-style: dashed; } .outside b { border: none; }
"""
# A supermarket's three shelves, with an arrow into it and one out of it.
_STORE = tag(
    "svg",
    tag("path", d="M32 3h18v26h-18M32 12h18M32 20h18M2 16h24l-4-3v6l4-3M56 16h22l-4-3v6l4-3"),
    viewBox="0 0 82 32",
)


def value_stream_map(before: Result, after: Result) -> Markup:
    """Draw the plant of `after`. A figure that was another in `before` is shown as "old → new"."""
    line = after.scenario
    assert isinstance(line, Line)
    rows = []
    for branch in _branches(line):
        bought = [loop.name for loop in line.loops if loop.kind == "supplier" and loop.station == branch[0]]
        steps = [_step(_box(name, {}, "outside"), _store([name], before, after)) for name in bought]
        for at in branch:
            name, was = line.stations[at].name, _data_box(before, line.stations[at].name)
            data = {what: _from_to(was.get(what, now), now) for what, now in _data_box(after, name).items()}
            own = [loop.name for loop in line.loops if loop.station == at and not loop.bought]
            steps.append(_step(_box(name, data), _store(own, before, after)))
        feeds = line.network.stations[branch[-1]].feeds
        end = "customer" if feeds is None else f"to {line.stations[feeds].name}"
        rows.append(tag("div", *steps, _box(end, {}, "outside"), class_="branch"))
    caption = "After each station is its store, with its cards and its mean stock in parts. An arrow marks a change."
    return tag("div", *rows, tag("figcaption", caption))


def _branches(line: Line) -> Iterator[list[int]]:
    """Yield the runs of stations that feed each other. A station with several inputs begins a new one."""
    nodes, branch = line.network.stations, []
    for at, node in enumerate(nodes):
        branch.append(at)
        if node.feeds != at + 1 or len(nodes[at + 1].inputs) > 1:
            yield branch
            branch = []


def _data_box(result: Result, station: str) -> dict[str, str]:
    line = result.scenario
    assert isinstance(line, Line)
    tables = [one.table for one in line.network.operations if one.table.name == station]
    if not tables:
        return {}

    def span(times: list[float]) -> str:
        return " to ".join(dict.fromkeys(map(format_time, (min(times), max(times)))))

    first, data = tables[0], {"time": span([table.time.mean for table in tables])}
    if changeovers := [one.mean for table in tables if (one := table.changeover or table.setup)]:
        data["set-up"] = span(changeovers)
    counts = {"machines": value_of(first.machines, result.design), "batch": value_of(first.batch, result.design)}
    data |= {what: str(count) for what, count in counts.items() if count > 1}
    if first.share_down:
        data["uptime"] = f"{1 - first.share_down:.0%}"
    return data | ({"working": f"{result.stations[station]['working'].mean:.0%}"} if result.stations else {})


def _store(loops: list[str], before: Result, after: Result) -> Markup:
    def cards(result: Result) -> str:
        own = [setting for name, _, setting in result.scenario.card_loops() if name in loops]
        return f"{sum(value_of(setting, result.design) for setting in own):,}"

    def stock(result: Result) -> str:
        parts = add_up(result.loops[name]["stock"].mean for name in loops if name in result.loops)
        return f"{parts:,.{0 if parts >= 10 else 1}f}"

    lines = [f"{_from_to(cards(before), cards(after))} cards"] if cards(after) != "0" else []
    lines.append(f"{_from_to(stock(before), stock(after))} parts")
    return tag("div", _STORE, *(tag("div", text) for text in lines), class_="store")


def _from_to(before: str, after: str) -> str:
    return after if before == after else f"{before} → {after}"


def _box(name: str, data: dict[str, str], style: str = "") -> Markup:
    rows = (tag("div", f"{what} {figure}") for what, figure in data.items())
    return tag("div", tag("b", name), *rows, class_=f"process {style}")


def _step(box: Markup, store: Markup) -> Markup:
    return tag("div", box, store, class_="step")
