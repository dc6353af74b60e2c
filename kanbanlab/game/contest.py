"""The optimizer's turn: its chase, the verdict, and both designs on runs that neither has seen."""

from collections.abc import Sequence
from functools import partial

from kanbanlab.coach.comparing import what_it_saw
from kanbanlab.evaluation.result import Result
from kanbanlab.game.chase import Chase, Lane, by_formula
from kanbanlab.game.duel import Duel
from kanbanlab.game.fresh_luck import FreshLuck, face_fresh_luck
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.notice import Topic
from kanbanlab.game.tuning import Tuning
from kanbanlab.game.verdict import Verdict, judge, story_of
from kanbanlab.scenario.knobs import Design
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.outcome import Outcome
from kanbanlab.simulation import warmup

RACE = ("auto", "moga", "scatter", "pso", "annealing", "ga")


class Contest:
    def __init__(self, tuning: Tuning, methods: Sequence[str], unscored: Design | None) -> None:
        """Set up a contest. `unscored` is a design that the player enters, and that has no score yet."""
        self.scenario, self.tries = tuning.scenario, tuning.tries
        self.objective = self.scenario.goal_in_force.objective
        self._tuning, self._methods, self._unscored = tuning, methods, unscored
        self.player: Result | None = None
        self.chase: Chase | None = None
        # Best first, once the search has ended.
        self.outcomes: list[Outcome] = []
        self.verdict: Verdict | None = None
        # How the chase went, as a headline.
        self.story = ""
        self.fresh_luck: FreshLuck | None = None
        self.problem = ""
        self.with_formula = True
        self._adopted = self._skipped = False

    @property
    def winner(self) -> Result | None:
        """The optimizer's entry."""
        return self.outcomes[0].winner if self.outcomes else None

    @property
    def is_over(self) -> bool:
        """Whether the search has ended, and the player has seen its end."""
        return self.chase is not None and self.chase.is_over

    @property
    def leader(self) -> Result | None:
        """The best design that the chase has shown so far. At first, that is the formula's."""
        if not (chase := self.chase) or chase.is_over:
            return self.winner
        found = [best for lane in chase.lanes if (best := lane.at(chase.counter).best)]
        return min(found, key=lambda result: result.rank, default=chase.formula)

    @property
    def explanation(self) -> str:
        """What the optimizer saw that the player did not, if it won, and otherwise the reason for the verdict."""
        if not (self.verdict and self.player and self.winner):
            return ""
        seen = what_it_saw(self.player, self.winner) if self.verdict.winner == "optimizer" else ""
        return seen or self.verdict.reason

    def start(self, jobs: Jobs) -> None:
        jobs.run(partial(self._prepare, jobs), partial(self._search, jobs), self._fail)

    def tick(self, seconds: float) -> None:
        if self.chase:
            self.chase.tick(seconds)
            # The formula's design, or one from the middle of the search, must not win stars by being copied.
            if (leader := self.leader) and self.tries.worth(leader) > self.tries.stars:
                self._tuning.lend(leader.design)

    def skip(self) -> None:
        self._skipped = True
        if self.chase:
            self.chase.skip()

    def duel(self) -> Duel | None:
        return Duel.between(self.player, self.winner) if self.player and self.winner else None

    def adopt(self) -> None:
        """Note that the knobs are to take the optimizer's design when the contest closes."""
        self._adopted = True

    def close(self) -> None:
        self._tuning.tell(Topic.CONTEST_OVER if self.winner else Topic.CONTEST_CANCELLED)
        if self.winner and self._adopted:
            self._tuning.set(self.winner.design)

    def _prepare(self, jobs: Jobs) -> tuple[Lineup, Result | None, Result | None, Result | None]:
        tuning, referee = self._tuning, jobs.referee(self.scenario)
        # Each further search takes the next seed, and may try as many designs on the referee as the player may.
        lineup = Lineup(referee, self._methods, 1 + len(tuning.rivals), tuning.slot.most_tries)
        if self.scenario.is_simulated:
            warmup.wait(jobs.cancel)
        wants_par = self.scenario.best_known is not None and not self.tries.par
        par = referee.score(self.scenario.best_known) if wants_par else self.tries.par
        entered = referee.score(self._unscored) if self._unscored else None
        own = min(filter(None, (entered, self.tries.entry)), key=lambda result: result.rank, default=None)
        design = own.design if own else tuning.design
        return lineup, entered, par, by_formula(self.scenario, design, jobs.referee) if self.with_formula else None

    def _search(self, jobs: Jobs, prepared: tuple[Lineup, Result | None, Result | None, Result | None]) -> None:
        lineup, entered, self.tries.par, formula = prepared
        if entered:
            self._tuning.record(entered)
        self.player, self.tries.advised = self.tries.entry, True
        chase = self.chase = Chase(lineup, formula)
        chase.skipping = self._skipped
        jobs.run(partial(chase.search, jobs), partial(self._finish, jobs, chase), self._fail)

    def _finish(self, jobs: Jobs, chase: Chase, outcomes: list[Outcome]) -> None:
        theirs = outcomes[0].winner
        self._tuning.rivals.append(outcomes[0])
        self.outcomes = outcomes
        chase.finish()
        if player := self.player:
            self._judge(player, theirs, next(one for one in chase.lanes if one.method == outcomes[0].method))
        # The mark is on the disk before the design can be seen, so that no way of ending the game loses it.
        self._tuning.lend(theirs.design)
        self._tuning.save()
        if player and self.scenario.is_simulated:
            check = partial(face_fresh_luck, jobs.referee(self.scenario), player.design, theirs.design)
            jobs.run(check, self._take_fresh_luck, self._fail)

    def _judge(self, player: Result, theirs: Result, lane: Lane) -> None:
        self.verdict = judge(player, theirs)
        self.story = story_of(self.verdict, lane, player, self.tries.number(player))
        if player.feasible and self.tries.is_own(player.design) and not lane.solves:
            caught_at = lane.designs_to_reach(player, or_equal=True)
            self.tries.held_off = max(self.tries.held_off, caught_at or lane.designs)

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
    return Contest(tuning, methods, unscored)
