"""The optimizer's turn: its search, the verdict, and both designs on fresh luck."""

from collections.abc import Sequence
from functools import partial

from kanbanlab.evaluation.result import Result
from kanbanlab.game.duel import Duel
from kanbanlab.game.fresh_luck import FreshLuck, face_fresh_luck
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.notice import Topic
from kanbanlab.game.tuning import Tuning
from kanbanlab.game.verdict import Verdict, judge
from kanbanlab.scenario.knobs import Design
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.outcome import Outcome
from kanbanlab.simulation import warmup

RACE = ("auto", "moga", "scatter", "pso", "annealing", "ga")


class Contest:
    def __init__(self, tuning: Tuning, methods: Sequence[str], unscored: Design | None) -> None:
        """Set up a contest. `unscored` is a design that the player enters, and that has no score yet."""
        self.scenario, self.tries = tuning.scenario, tuning.tries
        self._tuning, self._methods, self._unscored = tuning, methods, unscored
        self.lineup: Lineup | None = None
        # Best first, once the search has ended.
        self.outcomes: list[Outcome] = []
        self.player: Result | None = None
        self.verdict: Verdict | None = None
        self.fresh_luck: FreshLuck | None = None
        self.problem = ""
        self._adopted = False

    @property
    def winner(self) -> Result | None:
        """The optimizer's entry."""
        return self.outcomes[0].winner if self.outcomes else None

    def start(self, jobs: Jobs) -> None:
        jobs.run(partial(self._prepare, jobs), partial(self._search, jobs), self._fail)

    def give_verdict(self) -> None:
        if self.player and self.winner:
            self.verdict = judge(self.player, self.winner)

    def duel(self) -> Duel | None:
        return Duel.between(self.player, self.winner) if self.player and self.winner else None

    def adopt(self) -> None:
        """Note that the knobs are to take the optimizer's design when the contest closes."""
        self._adopted = True

    def close(self) -> None:
        self._tuning.tell(Topic.CONTEST_OVER if self.winner else Topic.CONTEST_CANCELLED)
        if self.winner and self._adopted:
            self._tuning.set(self.winner.design)

    def _prepare(self, jobs: Jobs) -> tuple[Lineup, Result | None, Result | None]:
        tuning, referee = self._tuning, jobs.referee(self.scenario)
        # Each further search takes the next seed, and may try as many designs on the referee as the player may.
        lineup = Lineup(referee, self._methods, 1 + len(tuning.rivals), tuning.slot.most_tries)
        if self.scenario.is_simulated:
            warmup.wait(jobs.cancel)
        wants_par = self.scenario.best_known is not None and not self.tries.par
        par = referee.score(self.scenario.best_known) if wants_par else self.tries.par
        return lineup, referee.score(self._unscored) if self._unscored else None, par

    def _search(self, jobs: Jobs, prepared: tuple[Lineup, Result | None, Result | None]) -> None:
        self.lineup, entered, self.tries.par = prepared
        if entered:
            self._tuning.record(entered)
        jobs.run(partial(self.lineup.run, jobs.give_way), partial(self._finish, jobs), self._fail)

    def _finish(self, jobs: Jobs, outcomes: list[Outcome]) -> None:
        # The mark is on the disk before the design can be seen, so that no way of ending the game loses it.
        theirs = outcomes[0].winner.design
        self.tries.borrow(theirs)
        self._tuning.save()
        self._tuning.rivals.append(outcomes[0])
        self.outcomes, self.player = outcomes, self.tries.entry
        if len(outcomes) == 1:
            self.give_verdict()
        if self.player and self.scenario.is_simulated:
            own = self.player.design
            jobs.run(
                lambda: face_fresh_luck(jobs.referee(self.scenario), own, theirs), self._take_fresh_luck, self._fail
            )

    def _take_fresh_luck(self, fresh_luck: FreshLuck) -> None:
        self.fresh_luck = fresh_luck

    def _fail(self, problem: str) -> None:
        self.problem = problem


def open_contest(tuning: Tuning, methods: Sequence[str] = ("auto",)) -> Contest | None:
    """Return a new contest, or tell the player why there can be none and return None."""
    if tuning.slot.optimizer_locked:
        tuning.tell(Topic.OPTIMIZER_LOCKED)
        return None
    if not tuning.scenario.free_knobs:
        tuning.tell(Topic.NOTHING_TO_SEARCH)
        return None
    # A design whose run is still playing is entered too.
    unscored = tuning.trying or (None if tuning.tries.entry else tuning.design)
    if unscored and not tuning.slot.may_try(unscored):
        unscored = tuning.tries.before(unscored)
    tuning.stand_ready()
    tuning.coaching.stop()
    return Contest(tuning, methods, unscored)
