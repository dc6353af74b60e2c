"""A screen as words and buttons, for a device that has no keys or is too small for the terminal."""

import re

from rich.console import Console
from textual.widget import Widget
from textual.widgets import Static

from kanbanlab.tui import keys
from kanbanlab.tui.screens.lesson import LessonPage
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.prompt import Prompt
from kanbanlab.tui.screens.season import SeasonPage
from kanbanlab.tui.widgets.chart import Chart

_WIDER_THAN_A_PARAGRAPH = 1000


def described(pages: list[Page]) -> dict[str, object]:
    """Describe the last of the open pages. The others say where in the game it lies."""
    page = pages[-1]
    return {
        "words": [words for widget in _on_show(page) if (words := _in_words(widget).strip())],
        "buttons": [button for key in page.key_bar.keys for button in _buttons(key)],
        "has_digits": page.takes_text if isinstance(page, Prompt) else keys.TYPE in page.controls(),
        "place": next(filter(None, map(_place, reversed(pages))), ""),
    }


def _in_words(widget: Widget) -> str:
    if isinstance(widget.parent, Chart):
        return ""
    if hasattr(widget, "in_words") or not isinstance(widget, Static):
        return getattr(widget, "in_words", "")
    console = Console(width=_WIDER_THAN_A_PARAGRAPH, color_system=None, markup=False)
    with console.capture() as captured:
        console.print(widget.content)
    return re.sub(r"─+| {2,}", "  ", captured.get())


def _on_show(widget: Widget) -> list[Widget]:
    shown = [child for child in widget.children if child.display and child.visible]
    return [inner for child in shown for inner in (child, *_on_show(child))]


def _buttons(key: keys.Key) -> list[tuple[str, str]]:
    """Return the words and the press of each button for a key."""
    if options := re.fullmatch(r"1-(\d)", key.shown):
        return [(str(number), str(number)) for number in range(1, int(options[1]) + 1)]
    if key == keys.PICK_OPTION:
        return []
    return [(f"{symbol} {key.label}" if len(key.taps) > 1 else key.label, press) for symbol, press in key.taps.items()]


def _place(page: Page) -> str:
    if isinstance(page, LessonPage):
        play = page.play
        return f"{play.lesson.title}: " + (f"step {play.at + 1} of {len(play.lesson.steps)}" if play.step else "done")
    if isinstance(page, SeasonPage):
        return page.play.season.title
    return tuning.scenario.title if (tuning := getattr(page, "tuning", None)) else ""
