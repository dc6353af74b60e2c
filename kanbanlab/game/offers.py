"""Things to choose from: the course map, or an assignment's exercises."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from kanbanlab.course.lesson import Lesson
from kanbanlab.course.progress import Progress
from kanbanlab.course.season import Season, load_season
from kanbanlab.game.exercises import scenario_of, slot_of, slot_of_line, slot_of_season
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.resources import shipped
from kanbanlab.scenario import loading
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.reading import read_toml

FREE_PLAY = "Free play"
SEASONS = "Seasons: run the plant"


class Offer(NamedTuple):
    chapter: str
    title: str
    about: str
    # Gives what is to be played, or else does something of its own.
    open: Callable[[], Lesson | Scenario | Season | None]
    slot: SaveSlot | None = None
    on_main_path: bool = False
    # Gives the line to show beside the menu.
    line: Callable[[], Scenario] | None = None


class Offers:
    def __init__(self, progress: Progress, offers: list[Offer]) -> None:
        """Select what was played last or, if that was finished, what follows it."""
        self.progress, self.all, self.selected = progress, offers, 0
        for at, offer in enumerate(offers):
            if offer.slot and offer.slot.key == progress.saved.last:
                self.selected = (at + 1) % len(offers) if offer.slot.record.finished else at

    @property
    def chosen(self) -> Offer:
        return self.all[self.selected]

    def go_on(self) -> bool:
        """Select the next. True if it is to be opened at once: a new chapter begins on the map."""
        before = self.chosen
        self.selected = min(self.selected + 1, len(self.all) - 1)
        return self.chosen is not before and self.chosen.chapter == before.chapter


def lesson_offer(progress: Progress, lesson: Lesson) -> Offer:
    return playable_offer(lesson.chapter, lesson, slot_of(progress, lesson))._replace(on_main_path=lesson.main_path)


def playable_offer(chapter: str, playable: Lesson | Scenario | Season, slot: SaveSlot) -> Offer:
    line = None if isinstance(playable, Season) else partial(scenario_of, playable)
    return Offer(chapter, playable.title, playable.about, lambda: playable, slot, line=line)


def season_offer(progress: Progress, name: str) -> Offer:
    document, slot = read_toml(shipped("seasons") / f"{name}.toml"), slot_of_season(progress, name)
    return Offer(SEASONS, document["title"], document["about"], lambda: load_season(name), slot)


def preset_offer(progress: Progress, name: str) -> Offer:
    # Only read, not built: the first screen should not wait for every preset to be checked.
    document = read_toml(loading.find(name))
    line = cache(partial(loading.load, name))
    return Offer(FREE_PLAY, document["title"], document["about"], line, slot_of_line(progress, name), line=line)
