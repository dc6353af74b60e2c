"""Draws the plant: boxes from left to right, and under each gap the loop of cards that links two of them."""

from kanbanlab.game.floor.plan import Bay, FloorLoop
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, fit, width_of
from kanbanlab.tui.widgets.floor import tags
from kanbanlab.tui.widgets.floor.boxes import draw_box
from kanbanlab.tui.widgets.floor.drawing import Drawing
from kanbanlab.tui.widgets.floor.layout import KNOB_IN_A_ROW, TOUR_ROWS, Layout
from kanbanlab.tui.widgets.floor.table import draw_table
from kanbanlab.tui.widgets.floor.tour import draw_tour

_SPIDERS_KNOB = 16


class Picture:
    def __init__(self, drawing: Drawing, layout: Layout, first_column: int, first_row: int) -> None:
        """Set up the picture. `first_column` and `first_row` say how far it is scrolled."""
        self._drawing, self._canvas, self._layout = drawing, drawing.canvas, layout
        self._first_column, self._top = first_column, -first_row

    def draw(self) -> None:
        plan, layout = self._drawing.plan, self._layout
        columns = range(self._first_column, self._first_column + layout.shown)
        # The lowest branch first, so that the corner of a higher one is drawn onto its line.
        for at, bay in sorted(enumerate(plan.bays), key=lambda entry: -entry[1].band):
            if bay.column in columns:
                self._draw_bay(at, bay, leads_on=bay.column + 1 in columns)
        for number, pool in enumerate(plan.pools):
            self._draw_pool(pool, self._top + layout.pools_top + 2 * number)
        if plan.bins:
            self._draw_feeding()
        if self._drawing.dials:
            self._draw_other_knobs()

    def _left(self, bay: Bay) -> int:
        return self._layout.left + (bay.column - self._first_column) * self._layout.pitch

    def _draw_bay(self, at: int, bay: Bay, leads_on: bool) -> None:
        drawing, layout = self._drawing, self._layout
        area = Area(self._left(bay), self._top + layout.band_tops[bay.band], layout.box, layout.box_rows)
        box = drawing.view.boxes[at]
        draw_box(self._canvas, area, bay.name, box, drawing.moves[bay.name], drawing.letter(box.product))
        if bay.kind == "station":
            drawing.places.stations[bay.name] = area
        if bay.feeds is None or not leads_on:
            return
        self._draw_way(area, bay, drawing.plan.bays[bay.feeds])
        for lane, loop in zip(bay.lanes, bay.loops, strict=True):
            reach = min(drawing.plan.reach(bay, loop), self._first_column + layout.shown - 1 - bay.column)
            y = area.y + area.height + lane * (layout.ring_rows + layout.tag_rows)
            if -layout.ring_rows - layout.tag_rows < y < self._canvas.height:
                ring = Area(area.x + layout.box // 2 + 1, y, reach * layout.pitch - 1, layout.ring_rows)
                self._draw_ring(loop, ring)
                if layout.has_tags:
                    self._draw_tags(loop, ring.x, y + ring.height, layout.pitch - 1)

    def _draw_way(self, box: Area, bay: Bay, taker: Bay) -> None:
        canvas, layout = self._canvas, self._layout
        x, y = box.x + box.width, box.y + box.height // 2
        if taker.band == bay.band:
            canvas.put(x, y, "─" * (layout.pitch - box.width - 1) + "▶", look.FAINT)
            return
        join, door = self._left(taker) + layout.box // 2, self._top + layout.band_tops[taker.band] + layout.box_rows
        is_lowest = not any(other.feeds == bay.feeds and other.band > bay.band for other in self._drawing.plan.bays)
        canvas.put(x, y, "─" * (join - x) + ("╯" if is_lowest else "┤"))
        for row in range(max(door, 0), min(y, canvas.height)):
            canvas.put(join, row, "↑" if row == door else "│")

    def _draw_ring(self, loop: FloorLoop, ring: Area) -> None:
        canvas, drawing = self._canvas, self._drawing
        style = look.KEY if drawing.is_lit(loop) else look.FAINT
        inside = Area(ring.x + 1, ring.y, ring.width - 2, ring.height)
        middle = ring.x + ring.width // 2
        if not loop.most_cards:
            canvas.put(ring.x, ring.y, "╰" + "─" * inside.width + "╯", look.FAINT)
        elif ring.height == 1:
            canvas.put(ring.x, ring.y, "(" + "─" * inside.width + ")", style)
        else:
            canvas.frame(ring, "╭╮╰╯", style)
            canvas.put(middle, ring.y, "→", style)
            canvas.put(middle, ring.y + ring.height - 1, "←", style)
        drawing.cards(loop, inside)

    def _draw_tags(self, loop: FloorLoop, x: int, y: int, width: int) -> None:
        canvas, drawing, layout = self._canvas, self._drawing, self._layout
        seen, in_a_row = drawing.view.loops[loop.name], layout.tags_in_a_row
        if layout.name_rows:
            canvas.centre(x, y, width, loop.name, look.KEY if drawing.is_lit(loop) else "")
            y += 1
        if not (seen.empty and seen.full and layout.figures):
            self._draw_knob(loop, x, y, width)
            return
        plain = drawing.figure_style(loop)
        room = width if layout.is_narrow else min(14, width // 2 + (in_a_row == 1))
        # One cell parts the two figures, and one parts them from the next loop's.
        for_both = 2 * room if layout.is_narrow else width - 2
        least = width_of(tags.figure("full", seen.full, 0))
        empty = tags.figure("empty", seen.empty, min(room, for_both - least), drawing.empty_style(loop))
        rest = room if layout.is_narrow else min(room - 1, for_both - width_of(empty))
        full = tags.figure("full", seen.full, rest, plain) if loop.most_cards else []
        if loop.sold_at_once:
            empty, full = tags.sold(width if in_a_row < 4 else 28), []
        if layout.is_narrow:
            self._draw_knob(loop, x, y, width)
            for row, cells in enumerate((empty, full, tags.finding(seen, width)), y + 1):
                canvas.spans(x + (width - width_of(cells)) // 2 * (row == y + 3), row, cells)
            return
        both = [*empty, (" " * max(1, min(2, width - 1 - width_of(empty + full))), ""), *full]
        if in_a_row == 4:
            canvas.spans(x + width - width_of(both), y, both)
            width -= 29
        else:
            canvas.spans(x + (width - width_of(both)) // 2, y + 1, both)
        self._draw_knob(loop, x, y, width, with_finding=True)

    def _draw_knob(self, loop: FloorLoop, x: int, y: int, width: int, with_finding: bool = False) -> None:
        """Draw a knob, centred. Where room is short, the coach's words give way first, and the loop's name last."""
        drawing, canvas = self._drawing, self._canvas
        seen, knob = drawing.view.loops[loop.name], loop.cards_knob if drawing.dials else ""
        room = width - (with_finding and bool(seen.need))
        own = drawing.letter(loop.product)
        letter = [own, (" ", "")] if own else []
        short = [] if loop.product is None else [drawing.plan.products[loop.product][1]]
        titles = [] if self._layout.name_rows and loop not in drawing.plan.pools else [loop.name, *short]
        if knob and drawing.dials:
            dial = width_of([tags.dial(drawing.dials, knob)])
            names = [f"{name} {knob}{gap}" for name in titles for gap in (" ", "")]
            names += (
                [fit(titles[-1], room - dial - width_of(letter))] if titles else [f"{knob} ", fit(knob, room - dial)]
            )
        else:
            dial, cards = 0, sum(seen.cards or ())
            size = f" × {seen.size}" * (seen.size > 1)
            count = f"{cards} card{'s' * (cards != 1)}" if seen.cards else f"{seen.parts:.0f} waiting"
            counts = [count + size, *[f"{cards}{size}"] * bool(size and seen.cards)]
            names = [*(f"{name}: {words}" for name in titles for words in counts), count + size, count]
            names.append(count.split()[0])
        choices = [[*lead, (name, "")] for name in names for lead in ([letter] if name != names[-1] else [letter, []])]
        cells = next((cells for cells in choices if width_of(cells) + dial <= room), choices[-1])
        cells[-1] = cells[-1][0], look.KEY if drawing.is_lit(loop) else "" if knob else look.FAINT
        left = width - width_of(cells) - dial
        finding = tags.finding(seen, left - 1) if with_finding else []
        # A bare mark after the knob would seem to belong to the next loop's name.
        before, after = ([], [(" ", ""), *finding]) if width_of(finding) > 1 else (finding, [])
        x = canvas.spans(x + max(0, left - width_of(before + after)) // 2, y, before + cells)
        canvas.spans(drawing.dial(x, y, knob) if knob else x, y, after)

    def _draw_pool(self, pool: FloorLoop, y: int) -> None:
        """Draw CONWIP's one loop, from the end of the line back to its start."""
        drawing, layout = self._drawing, self._layout
        x, width = layout.left + layout.box // 2, (layout.shown - 1) * layout.pitch + 1
        self._canvas.put(x, y, "╰←" + "─" * (width - 3) + "╯", look.KEY if drawing.is_lit(pool) else look.FAINT)
        drawing.cards(pool, Area(x + 2, y, width - 3, 1))
        self._draw_knob(pool, x, y + 1, width, with_finding=True)

    def _draw_feeding(self) -> None:
        drawing, layout, plan = self._drawing, self._layout, self._drawing.plan
        y, knob = self._top + layout.tour_top, plan.spiders_knob if drawing.dials else ""
        stops = [self._left(bay) + layout.box // 2 for bay in plan.bays if bay.kind == "station"]
        tour = Area(1, y, layout.width - 2 - _SPIDERS_KNOB * bool(knob), TOUR_ROWS)
        draw_tour(self._canvas, tour, stops, drawing.view.spiders)
        if knob and drawing.dials:
            style = look.KEY if drawing.dials.chosen == knob else ""
            drawing.dial(self._canvas.put(tour.width + 3, y + 1, "spiders ", style), y + 1, knob)
        width, rows = (layout.width - 1) // layout.table_columns, layout.table_rows
        for column in range(layout.table_columns):
            if loops := plan.bins[column * rows : (column + 1) * rows]:
                draw_table(drawing, Area(1 + column * width, self._top + layout.table_top, width - 1, rows + 1), loops)
                for row in range(rows + 1 if column else 0):
                    self._canvas.put(column * width, self._top + layout.table_top + row, "│", look.FAINT)

    def _draw_other_knobs(self) -> None:
        drawing, layout = self._drawing, self._layout
        assert drawing.dials
        for at, (knob, words) in enumerate(drawing.plan.other_knobs):
            row, column = divmod(at, layout.knobs_in_a_row)
            x, y = 1 + column * ((layout.width - 1) // layout.knobs_in_a_row), self._top + layout.knobs_top + row
            # A symbol, such as B, is what lessons call the knob. A name that is a word would repeat the label.
            is_said = knob.casefold() in words.casefold().split() or (len(knob) > 2 and knob.isalpha())
            name = fit(words if is_said else f"{words} {knob}", KNOB_IN_A_ROW - 9)
            drawing.dial(self._canvas.put(x, y, f"{name} ", look.KEY if knob == drawing.dials.chosen else ""), y, knob)
