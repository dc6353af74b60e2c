"""Takes out of an exercise all that only the teacher's key may hold."""

import re
from typing import Any

from kanbanlab.course.given import CARRIED, PLACEHOLDER
from kanbanlab.course.steps.activities import Debrief, Tune
from kanbanlab.course.steps.base import Step
from kanbanlab.course.steps.kinds import KINDS
from kanbanlab.course.steps.questions import Calculate, Predict, Question, SimulatedChoice

# A lesson's aim is its conclusion, which is what its quizzes ask for.
_SECRET = {"solution", "best_known", "hints", "hint", "aim", "answer", "why", "reply", "mistakes", "claims"}
_HOLD_SECRETS = ("step", "options", "scenario", "season", "news")
_WORDS = ("text", "title", "options", "picture")
_DEBRIEF = {"kind": "debrief", "text": "Your teacher will explain why the best design works."}
_OWN_LINE = "Your line has its own figures, which differ from the story's. Press i to read them, then meet the goal."


def without_answers(table: Any) -> Any:
    """Take the secrets out of a lesson, a scenario, a season, or any table in one. Every step keeps its number."""
    if isinstance(table, list):
        return [without_answers(inner) for inner in table]
    if not isinstance(table, dict):
        return table
    if (kind := _kind_of_step(table)) is Debrief:
        return _DEBRIEF
    asks = issubclass(kind, Question)
    kept = {}
    for key, value in table.items():
        name = _plain(key)
        # A question's picture draws its answer, unless it is only text.
        draws_answer = name == "picture" and asks and _text_at(value, "kind") != "text"
        explains_no_answer = name == "why" and "why" in kind.uses and not asks
        if name == "set" and isinstance(value, dict):
            # Its keys begin with the author's own names, such as a station "tests".
            kept[key] = {field: to for field, to in value.items() if _plain(field).split(".")[0] != "best_known"}
        elif not draws_answer and (name not in _SECRET or explains_no_answer):
            kept[key] = without_answers(value) if name in _HOLD_SECRETS else value
    return _without_unseen_runs(kept, kind)


def _without_unseen_runs(step: dict[str, Any], kind: type[Step]) -> dict[str, Any]:
    """Drop a run that only the explanation or a claim used. It proves the answer, and is often the solution."""
    said = " ".join(str(value) for key, value in step.items() if _plain(key) in (*_WORDS, "why"))
    quoted = set(re.findall(r"(\w+)\.\w", said.casefold()))
    unseen = []
    if kind is not Predict and "versus" not in quoted:
        unseen += ["versus"]
    if issubclass(kind, Question) and not issubclass(kind, SimulatedChoice) and "run" not in quoted:
        if tested := _text_at(step, "tests"):
            # The student's own number is run, so all that goes is the number which the author put in its place.
            step = {key: _without(value, tested) if _plain(key) == "design" else value for key, value in step.items()}
        else:
            unseen += ["design", "set"]
    return {key: value for key, value in step.items() if _plain(key) not in unseen}


def _without(table: dict[str, Any], name: str) -> dict[str, Any]:
    return {key: value for key, value in table.items() if _plain(key) != name}


def without_carried_answers(lesson: dict[str, Any]) -> dict[str, Any]:
    """Stop later steps from quoting a figure that a calculation asked for. The figures must not be filled in yet."""
    asked_in: dict[str, int] = {}

    def without_figures(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: without_figures(inner) if _plain(key) in _WORDS else inner for key, inner in value.items()}
        if isinstance(value, list):
            return [without_figures(inner) for inner in value]
        return PLACEHOLDER.sub(in_place_of, value) if isinstance(value, str) else value

    def in_place_of(figure: re.Match[str]) -> str:
        number = asked_in.get(_plain(figure[1]))
        return CARRIED.format(number) if number else figure[0]

    steps = []
    for number, step in enumerate(_steps(lesson), 1):
        steps.append(without_figures(step))
        if _kind_of_step(step) is Calculate and (figure := PLACEHOLDER.fullmatch(_text_at(step, "answer"))):
            asked_in.setdefault(_plain(figure[1]), number)
    return lesson | {"step": steps}


def with_dummy_answers(lesson: dict[str, Any]) -> dict[str, Any]:
    """Give each question a dummy answer, as a lesson needs one. The game never shows or counts these."""
    steps = [step | {"answer": 1} if issubclass(_kind_of_step(step), Question) else step for step in _steps(lesson)]
    return lesson | {"step": steps}


def on_its_own_line(lesson: dict[str, Any]) -> dict[str, Any]:
    """Replace the words of a variant's tuning step, which might quote figures that no longer hold."""
    steps = [{"kind": "tune", "text": _OWN_LINE} if _kind_of_step(step) is Tune else step for step in _steps(lesson)]
    return lesson | {"step": steps}


def _plain(key: str) -> str:
    return key.strip().casefold()


def _text_at(table: object, name: str) -> str:
    """Return the plain text under a key in any letter case, or an empty text."""
    fields = table.items() if isinstance(table, dict) else ()
    return next((_plain(str(value)) for key, value in fields if _plain(key) == name), "")


def _kind_of_step(table: object) -> type[Step]:
    """Return the class of a step's table. A table that is no step gets the base class."""
    return KINDS.get(_text_at(table, "kind"), Step)


def _steps(lesson: dict[str, Any]) -> list[Any]:
    return steps if isinstance(steps := lesson.get("step"), list) else []
