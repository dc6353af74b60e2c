"""Scores the runs that a lesson's step shows or quotes."""

from collections.abc import Callable

from kanbanlab.course.lesson import Lesson
from kanbanlab.course.steps.base import Setup, Step
from kanbanlab.course.steps.questions import Calculate, Diagnose
from kanbanlab.errors import pick
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.base import Scenario


def runs_of(
    lesson: Lesson, step: Step, referee: Callable[[Scenario], Referee] = Referee, with_claims: bool = False
) -> dict[str, Result]:
    """Return the results that the step's texts and picture need, by the names that they use."""
    own: Setup = step
    if isinstance(step, Calculate) and step.tests:
        own = setup_with_answer(lesson, step, step.answer)
    setups = {"run": own, "versus": step.versus, "start": Setup()}
    needed = step.runs_needed(with_claims)
    shown = {name: lesson.shown(setup) for name, setup in setups.items() if setup and name in needed}
    if isinstance(step, Diagnose) and not step.finds_the_bottleneck:
        scenario, design = shown["run"]
        for number, option in enumerate(step.options, 1):
            knob = pick("knob", str(option.at), design)
            shown[f"more{number}"] = scenario, design | {knob: design[knob] + scenario.knobs[knob].step}
    return {name: referee(scenario).score(design) for name, (scenario, design) in shown.items()}


def setup_with_answer(lesson: Lesson, step: Calculate, answer: int) -> Setup:
    """Return the run that tests a calculated number. A number outside the knob's range gets the nearest value."""
    scenario, _ = lesson.shown(step)
    knob = pick("knob", step.tests, scenario.knobs)
    value = min(scenario.knobs[knob].values, key=lambda value: abs(value - answer))
    return Setup(design=step.design | {knob: value}, set=step.set)
