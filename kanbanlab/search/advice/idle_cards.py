"""Takes out the cards that do nothing. A search leaves them in, since a card that is never used holds no stock."""

import numpy as np

from kanbanlab.evaluation.result import Result
from kanbanlab.search.advice.scores import Scores, one_card_away
from kanbanlab.search.core.space import Space

# A card is idle if the line loses less than this share of its output without it.
IDLE = 0.0002
# A plant would rather have fewer cards than save this share of its objective. In a contest, any share counts.
_NOT_WORTH_CARDS = 0.001
_OUTPUTS = ("throughput", "service_level")
# Loops are screened on so many of the referee's runs, at a cost of at most one part in so many of what is affordable.
_SCREENING_RUNS, _SCREENING_PART = 8, 4
# After each cut that goes unnoticed, the next takes out this many times as many cards.
_GROWTH_OF_CUTS = 4


class IdleCards:
    """For one use, since it counts down the scores that it can afford."""

    def __init__(self, scores: Scores, space: Space, idle: float = IDLE) -> None:
        self._scores, self._space, self._idle = scores, space, idle
        self._scores_left = scores.affordable

    def removed_from(self, result: Result, may_cost: float = _NOT_WORTH_CARDS) -> Result:
        """Take cards out, a loop at a time, for as long as the referee's runs hardly notice.

        In all, that may make the objective worse by the share `may_cost`.
        """
        allowance = may_cost * abs(result.objective)
        while self._scores_left > 0 and not result.jam:
            at_start_of_pass = result
            for knob, was_never_missed in self._suspects(result).items():
                before = result
                result = self._with_fewest_cards(before, knob, allowance, try_the_least_first=was_never_missed)
                allowance -= max(0.0, result.rank.objective - before.rank.objective)
            if result is at_start_of_pass:
                break
        return result

    def _suspects(self, result: Result) -> dict[str, bool]:
        """Return the knobs whose last card is not clearly missed in the referee's first few runs, least missed first.

        With each goes whether those runs did not miss it at all.
        """
        referee, fewer = self._scores.referee, one_card_away(self._space, result.design, -1)
        if not fewer:
            return {}
        affordable_runs = 1 + self._scores.affordable * result.replications // (_SCREENING_PART * len(fewer))
        runs = min(result.replications, _SCREENING_RUNS, affordable_runs)
        found = referee.sample(referee.rows(list(fewer.values())), referee.scenario.seed, range(runs))
        losses = {name: (result.samples[name][:runs] - found[name]).sum(axis=1) for name in _OUTPUTS if name in found}
        # Twice what an idle card may lose in all the runs together.
        too_much = {name: 2 * self._idle * result.metrics[name].mean * result.replications for name in losses}
        is_missed = np.any([losses[name] > too_much[name] for name in losses], axis=0).tolist()
        in_order = sorted(zip(losses["throughput"].tolist(), fewer, is_missed, strict=True))
        return {knob: loss == 0 for loss, knob, missed in in_order if not missed}

    def _with_fewest_cards(self, start: Result, knob: str, allowance: float, try_the_least_first: bool) -> Result:
        """Find the fewest cards in one loop that are no worse than `start`: by ever larger cuts, then by bisection."""
        values, result = self._space.values[self._space.names.index(knob)], start
        # Positions among the knob's values: one that is known to be too low, and one that is known to do.
        too_few, enough = -1, values.index(start.design[knob])
        cut = 1
        while enough - too_few > 1 and self._scores_left > 0:
            if try_the_least_first:
                at, try_the_least_first = 0, False
            else:
                at = max(enough - cut, (too_few + enough) // 2)
                cut *= _GROWTH_OF_CUTS
            tried = self._scores.of(start.design | {knob: values[at]})
            self._scores_left -= 1
            if _is_no_worse(tried, start, allowance, self._idle):
                enough, result = at, tried
            else:
                too_few = at
        return result


def _is_no_worse(tried: Result, start: Result, allowance: float, idle: float) -> bool:
    """Tell whether a design keeps up the start's output, is as near the goal, and is dearer by at most `allowance`."""
    outputs = [metric for metric in _OUTPUTS if metric in start.metrics]
    keeps_up = all(tried.metrics[metric].mean >= (1 - idle) * start.metrics[metric].mean for metric in outputs)
    # Even with no allowance left, a trace is no reason to keep a card.
    trace = IDLE * abs(start.objective) / 10
    is_no_dearer = tried.rank.objective <= start.rank.objective + max(allowance, trace)
    return keeps_up and is_no_dearer and tried.rank.faults <= start.rank.faults
