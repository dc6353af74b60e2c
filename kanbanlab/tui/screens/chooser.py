"""What the home screen and an assignment's share: a menu of things to play, and the keys that open them."""

from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult

from kanbanlab.course.lesson import Lesson
from kanbanlab.course.season import Season
from kanbanlab.game.floor.plan import floor_plan
from kanbanlab.game.floor.still_views import ready_view
from kanbanlab.game.offers import Offers
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.seasons.play import SeasonPlay
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line
from kanbanlab.tui import keys, look
from kanbanlab.tui.content.prose import prose
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.bench import Bench
from kanbanlab.tui.screens.lesson import LessonPage
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.season import SeasonPage
from kanbanlab.tui.widgets.bars import Rule, TitleBar, Words
from kanbanlab.tui.widgets.illustrations import StillFloor
from kanbanlab.tui.widgets.menu import Menu

# The title, two rules, the words on the offer and the keys.
_FIXED_ROWS, _LEAST_PREVIEW_ROWS = 8, 6


def page_for(options: Options, playable: Lesson | Scenario | Season, slot: SaveSlot, path: Path | None = None) -> Page:
    if isinstance(playable, Season):
        return SeasonPage(options, SeasonPlay(playable, slot))
    return LessonPage(options, playable, slot) if isinstance(playable, Lesson) else Bench(options, playable, slot, path)


class Chooser:
    def __init__(self, page: Page, title: str, offers: Offers) -> None:
        self._page, self._offers = page, offers
        self.title_bar, self.top_rule = TitleBar(title), Rule()
        self._menu, self._about = Menu(offers, self._open), Words(id="about")
        self._preview = StillFloor()

    def compose(self) -> ComposeResult:
        yield self.title_bar
        yield self.top_rule
        yield self._menu
        yield Rule()
        yield self._about
        yield self._preview

    def controls(self) -> Controls:
        return {keys.PICK_OFFER: self._move, keys.GO_ON: self._open}

    def offered(self, *more: Key) -> list[Key]:
        slot = self._offers.chosen.slot
        play = keys.GO_ON.saying("open" if not slot else "resume" if slot.record.step else "play")
        return [keys.PICK_OFFER, play, *more, keys.GLOSSARY, keys.HELP, keys.BACK.saying("quit")]

    def draw(self) -> None:
        notice = self._offers.progress.notice
        chosen = self._offers.chosen
        about = prose(chosen.about)
        if chosen.slot and (designs := chosen.slot.record.held_off) > 1:
            about.append(f" You held off the optimizer for {designs:,} designs.", look.WARN)
        self._about.show(Text(notice, look.BAD) if notice else about)
        self._menu.redraw()
        self._draw_preview()

    def _draw_preview(self) -> None:
        """Draw the chosen offer's line as it starts, where the menu leaves room for it."""
        width, height = self._page.app.size
        rows, chosen = height - _FIXED_ROWS - self._menu.rows, self._offers.chosen
        line = chosen.line() if chosen.line and rows >= _LEAST_PREVIEW_ROWS else None
        self._preview.scene = None
        if isinstance(line, Line):
            plan = floor_plan(line)
            self._preview.scene = plan, ready_view(line, plan, line.design())
        self._preview.fill(width, rows)

    def _move(self, way: str) -> None:
        self._menu.move(way)
        self._offers.progress.notice = ""

    def _open(self) -> None:
        offer = self._offers.chosen
        if (playable := offer.open()) and offer.slot:
            page = page_for(self._page.options, playable, offer.slot)
            self._page.open(page, lambda: self._go_on(page))

    def _go_on(self, closed: Page) -> None:
        if isinstance(closed, LessonPage) and closed.play.is_over and self._offers.go_on():
            self._open()
