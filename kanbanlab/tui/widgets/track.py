"""The track of the chase. The player's score is a line, and each runner's bar grows towards it."""

from typing import NamedTuple

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.game.chase import Chase
from kanbanlab.game.contest import Contest
from kanbanlab.game.gauges import plain_name
from kanbanlab.game.stars import star_text
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Canvas, Painted, fit
from kanbanlab.tui.widgets.gauges import bar

_NAME, _FIGURE, _WORDS, _LONGEST_BAR = 12, 10, 27, 100
# The worst design that meets the goal stands at this share of the track.
_START = 0.1
_BETTER = " better ▸"


class Runner(NamedTuple):
    name: str
    colour: str
    result: Result | None
    words: str


def runners(contest: Contest, chase: Chase) -> list[Runner]:
    player, tries = contest.player, contest.tries
    stars = f" {star_text(tries.worth(player))}" if player and tries.par else ""
    found = [Runner("you", look.PLAYER, player, plain_name(contest.scenario, contest.objective) + stars)]
    if chase.formula:
        found.append(Runner("Toyota", look.WARN, chase.formula, "by the formula"))
    for lane in chase.lanes:
        name = lane.method if len(chase.lanes) > 1 else "optimizer"
        _, best, doing = lane.at(chase.counter)
        words = f"done in {lane.designs:,} designs" if doing == "done" and len(chase.lanes) > 1 else doing
        found.append(Runner(name, look.OPTIMIZER, best, "" if words == "done" else words))
    return found


def _figure(result: Result, player: Result) -> str:
    """Word a score as its gauge does, but with more digits where that would hide a gap to the player's."""
    line, metric = player.scenario, player.goal.objective
    short, players = (figures.rounded(line, metric, one.objective) for one in (result, player))
    hides_a_gap = short == players and result.objective != player.objective
    return figures.figure(line, metric, result.objective, unit=False) if hides_a_gap else short


class Track(Painted):
    def __init__(self, contest: Contest) -> None:
        super().__init__()
        self._contest = contest

    def paint(self, canvas: Canvas) -> None:
        contest, chase = self._contest, self._contest.chase
        if not chase or not contest.player:
            return
        width = min(_LONGEST_BAR, canvas.width - _NAME - _FIGURE - _WORDS)
        line_at = min(width - 2, self._cells(chase, contest.player, width))
        for y, (name, colour, result, words) in enumerate(runners(contest, chase)):
            filled = self._cells(chase, result, width)
            if result and result.feasible and result.rank != contest.player.rank:
                # However small the gap is, the bar ends on the true side of the line.
                filled = max(filled, line_at + 2) if result.rank < contest.player.rank else min(filled, line_at - 1)
            elif result and result.feasible:
                filled = line_at
            canvas.put(1, y, name, f"bold {colour}")
            x = canvas.spans(_NAME, y, bar(filled, width, f"bold {colour}", line_at))
            if not y and width - line_at > len(_BETTER):
                canvas.right(x, y, _BETTER, look.FAINT)
            if result and not result.feasible:
                canvas.put(_NAME + (2 if line_at < 16 else 0), y, "misses the goal ", look.BAD)
            if result and not result.jam:
                canvas.right(x + _FIGURE, y, _figure(result, contest.player), "bold")
            canvas.put(x + _FIGURE + 1, y, fit(words, canvas.width - x - _FIGURE - 1), look.FAINT)

    def _cells(self, chase: Chase, result: Result | None, width: int) -> int:
        """Return the length of a result's bar, on a scale from the worst score so far to the best that is known."""
        if not result or not result.feasible:
            return 0
        known = [self._contest.player, self._contest.tries.par, chase.formula]
        known += [milestone.best for lane in chase.lanes for milestone in lane.milestones]
        scores = [one.rank.objective for one in known if one and one.feasible]
        worst, best = max(scores), min(scores)
        share = (worst - result.rank.objective) / (worst - best) if worst > best else 1.0
        return round(width * (_START + (1 - _START) * share))
