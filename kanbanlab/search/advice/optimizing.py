"""`optimize`, for a shell and for Python: search, and then make the winner fit to put to a plant."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from kanbanlab.errors import InputError
from kanbanlab.evaluation.ranges import with_room
from kanbanlab.evaluation.referee import KEEP_OF_START, Referee, goal_from_the_start
from kanbanlab.evaluation.settling import empty_start
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.loading import vary
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.advice.adviser import Adviser
from kanbanlab.search.advice.search_runs import as_searched, may_start_full
from kanbanlab.search.method_run import MethodRun
from kanbanlab.search.outcome import Outcome
from kanbanlab.simulation.engines import Engine


def optimize(
    scenario: Scenario,
    method: str = "auto",
    budget: int | None = None,
    seed: int = 1,
    engine: Engine = "auto",
    threads: int | None = None,
    on_progress: Callable[[float, str], None] | None = None,
    front: bool = False,
    more_runs: bool = True,
) -> Outcome:
    """Search for the best design. With `more_runs`, a winner that the usual runs are unlucky for is scored on more."""
    # A search asks for its runs a few at a time, and each few alone would not seem worth compiling for.
    referee_of = partial(Referee, engine="compiled" if engine == "auto" else engine, threads=threads)
    with_goal, goal_is_a_share_of_start = goal_from_the_start(scenario, referee_of)
    referee = referee_of(with_goal if goal_is_a_share_of_start else with_room(with_goal, referee_of))
    if front and not with_goal.goal_in_force.tradeoff:
        raise InputError(f"{scenario.name} has one objective and no requirement, so it has no front")
    # A front, and a goal that comes from the start's output, hold for the scenario's own runs alone.
    is_as_given = front or goal_is_a_share_of_start or method != "auto" or not scenario.goal
    is_as_given |= bool(with_goal.goal_in_force.minimize and with_goal.goal_in_force.maximize)
    searched = referee if is_as_given else referee_of(as_searched(referee.scenario, may_shorten=budget is None))
    problem = problem_of(searched, seed, KEEP_OF_START if goal_is_a_share_of_start else None)
    run = MethodRun(searched, replace(problem, wants_front=front or problem.wants_front), method, budget, seed)
    for _ in run.steps():
        if on_progress:
            on_progress(run.progress, run.search.task.stage)
    if not is_as_given and may_start_full(referee.scenario):
        assert run.search.winner
        winner_and_today = referee.score_all([run.space.design(run.search.winner.point), {}], brief=True)
        if any(empty_start(result, referee_of) for result in winner_and_today):
            referee = referee_of(vary(referee.scenario, {"run.start": "full"}))

    def referee_with(replications: int) -> Referee:
        """Return the same referee with more runs. A goal that comes from the start's output is worked out again."""
        longer = {"run.replications": replications}
        if goal_is_a_share_of_start:
            return referee_of(goal_from_the_start(vary(scenario, longer), referee_of)[0])
        return referee_of(vary(referee.scenario, longer))

    # A par and a front hold for the scenario's own runs alone.
    may_run_longer = more_runs and not with_goal.best_known and not run.maps_front
    return run.outcome_with(*Adviser(referee, run.search).recommend(referee_with if may_run_longer else None))
