"""Ranking and selection after a search. The best of many tries is partly the luckiest, so finalists get more runs."""

import numpy as np

from kanbanlab.search.core.paired_estimates import USUAL_PAIRING, best_first, estimates_of, worst_misses
from kanbanlab.search.core.problem import FIRST_REQUIREMENT, MARGIN, OBJECTIVE, Ask, Stage, Steps, Task, Trial
from kanbanlab.search.core.racing import RaceLength, race
from kanbanlab.search.core.space import Point
from kanbanlab.search.core.trial_log import TrialLog

_FINALISTS = 8
# The best under each of these multiples of the safety margin is a finalist, so that there are bold and safe ones.
_OTHER_MARGINS = (2, 0, 4, 10, 1000)
# After this many changes of leader, more would gain next to nothing.
_MOST_RACES = 5
# Fewer runs than this may all miss a rare, large shortage.
LEAST_VETTING = 60
# A cheaper design is worth more runs only if it would save this share of the objective.
_SAVING_WORTH_VETTING = 0.005
# The leader may take a third of the runs that are left, and a rival a quarter of the leader's.
_LEADERS_DIVISOR, _RIVALS_DIVISOR = 3, 4


class Recheck:
    """Chooses a search's winner. `best` is always the choice so far, so the budget may end at any moment."""

    def __init__(self, log: TrialLog) -> None:
        self._log = log
        # A method that gave one design extra runs has made its choice. For any other, choose among its trials.
        self.best = min(log.trusted_or_all(), key=lambda trial: (-trial.replications, trial.rank))
        if self.best.replications <= log.problem.replications:
            self.best = log.trials[finalists(log, self.best)[0]]

    def steps(self, task: Task) -> Steps:
        """Vet the leader on many runs, and race the finalists against it until none beats it."""
        problem = task.problem
        if not problem.noisy:
            return
        if problem.is_the_referee:
            at_first = most = problem.referee_replications
        else:
            wanted = max(problem.referee_replications, problem.vetting_replications)
            most = min(wanted, int(task.runs_left / _LEADERS_DIVISOR))
            at_first = min(most, LEAST_VETTING)
        (self.best,) = yield Ask([self.best.point], at_first)
        self.best = yield from vetted(task, self.best, most)

        leaders_runs = self.best.replications
        rivals_runs = leaders_runs if problem.is_the_referee else max(1, leaders_runs // _RIVALS_DIVISOR)
        length = RaceLength(first=min(leaders_runs, max(2, problem.replications)), last=rivals_runs)
        for _ in range(_MOST_RACES):
            winner = yield from race(self.best, finalists(self._log, self.best), length)
            if winner is self.best:
                break
            self.best = winner


def vetted(task: Task, best: Trial, most_replications: int) -> Stage:
    """Double a design's runs while more could show that it misses the goal, or that a cheaper design meets it."""
    while best.replications < most_replications:
        is_surely_feasible = best.replications >= LEAST_VETTING and not best.violation(2 * MARGIN)
        if is_surely_feasible and not _has_a_close_rival(best, task.seen()):
            break
        (best,) = yield Ask([best.point], min(most_replications, max(LEAST_VETTING, 2 * best.replications)))
    return best


def _has_a_close_rival(best: Trial, seen: list[Trial]) -> bool:
    """Tell whether a clearly cheaper design misses the goal by so little that it might meet it after all."""
    estimates = estimates_of(best, [trial for trial in seen if trial.replications > 1] or [best])
    is_cheaper = estimates[:, OBJECTIVE] < best.objective - _SAVING_WORTH_VETTING * abs(best.objective)
    # A margin below 0 gives a design the benefit of the doubt.
    might_meet_the_goal = worst_misses(best, estimates, margin=-MARGIN / 2) <= 0
    return bool((is_cheaper & might_meet_the_goal).any())


def finalists(log: TrialLog, anchor: Trial) -> list[Point]:
    """Return the best design so far, then the best under safer and bolder margins, and then the runners-up."""
    trials = log.trusted_or_all()
    estimates = estimates_of(anchor, trials)
    # Having few runs counts against a design, since one of many such is bound to look good by chance.
    error_factors = np.array([[max(0.0, 1 / trial.replications - 1 / anchor.replications)] for trial in trials]) ** 0.5
    unpaired_errors = error_factors * np.array([trial.deviations for trial in trials])
    estimates[:, :FIRST_REQUIREMENT] += MARGIN * USUAL_PAIRING * unpaired_errors[:, :FIRST_REQUIREMENT]
    estimates[:, FIRST_REQUIREMENT:] += USUAL_PAIRING * unpaired_errors[:, FIRST_REQUIREMENT:]
    ranked = best_first(anchor, estimates)
    by_other_margins = [best_first(anchor, estimates, times * MARGIN)[0] for times in _OTHER_MARGINS]
    chosen = list(dict.fromkeys([ranked[0], *by_other_margins, *ranked[:_FINALISTS]]))
    return [trials[at].point for at in chosen[:_FINALISTS]]
