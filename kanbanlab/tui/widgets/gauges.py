"""The gauges under the picture of a try."""

from rich.cells import cell_len

from kanbanlab.evaluation import figures
from kanbanlab.game.gauges import Gauge, goal_gauge, score_gauge
from kanbanlab.game.stars import MEDAL, star_text
from kanbanlab.game.tuning import Tuning
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Canvas, Cell, Painted, fit

_NAME, _FIGURES, _LONGEST_BAR = 20, 28, 80


def bar(filled: int, width: int, style: str, line_at: int | None = None) -> list[Cell]:
    """Return a bar of so many cells, with an upright line at one of them."""
    cells = [("━", style)] * filled + [("┄", look.FAINT)] * (width - filled)
    if line_at is not None:
        cells[line_at] = ("┃", "bold")
    return cells


class Gauges(Painted):
    DEFAULT_CSS = "Gauges { height: 2; margin-top: 1; }"

    def __init__(self, tuning: Tuning) -> None:
        super().__init__()
        self._tuning = tuning

    @property
    def in_words(self) -> str:
        result = self._tuning.shown_try
        return f"{figures.sentence(figures.score_text(result, False))} {figures.miss_text(result)}" if result else ""

    def paint(self, canvas: Canvas) -> None:
        tuning, tries = self._tuning, self._tuning.tries
        if not (result := tuning.shown_try) or result.jam:
            return
        goal, score = goal_gauge(result), score_gauge(result, tries, not tuning.slot.hides_par)
        prize = f"{star_text(tries.worth(result))} " if tries.par and result.feasible else ""
        prize += MEDAL if tries.medal and result is tries.best else ""
        rows: list[tuple[Gauge, Cell]] = [(score, (prize, look.WARN))]
        if goal:
            rows.insert(0, (goal, (f" {goal.words} ", f"bold reverse {look.GOOD if goal.is_met else look.BAD}")))
        left = 3 + min(_NAME, max(cell_len(gauge.name) for gauge, _ in rows))
        width, digits = min(_LONGEST_BAR, canvas.width - left - _FIGURES), max(len(one.figure) for one, _ in rows)
        is_stale = result.design != tuning.design
        for y, (gauge, (words, style)) in enumerate(rows):
            canvas.put(1, y, fit(gauge.name, left - 3), look.FAINT if is_stale else "")
            x = canvas.spans(left, y, _bar_of(gauge, width, is_stale, gauge is score))
            x = canvas.put(x + 1, y, gauge.figure.rjust(digits), look.FAINT if is_stale else "bold")
            canvas.put(x + 2, y, words, look.FAINT if is_stale else style)


def _bar_of(gauge: Gauge, width: int, is_stale: bool, is_the_score: bool) -> list[Cell]:
    filled = round(gauge.filled * width)
    style = look.FAINT if is_stale else "bold" if is_the_score else f"bold {look.GOOD if gauge.is_met else look.BAD}"
    if gauge.bound is None:
        return bar(filled, width, style)
    at = min(width - 2, max(1, round(gauge.bound * width)))
    # However small the gap is, the bar ends on the true side of the bound.
    if gauge.filled != gauge.bound:
        filled = min(filled, at - 1) if gauge.filled < gauge.bound else max(filled, at + 2)
    cells = bar(filled, width, style, at)
    if is_the_score:
        cells[at] = ("★", look.WARN)
    return cells
