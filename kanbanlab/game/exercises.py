"""An exercise is a lesson or a scenario to play. Progress is kept under what it asks, not under its file's name."""

import hashlib
import json
import math
from collections.abc import Callable, Iterator
from typing import Any

from kanbanlab.course.lesson import GAPS, Lesson
from kanbanlab.course.progress import Progress
from kanbanlab.course.record import Record
from kanbanlab.course.season import Season
from kanbanlab.course.steps.questions import Question
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.stars import stars
from kanbanlab.game.tries import fits
from kanbanlab.scenario.base import Scenario

# The keys of a scenario that change no score. Its knobs are counted apart.
_ONLY_WORDS = ("title", "about", "part", "source", "text", "label", "knobs")


def scenario_of(playable: Lesson | Scenario) -> Scenario:
    return playable.played_scenario if isinstance(playable, Lesson) else playable


def gaps_of(playable: Lesson | Scenario) -> tuple[float, ...]:
    return playable.stars if isinstance(playable, Lesson) else GAPS


def questions_of(playable: Lesson | Scenario) -> dict[int, Question]:
    return playable.questions if isinstance(playable, Lesson) else {}


def slot_of(progress: Progress, playable: Lesson | Scenario) -> SaveSlot:
    """Return the slot for what comes with kanbanlab, whose names last from release to release."""
    return SaveSlot(progress, playable.name) if isinstance(playable, Lesson) else slot_of_line(progress, playable.name)


def slot_of_line(progress: Progress, name: str) -> SaveSlot:
    return SaveSlot(progress, f"line:{name}")


def slot_of_season(progress: Progress, name: str) -> SaveSlot:
    return SaveSlot(progress, f"season:{name}")


def slot_of_season_file(progress: Progress, season: Season) -> SaveSlot:
    """Return a slot named after all that the file says, since any change may make old decisions meaningless."""
    digest = hashlib.sha256(json.dumps(season.document, sort_keys=True, default=str).encode()).hexdigest()
    return SaveSlot(progress, f"season-file:{digest[:16]}")


def slot_of_file(progress: Progress, playable: Lesson | Scenario) -> SaveSlot:
    return SaveSlot(progress, f"exercise:{fingerprint_of(playable)}")


def adopt_named_record(
    slot: SaveSlot, playable: Lesson | Scenario, referee: Callable[[Scenario], Referee] = Referee
) -> None:
    """Take over a record that format 1 kept under a file's name. That record stays, since it may be another file's."""
    saved = slot.progress.saved.lessons
    named = saved.get(f"file:{playable.name}")
    if named and slot.key not in saved and (adopted := _if_earned_on(playable, named, referee)):
        slot.save(adopted)


def _if_earned_on(playable: Lesson | Scenario, record: Record, referee: Callable[[Scenario], Referee]) -> Record | None:
    """Return the record, if its best design earns its stars here. One with no stars has to get its old score."""
    scenario = scenario_of(playable)
    if record.best is None:
        return record if not record.stars and all(fits(scenario, design) for design in record.tries) else None
    if not fits(scenario, record.best):
        return None
    best, par = referee(scenario).score_all([record.best, scenario.best_known or {}])
    if record.stars:
        holds = scenario.best_known is not None and stars(best, par, gaps_of(playable)) >= record.stars
    else:
        holds = len(record.rank) == len(best.rank) and all(map(math.isclose, record.rank, best.rank))
    return record.model_copy(update={"rank": tuple(map(float, best.rank))}) if holds else None


def fingerprint_of(playable: Lesson | Scenario) -> str:
    """Return a hash of all that decides a score, a star or a right answer. Titles, names and texts are left out."""
    scenario = scenario_of(playable)
    names = {name: f"#{number}" for number, name in enumerate(_names_in(scenario.document))}
    held = {name: None if name in scenario.free_knobs else knob.min for name, knob in scenario.knobs.items()}
    answers = {number: step.answer for number, step in questions_of(playable).items()}
    asked = [_without_words(scenario.document, names), held, gaps_of(playable), answers]
    return hashlib.sha256(json.dumps(asked, sort_keys=True, default=str).encode()).hexdigest()[:16]


def _names_in(document: dict[str, Any]) -> Iterator[str]:
    """Yield the names of the stations, components and the like."""
    for key in sorted(document, key=str.casefold):
        for table in document[key] if isinstance(document[key], list) else [document[key]]:
            if isinstance(table, dict):
                yield from (str(value) for field, value in table.items() if field.casefold() == "name")


def _without_words(value: Any, names: dict[str, str]) -> Any:
    if isinstance(value, dict):
        kept = {key: inner for key, inner in value.items() if key in names or key.casefold() not in _ONLY_WORDS}
        return {names.get(key, key.casefold()): _without_words(inner, names) for key, inner in kept.items()}
    if isinstance(value, list | tuple):
        return [_without_words(inner, names) for inner in value]
    return names.get(value, value) if isinstance(value, str) else value
