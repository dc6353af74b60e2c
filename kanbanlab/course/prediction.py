"""Runs what a lesson's step shows, and settles a prediction by it."""

from collections.abc import Callable

from kanbanlab.course.lesson import Lesson, Setup, Step
from kanbanlab.course.narration import quoted
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.base import Scenario


def runs_of(lesson: Lesson, step: Step, referee: Callable[[Scenario], Referee] = Referee) -> dict[str, Result]:
    """The results that the step's text may quote."""
    wanted = quoted(f"{step.text} {step.why}") | ({"run", "versus"} if step.kind == "predict" else set())
    offered = {"run": step, "versus": step.versus, "start": Setup()}
    setups = {name: setup for name, setup in offered.items() if setup and name in wanted}
    shown = {name: lesson.shown(setup) for name, setup in setups.items()}
    return {name: referee(scenario).score(design) for name, (scenario, design) in shown.items()}


def settle(step: Step, runs: dict[str, Result]) -> tuple[int, float]:
    """The number of the right option, and the figure that decides it: the metric, or its ratio to `versus`."""
    assert step.metric
    value = runs["run"].metrics[step.metric].mean
    if step.versus:
        base = runs["versus"].metrics[step.metric].mean
        value = value / base if base else float("inf")
    limits = [option.below for option in step.options if option.below is not None]
    return 1 + sum(value >= limit for limit in limits), value
