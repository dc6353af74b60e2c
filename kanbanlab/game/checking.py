"""Proves that a lesson can be played as it is written."""

import re
from collections.abc import Callable, Generator, Iterator

from kanbanlab.course.lesson import GAPS, Lesson
from kanbanlab.course.narration import debriefed, narrate, value_of
from kanbanlab.course.step_runs import runs_of
from kanbanlab.course.steps.activities import Debrief
from kanbanlab.course.steps.base import Step
from kanbanlab.course.steps.questions import Calculate, SimulatedChoice
from kanbanlab.errors import InputError
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.game.findings import Fault, Finding, Weakness
from kanbanlab.game.lessons.pictures import picture_of
from kanbanlab.game.stars import stars
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import design_text
from kanbanlab.scenario.remarks import remarks_on
from kanbanlab.search.contest.lineup import Lineup

# The players' lucks on which a lesson's given figures are drawn and tested.
LUCKS = range(40)


def check_scenario(scenario: Scenario, referee: Callable[[Scenario], Referee] = Referee) -> Iterator[Finding]:
    yield from (Weakness(text.rstrip(".")) for text in remarks_on(scenario))
    start, par = referee(scenario).score_all([{}, scenario.best_known or {}])
    if start.jam:
        yield Fault(start.fault)
    elif scenario.best_known is not None and not par.feasible:
        yield Fault(f"best_known misses the goal. {figures.miss_text(par)}")


def check_lesson(lesson: Lesson, referee: Callable[[Scenario], Referee] = Referee) -> Iterator[Finding]:
    yield from (Weakness(text) for text in lesson.unused_keys)
    contests = (yield from _check_tuning(lesson, referee)) if lesson.tunes else []
    checked: set[str] = set()
    for luck in LUCKS if lesson.varies else LUCKS[:1]:
        try:
            drawn = lesson.with_figures(luck)
        except InputError as error:
            yield Fault(f"with the figures of luck {luck}: {error}")
            return
        faults = []
        for number, step in enumerate(drawn.steps, 1):
            if (written := repr(step)) not in checked:
                checked.add(written)
                where = f"step {number}, with the figures of luck {luck}" if luck else f"step {number}"
                faults += [f"{where}: {fault}" for fault in _faults_in(drawn, step, contests, referee)]
        yield from (Fault(fault) for fault in dict.fromkeys(faults))
        if faults:
            return


def _check_tuning(
    lesson: Lesson, referee: Callable[[Scenario], Referee]
) -> Generator[Finding, None, list[dict[str, Result]]]:
    """Check the start and the solution. Return what a debrief may quote after a loss, a tie, and a play at par."""
    scenario = lesson.played_scenario
    judge = referee(scenario)
    ends = [{name: knob.values[end] for name, knob in scenario.knobs.items()} for end in (0, -1)]
    start, par, least, most = judge.score_all([{}, lesson.solution, *ends])
    winner = Lineup(judge, [lesson.method], seed=1).run()[0].winner
    if not par.feasible:
        better = (
            f" {design_text(winner.design)} meets the goal ({figures.score_text(winner)})" if winner.feasible else ""
        )
        yield Fault(f"the solution earns no star. {figures.miss_text(par)}{better}")
    elif winner.feasible and stars(par, winner, lesson.stars) < len(GAPS):
        # The solution is par, so against itself it would always earn three.
        better = f"{design_text(winner.design)} ({figures.score_text(winner)})"
        yield Fault(f"the solution ({figures.score_text(par)}) is not worth three stars beside {better}")
    if stars(start, par, lesson.stars):
        yield Fault(f"the start already earns a star: {figures.score_text(start)}")
    for end, result in (("min", least), ("max", most)):
        if stars(result, par, lesson.stars):
            yield Weakness(f"setting every knob to its {end} earns a star")
    if winner.rank >= start.rank or not winner.feasible:
        yield Weakness(f"the optimizer ({lesson.method}) does not beat the start and meet the goal")
    return [debriefed(player, winner) for player in (start, winner, par)]


def _faults_in(
    lesson: Lesson, step: Step, contests: list[dict[str, Result]], referee: Callable[[Scenario], Referee]
) -> Iterator[str]:
    try:
        own = runs_of(lesson, step, referee, with_claims=True)
        outcomes = [own | contest for contest in contests] if isinstance(step, Debrief) else [own]
        picture_of(lesson, step, outcomes[0], referee)
        for runs in outcomes:
            for text in step.narrated_texts:
                narrate(text, runs)
            yield from (_untrue(claim, runs) for claim in step.claims if not value_of(claim, runs))
        if isinstance(step, SimulatedChoice) and (settled := step.settle(own)).answer != step.answer:
            found = f"the simulation gives {settled.figure:.4g}, which is option {settled.answer}"
            yield f"option {step.answer} is marked, but {found}"
        if isinstance(step, Calculate) and step.tests:
            scenario, _ = lesson.shown(step)
            scenario.design({step.tests: step.answer})
    except InputError as error:
        yield str(error)


def _untrue(claim: str, runs: dict[str, Result]) -> str:
    names = dict.fromkeys(re.findall(r"[^\W\d]\w*(?:\.\w+)+", claim))
    found = ", ".join(f"{name} is {value_of(name, runs):.4g}" for name in names)
    return f'the claim "{claim}" does not hold' + (f": {found}" if found else "")
