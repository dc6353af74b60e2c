"""The menu of things to play."""

from collections import Counter
from collections.abc import Callable

from textual import events

from kanbanlab.game.offers import Offer, Offers
from kanbanlab.game.stars import MEDAL, star_text
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Canvas, Cell, Painted, fit

_MOST_WIDTH = 100


def _mark(offer: Offer) -> Cell:
    if not offer.slot:
        return "", ""
    record = offer.slot.record
    state = "✓" if record.finished else "…" if record.step or record.tries else " "
    # With a key, only the teacher can give stars.
    stars = "" if offer.slot.sealed else star_text(record.stars)
    return f"{MEDAL if record.medal else state} {stars}", look.WARN if state.strip() else look.FAINT


class Menu(Painted):
    """Offers under their chapters' headings, flowing into two columns."""

    def __init__(self, offers: Offers, open_chosen: Callable[[], None]) -> None:
        super().__init__()
        self._offers, self._open_chosen = offers, open_chosen

    def places(self) -> list[tuple[int, int]]:
        """Return the column and row of each offer. A chapter is never split, and a main path has the first column."""
        chapters = Counter(offer.chapter for offer in self._offers.all)
        total = len(self._offers.all) + len(chapters)
        places, column, row = [], 0, 0
        main = {offer.chapter for offer in self._offers.all if offer.on_main_path}
        for chapter, count in chapters.items():
            if not column and row and (chapter not in main if main else row + (count + 1) / 2 > total / 2):
                column, row = 1, 0
            places += [(column, row + 1 + at) for at in range(count)]
            row += count + 1
        return places

    @property
    def in_words(self) -> str:
        return f"▶ {self._offers.chosen.title} {_mark(self._offers.chosen)[0]}"

    @property
    def rows(self) -> int:
        return 1 + max(row for _, row in self.places())

    @property
    def _column_width(self) -> int:
        return max(1, min(self.size.width, _MOST_WIDTH) // (1 + self.places()[-1][0]))

    def move(self, way: str) -> None:
        places = self.places()
        if way in ("up", "down"):
            self._offers.selected = (self._offers.selected + (1 if way == "down" else -1)) % len(places)
        else:
            column, row = places[self._offers.selected]
            self._offers.selected = min(
                range(len(places)), key=lambda at: (places[at][0] == column, abs(places[at][1] - row))
            )

    def _first_row(self) -> int:
        return (
            max(0, self.places()[self._offers.selected][1] + 2 - self.size.height)
            if self.rows > self.size.height
            else 0
        )

    def on_click(self, event: events.Click) -> None:
        place = (event.x // self._column_width, event.y + self._first_row())
        if place in self.places():
            self._offers.selected = self.places().index(place)
            self._open_chosen()

    def paint(self, canvas: Canvas) -> None:
        width, first = self._column_width, self._first_row()
        for at, (offer, (column, row)) in enumerate(zip(self._offers.all, self.places(), strict=True)):
            x, y = 1 + column * width, row - first
            if not at or self._offers.all[at - 1].chapter != offer.chapter:
                canvas.put(x, y - 1, fit(offer.chapter, width - 2), f"bold {look.OPTIMIZER}")
            chosen = at == self._offers.selected
            title = fit(f"{'▶' if chosen else ' '} {offer.title}", width - 8)
            canvas.put(x, y, title + " ", "bold reverse cyan" if chosen else "")
            canvas.right(x + width - 2, y, *_mark(offer))
        last = first + self.size.height - 1
        for column in {column for column, row in self.places() if row > last}:
            below = sum(own == column and row >= last for own, row in self.places())
            canvas.put(1 + column * width, last - first, f"  ▼ {below} more".ljust(width - 1), look.FAINT)
