"""A plant that is too large to be seen from the side: a row for each machine, with its loops lying beside it."""

from rich.cells import cell_len

from kanbanlab.coach.reading import SELDOM
from kanbanlab.game.floor.plan import FloorLoop, FloorPlan
from kanbanlab.game.floor.view import BoxView
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Cell, fit, width_of
from kanbanlab.tui.widgets.floor import machines, marks
from kanbanlab.tui.widgets.floor.drawing import Drawing, dial
from kanbanlab.tui.widgets.floor.layout import knob_rows

_LONGEST_NAME, _STATE, _BAR = 14, 9, 8
_LEAST_LANE, _WIDEST_LANE = 11, 50
_COUNT = 4


class Overview:
    """Products have a column each. Where those do not all fit, a machine's loops go on in further rows."""

    def __init__(self, plan: FloorPlan, width: int, has_knobs: bool) -> None:
        self._plan, self._width = plan, width
        names = [*(bay.name for bay in plan.bays[:-1]), *(loop.name for loop in (*plan.bins, *plan.pools))]
        self._name_width = min(max(map(cell_len, names)), _LONGEST_NAME, width // 5) + 1
        self._lanes_x = 2 + self._name_width + _STATE
        products = max(1, len(plan.products))
        self._in_a_row = max(1, min(products, (width - self._lanes_x) // _LEAST_LANE))
        self._lane = min(_WIDEST_LANE, (width - self._lanes_x) // self._in_a_row)
        self._has_headings = 1 < products == self._in_a_row
        # The row of each bay, and the row and the column of each loop.
        self._rows: list[int] = []
        self._spots: dict[FloorLoop, tuple[int, int]] = {}
        row = int(self._has_headings)
        for bay in plan.bays[:-1]:
            self._rows.append(row)
            for at, loop in enumerate(bay.loops):
                down, column = divmod((loop.product or 0) if self._has_headings else at, self._in_a_row)
                self._spots[loop] = row + down, column
            row = 1 + max(self._spots[loop][0] for loop in bay.loops)
        self._spots |= {loop: (row + at, 0) for at, loop in enumerate((*plan.bins, *plan.pools))}
        self._knobs_top = row + len(plan.bins) + len(plan.pools)
        self.height = self._knobs_top + (knob_rows(plan, width) if has_knobs else 0)

    def row_of(self, knob: str) -> int:
        rows = (row for loop, (row, _) in self._spots.items() if knob in (loop.cards_knob, loop.size_knob))
        return next(rows, self.height - 1)

    def draw(self, drawing: Drawing) -> None:
        canvas, plan = drawing.canvas, self._plan
        for at, name in enumerate(plan.products if self._has_headings else ()):
            canvas.put(self._lanes_x + at * self._lane + _COUNT + 1, 0, fit(name, self._lane - _COUNT - 1), "bold")
        for at, (bay, row) in enumerate(zip(plan.bays, self._rows, strict=False)):
            self._draw_machine(drawing, row, bay.name, drawing.view.boxes[at])
            if bay.feeds is not None and at + 1 < bay.feeds < len(self._rows):
                # This branch joins a machine further down.
                for y in range(row, self._rows[bay.feeds]):
                    canvas.put(0, y, "╭" if y == row else "│", look.FAINT)
                canvas.put(0, self._rows[bay.feeds], "╰▸", look.FAINT)
        for loop in (*plan.bins, *plan.pools):
            y, ran_out = self._spots[loop][0], loop in plan.bins and drawing.view.loops[loop.name].empty >= SELDOM
            canvas.put(2, y, fit(loop.name, self._name_width + (_STATE - 1 if loop in plan.pools else -1)))
            canvas.put(2 + self._name_width, y, "ran out" if ran_out else "", look.BAD)
        for loop, (y, column) in self._spots.items():
            self._draw_loop(drawing, loop, Area(self._lanes_x + column * self._lane, y, self._lane - 1, 1))
        drawing.other_knobs(self._knobs_top)

    def _draw_machine(self, drawing: Drawing, y: int, name: str, box: BoxView) -> None:
        canvas, x, colour = drawing.canvas, 2 + self._name_width, machines.colour_of(box)
        drawing.places.machines[name] = Area(2, y, self._name_width + _STATE, 1)
        canvas.put(2, y, fit(name, self._name_width - 1), "bold")
        canvas.put(x - 1, y, marks.PERSON if box.tended_by else "", "bold")
        if word := machines.word_of(box):
            style = f"bold {colour}" if box.shares or machines.state_of(box) == "off" else f"reverse {colour}"
            canvas.put(x, y, fit(word, _BAR).ljust(_BAR), style)

    def _draw_loop(self, drawing: Drawing, loop: FloorLoop, area: Area) -> None:
        seen, dials, cells = drawing.view.loops[loop.name], drawing.dials, list[Cell]()
        x = area.x
        if loop.most_cards:
            count = (
                dial(dials, loop.cards_knob, room=_COUNT)
                if dials and loop.cards_knob
                else (str(seen.total), look.FAINT)
            )
            drawing.put_knob(x + max(0, _COUNT - width_of([count])), area.y, loop.cards_knob, count)
        x += _COUNT + 1
        if dials and loop.size_knob:
            size = dial(dials, loop.size_knob, room=_COUNT)
            drawing.put_knob(drawing.canvas.put(x, area.y, " × ", look.FAINT), area.y, loop.size_knob, size)
            x += _COUNT + 4
        if self._plan.products and not self._has_headings and loop.product is not None:
            x = drawing.canvas.put(x, area.y, fit(loop.short_name, area.width // 3) + " ", look.FAINT)
        finding, cards = drawing.finding(loop, 1), seen.cards
        row = drawing.places.loops[loop.name]["row"] = Area(x, area.y, area.x + area.width - x - len(finding[0]), 1)
        kinds = [
            (marks.CONTAINER, look.CONTAINER, cards.full + cards.opened),
            (marks.AWAY, look.CONTAINER, cards.away + cards.filling),
            (marks.CARD, look.CARD, cards.free + cards.boxed + len(seen.returning)),
        ]
        cells += marks.in_a_row(kinds, row.width)
        drawing.canvas.spans(x, area.y, cells)
        drawing.canvas.spans(row.x + row.width, area.y, [finding])
