"""The upper half of the contest: the methods' lanes while they search, then the verdict."""

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.game.contest import Contest
from kanbanlab.game.knob_cursor import knob_words
from kanbanlab.game.stars import star_text
from kanbanlab.game.tries import Tries
from kanbanlab.game.verdict import Verdict
from kanbanlab.scenario.cost_model import COST_PARTS
from kanbanlab.search.catalog import method_on
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.outcome import Outcome
from kanbanlab.simulation import warmup
from kanbanlab.tui import look
from kanbanlab.tui.content.contest_plots import COLOURS, STROKES
from kanbanlab.tui.widgets.canvas import Canvas, Painted, fit

_BAR = 16
_TABLE_WIDTH = 42
# The board has room for nine rows of changed knobs when a cost model has this many. A line's are on its floors.
_MANY_KNOBS = 12


class ContestBoard(Painted):
    def __init__(self, contest: Contest) -> None:
        super().__init__()
        self._contest = contest
        scenario = contest.scenario
        self.styles.height = self.rows = (
            12 if len(scenario.free_knobs) >= _MANY_KNOBS and not scenario.is_simulated else 9
        )

    def paint(self, canvas: Canvas) -> None:
        contest = self._contest
        if contest.verdict and contest.player:
            _draw_verdict(canvas, contest.verdict, contest.player, contest.outcomes[0], contest.tries)
        elif contest.problem:
            canvas.paragraph(1, contest.problem, look.BAD)
        elif contest.lineup:
            _draw_lanes(canvas, contest.lineup, contest.outcomes)
        elif contest.scenario.is_simulated and not (warmup.is_cached() or warmup.failure()):
            canvas.put(1, 1, "Compiling the fast engine. That takes a few seconds, the first time only.")


def _draw_lanes(canvas: Canvas, lineup: Lineup, outcomes: list[Outcome]) -> None:
    scenario = lineup.entrants[0].referee.scenario
    metric = scenario.goal_in_force.objective
    if len(lineup.entrants) > 1:
        heading = f"{len(lineup.entrants)} methods race, each with up to {lineup.entrants[0].budget:,} practice tries"
    else:
        heading = f"The optimizer's turn: {method_on(scenario, lineup.entrants[0].method).title}"
        canvas.paragraph(5, method_on(scenario, lineup.entrants[0].method).how, look.FAINT)
        if not outcomes:
            doing = lineup.entrants[0].search.task.stage or "starting"
            canvas.put(1, 3, fit(f"About {lineup.entrants[0].progress:.0%} done. Now: {doing}.", canvas.width - 2))
    canvas.put(1, 0, heading + (". The referee's scores:" if outcomes else ""), "bold")
    scored = {outcome.method: outcome.winner for outcome in outcomes}
    for y, (entrant, colour) in enumerate(zip(lineup.entrants, COLOURS, strict=False), 2):
        search, result = entrant.search, scored.get(entrant.method)
        done = _BAR if result else int(_BAR * entrant.progress)
        canvas.put(1, y, (f"{STROKES[y - 2]} " if len(lineup.entrants) > 1 else "") + entrant.method, f"bold {colour}")
        x = canvas.spans(13, y, [("█" * done, colour), ("·" * (_BAR - done), look.FAINT)])
        canvas.right(x + 15, y, f"{search.log.designs:,} designs")
        figure: float | None
        if result:
            place = 1 + sum(other.rank < result.rank for other in scored.values())
            figure, note = (
                result.objective,
                f"place {place}" + ("" if result.feasible else ", misses the goal"),
            )
        else:
            figure = entrant.history[-1][1] if entrant.history else None
            note = search.task.stage if len(lineup.entrants) > 1 else ("its best so far" if figure is not None else "")
        if figure is not None:
            canvas.right(x + 26, y, figures.figure(scenario, metric, figure, unit=False), "bold")
        note = "done" if entrant.progress >= 1 and not result else note
        canvas.put(x + 28, y, fit(note, canvas.width - x - 29), "" if result else look.FAINT)


def _draw_verdict(canvas: Canvas, verdict: Verdict, player: Result, outcome: Outcome, tries: Tries) -> None:
    colour = {"player": look.GOOD, "optimizer": look.OPTIMIZER, "tie": look.WARN}[verdict.winner]
    canvas.paragraph(0, f"{verdict.headline} {verdict.reason}")
    canvas.put(1, 0, verdict.headline, f"bold reverse {colour}")
    scenario, goal = player.scenario, player.goal
    extras = [name for name in ("throughput", "lead_time", "cards") if name in player.metrics]
    metrics = list(dict.fromkeys([*goal.metrics, *(extras or COST_PARTS)]))[: canvas.height - 5]
    for y, metric in enumerate(metrics, 3):
        product, _, total = metric.rpartition(".")
        label = f"{product} {figures.label(total).removesuffix(' level')}" if product else figures.label(metric)
        canvas.put(1, y, fit(label, 16))
    last = 3 + len(metrics)
    canvas.put(1, last, "goal")
    canvas.put(1, last + 1, "scored tries")
    for end, name, style, result, tries_used in (
        (28, "You", look.PLAYER, player, len(tries.history)),
        (40, "Optimizer", look.OPTIMIZER, outcome.winner, outcome.referee_tries),
    ):
        canvas.right(end, 2, name, f"bold {style}")
        for y, metric in enumerate(metrics, 3):
            text = figures.figure(scenario, metric, result.metrics[metric].mean, False, player.metrics[metric].mean)
            canvas.right(end, y, text, "bold" if metric == goal.objective else "")
        met = f"met {star_text(tries.worth(result))}" if tries.par else "met"
        canvas.right(end, last, *((met, look.GOOD) if result.feasible else ("missed", look.BAD)))
        canvas.right(end, last + 1, f"{tries_used:,}")
    _draw_changes(canvas, verdict, player, _TABLE_WIDTH + 1)


def _draw_changes(canvas: Canvas, verdict: Verdict, player: Result, x: int) -> None:
    changes, rows = verdict.changes, canvas.height - 3
    canvas.put(x, 2, "What it changed" if changes else "It changed nothing", "bold")
    if not changes:
        return
    digits = max(len(str(value)) for _, *values in changes for value in values)

    def measures(named: list[tuple[str, int, int]]) -> tuple[int, int, int]:
        """Return the width of a name and of a column, and how many changes have room."""
        for columns in range(-(-len(named) // rows), 0, -1):
            name_width = min(24, max(len(name) for name, _, _ in named[: columns * rows]))
            if columns * (cell := name_width + 2 * digits + 6) <= canvas.width - x + 1:
                break
        return name_width, cell, min(len(named), columns * rows)

    # A knob's words give way to its short name only where that shows more changes.
    in_words = [(knob_words(player.scenario, name), old, new) for name, old, new in changes]
    if measures(in_words)[2] >= measures(changes)[2] or not player.scenario.is_simulated:
        changes = in_words
    name_width, cell, room = measures(changes)
    shown = changes if len(changes) <= room else changes[: room - 1]
    for at, (name, before, after) in enumerate(shown):
        column, y = x + at // rows * cell, 3 + at % rows
        canvas.put(column, y, fit(name, name_width))
        values = [
            (f"{before:>{digits}}", look.PLAYER),
            (" → ", look.FAINT),
            (f"{after:<{digits}}", look.OPTIMIZER),
        ]
        canvas.spans(column + name_width + 1, y, values)
    if len(shown) < len(changes):
        canvas.put(x + (room - 1) // rows * cell, 2 + rows, f"+{len(changes) - len(shown)} more: d", look.KEY)
