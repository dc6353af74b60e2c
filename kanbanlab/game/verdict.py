"""Who won: the player or the optimizer, both scored by the one referee."""

from dataclasses import dataclass
from typing import Literal

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.paired import paired_difference
from kanbanlab.evaluation.result import Result
from kanbanlab.game.chase import Lane
from kanbanlab.scenario.metrics import METRICS


@dataclass(frozen=True)
class Verdict:
    winner: Literal["player", "optimizer", "tie"]
    headline: str
    reason: str


def judge(player: Result, optimizer: Result) -> Verdict:
    if player.design == optimizer.design:
        return Verdict("tie", "A tie!", "You and the optimizer chose the very same design.")
    if player.rank == optimizer.rank:
        return Verdict("tie", "A tie!", "Two different designs, and the same score.")
    won = player.rank < optimizer.rank
    better, worse = (player, optimizer) if won else (optimizer, player)
    headline = "You win!" if won else "The optimizer wins."
    if not better.feasible:
        reason = f"Neither design meets the goal, but {'yours' if won else 'its design'} comes nearer."
    elif not worse.feasible:
        reason = f"{'Its' if won else 'Your'} design misses the goal. {figures.miss_text(worse)}"
    else:
        gap = paired_difference(*((better, worse) if better.goal.minimize else (worse, better)), better.goal.objective)
        reason = _margin(better, worse, gap, "Your" if won else "Its")
        if gap.half_width is None:
            reason += " With only one run, that may be chance."
        elif not gap.differs_from_zero:
            return Verdict("tie", "A tie, or nearly.", f"{reason} So small a gap may be chance.")
    return Verdict("player" if won else "optimizer", headline, reason)


def _margin(better: Result, worse: Result, gap: Estimate, whose: str) -> str:
    metric = better.goal.objective
    size = figures.difference(better.scenario, metric, gap, worse.objective)
    share = f" ({gap.mean / abs(worse.objective):.1%})" if worse.objective and METRICS[metric].unit != "share" else ""
    if metric == "cards" and better.goal.minimize:
        return f"{whose} design needs {size} {'card' if gap.mean == 1 else 'cards'} fewer{share}."
    return f"{whose} {METRICS[metric].label} is {size} {'lower' if better.goal.minimize else 'higher'}{share}."


def story_of(verdict: Verdict, lane: Lane, player: Result, tries: int) -> str:
    """Say how the chase went, for a player whose design was found in so many tries."""
    if lane.solves:
        return "It worked out the best design from the model."
    designs = lane.designs
    caught_at, passed_at = (lane.designs_to_reach(player, or_equal) for or_equal in (True, False))
    if verdict.winner == "optimizer" and not player.feasible:
        met_at = next((one.designs for one in lane.milestones if one.best and one.best.feasible), None)
        return f"It met the goal at design {met_at:,}, and you did not." if met_at else "It came nearer to the goal."
    if verdict.winner == "optimizer":
        return f"It passed you at design {passed_at:,}."
    if not caught_at:
        return f"It tried {designs:,} designs, and never caught you."
    if verdict.winner == "player":
        return f"It tried {designs:,} designs, and chose a worse one than yours."
    if caught_at <= tries:
        return f"It caught you at design {caught_at}."
    return f"It needed {caught_at:,} designs to catch your {tries}."
