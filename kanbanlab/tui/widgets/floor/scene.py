"""Draws the plant from the side: machines on a belt, piles between them, and cards going back on wires over the top."""

from rich.cells import cell_len

from kanbanlab.game.floor.plan import Bay, FloorLoop
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Cell, fit
from kanbanlab.tui.widgets.floor import machines, marks, sprites
from kanbanlab.tui.widgets.floor.drawing import Drawing
from kanbanlab.tui.widgets.floor.feeding import draw_feeding
from kanbanlab.tui.widgets.floor.layout import PANEL_ROWS, Layout
from kanbanlab.tui.widgets.floor.marks import Mark

_BELT = f"reverse {look.FAINT}"
_ARROW_EVERY = 6


class Scene:
    def __init__(self, drawing: Drawing, layout: Layout) -> None:
        self._drawing, self._canvas, self._layout = drawing, drawing.canvas, layout
        self._plan, self._view = drawing.plan, drawing.view
        self._lanes = {
            loop.name: lane for bay in self._plan.bays for loop, lane in zip(bay.loops, layout.lanes(bay), strict=True)
        }

    def draw(self) -> None:
        plan = self._plan
        # The lowest branch first, so that a higher one is drawn over the chute that joins them.
        for at, bay in sorted(enumerate(plan.bays), key=lambda entry: -entry[1].band):
            self._draw_belt(bay)
            self._draw_wires(bay)
            self._draw_machine(at, bay)
        for bay in plan.bays:
            self._draw_labels(bay)
        self._draw_containers()
        self._draw_cards()
        for row, pool in enumerate(plan.pools):
            self._draw_pool(pool, row)
        if plan.bins:
            draw_feeding(self._drawing, self._layout)
        self._drawing.other_knobs(self._layout.knobs_top)

    def _draw_belt(self, bay: Bay) -> None:
        layout, canvas, panel = self._layout, self._canvas, self._layout.panel(bay)
        y = layout.belts[bay.band]
        if bay.feeds is None:
            canvas.put(panel.x, y, " " * panel.width, _BELT)
            return
        taker = self._plan.bays[bay.feeds]
        end = layout.lefts[taker.column] + (0 if taker.band == bay.band else 2)
        canvas.put(panel.x, y, " " * (end - panel.x), _BELT)
        gap = layout.gaps[bay.column]
        for x in range(panel.x + panel.width + (gap - 1) % _ARROW_EVERY // 2, end, _ARROW_EVERY):
            canvas.put(x, y, "▸", _BELT)
        if taker.band != bay.band:
            # A lift takes the branch's parts up to the machine that they go into.
            for row in range(layout.belts[taker.band] + 1, y + 1):
                canvas.put(end - 2, row, " ▴ " if (y - row) % 2 else "   ", _BELT)

    def _wire_of(self, bay: Bay, loop: FloorLoop) -> Area:
        """Return where a loop's free cards hang. A machine's only wire may use the rows under it too."""
        layout, panel = self._layout, self._layout.panel(bay)
        carded = [one for one in bay.loops if one.most_cards]
        (road, pile), left = self._lanes[loop.name], panel.x + 2 + (layout.zoom > 0)
        y = pile.y - 1 - carded.index(loop)
        if len(carded) == 1 and layout.headroom > 2:
            return Area(left, y, road.x + road.width - 1 - left, layout.headroom - 1)
        return Area(left, y, pile.x + pile.width // 2 - left, 1)

    def _draw_wires(self, bay: Bay) -> None:
        panel, canvas = self._layout.panel(bay), self._canvas
        carded = [loop for loop in bay.loops if loop.most_cards]
        foot = panel.y - self._layout.picture_rows - 1
        for loop in reversed(carded):
            pile, style, y = self._lanes[loop.name][1], self._drawing.wire_style(loop), self._wire_of(bay, loop).y
            x, end = panel.x + (self._layout.zoom > 0), pile.x + pile.width // 2
            canvas.put(x, y, ("╭" if loop is carded[-1] else "├") + "─" * (end - x - 1) + "╮", style)
            for row in range(y + 1, pile.y):
                canvas.put(end, row, "│", style)
            for row in range(pile.y, foot + 1):
                canvas.put(x, row, "▾" if row == foot else "│", style)

    def _draw_machine(self, at: int, bay: Bay) -> None:
        drawing, layout, canvas, box = self._drawing, self._layout, self._canvas, self._view.boxes[at]
        panel, colour = layout.panel(bay), machines.colour_of(box)
        drawing.places.machines[bay.name] = panel
        filling = sum(self._view.loops[loop.name].cards.filling for loop in bay.loops)
        machines.draw_panel(canvas, panel, bay.name, box, filling, drawing.is_fine)
        top = panel.y - layout.picture_rows
        if layout.zoom:
            shares = {state: share for state, share in box.shares.items() if state != "off"}
            is_dark = not box.shares and machines.state_of(box) == "off"
            # After a try, the picture has the colour of what the machine did most.
            paint = look.STATES[max(shares, key=shares.__getitem__)] if box.shares else colour
            paint = "white" if paint == look.FAINT else paint
            sprites.draw_sprite(canvas, panel.x, top, bay.picture, paint, machines.beat_of(box), layout.zoom, is_dark)
        if box.shares:
            # With no room over the machine, the word takes the place of the bar's upper row.
            y, word = top - 1 if layout.headroom else panel.y + 1, machines.word_of(box)
            margin = 1 if layout.headroom and panel.width > cell_len(word) else 0
            canvas.put(panel.x, y, " " * panel.width * (not layout.headroom))
            self._put_over(bay, y, (word, f"bold {colour}"), margin)
        elif (tag := machines.tag_of(box))[0]:
            self._put_over(bay, top - 1 if layout.headroom else panel.y + 1, tag, 1 if layout.headroom else 0)
        elif box.shipped and layout.headroom:
            canvas.centre(panel.x, top - 2, panel.width, "shipped", look.FAINT)
            canvas.centre(panel.x, top - 1, panel.width, f"{box.shipped:,}", "bold")

    def _put_over(self, bay: Bay, y: int, cell: Cell, margin: int) -> None:
        """Centre words on a machine. Above it, long ones may reach as far as its pile."""
        panel, (text, style) = self._layout.panel(bay), cell
        room = panel.width - margin
        if cell_len(text) <= room or y >= panel.y or not bay.loops:
            self._canvas.centre(panel.x + margin, y, room, text, style)
        else:
            road, pile = self._lanes[bay.loops[0].name]
            self._canvas.put(
                panel.x + 1, y, fit(text, (road.x if road.width else pile.x + pile.width // 2) - panel.x - 2), style
            )

    def _draw_labels(self, bay: Bay) -> None:
        drawing, layout, canvas = self._drawing, self._layout, self._canvas
        if not layout.label_rows_in(bay.band):
            return
        belt = layout.belts[bay.band]
        for loop in bay.loops:
            pile = self._lanes[loop.name][1]
            middle, room = pile.x + pile.width // 2, pile.width + 1
            if len(bay.loops) == 1:
                room = layout.machine_width + layout.gaps[bay.column] - 1
            else:
                canvas.centre(pile.x - 1, belt + 1, pile.width + 2, fit(loop.short_name, room))
            if loop.most_cards and (loop.cards_knob or not loop.sold_at_once):
                text, style = drawing.cards_label(loop, room)
                y = belt + layout.label_rows_in(bay.band)
                drawing.put_knob(middle - len(text) // 2, y, loop.cards_knob, (text, style))
            text, style = drawing.finding(loop, room)
            canvas.put(middle - len(text) // 2, belt, text, style)

    def _draw_containers(self) -> None:
        """Draw every pile with one size of mark and one width, so that their heights can be compared."""
        drawing, layout = self._drawing, self._layout
        loops = [loop for bay in self._plan.bays for loop in bay.loops]
        most = {loop.name: self._view.loops[loop.name].total for loop in loops}
        piles = [(self._lanes[name][1], count) for name, count in most.items()]
        roads = [(self._lanes[loop.name][0], most[loop.name]) for loop in loops if loop.has_delay]
        sizes = marks.CONTAINERS[(3, 1, 0)[layout.zoom] if drawing.is_fine else -2 :]
        # As few columns as can be, since a pile's height is its message.
        columns = max(1, *(-(-count // pile.height) for pile, count in piles))
        fitting = [mark for mark in sizes if all(count <= columns * mark.down(pile) for pile, count in piles)]
        mark = marks.largest(fitting, piles + roads)
        for loop in loops:
            (road, pile), seen = self._lanes[loop.name], self._view.loops[loop.name]
            drawing.places.loops[loop.name] |= {"road": road, "pile": pile}
            marks.draw_pile(self._canvas, pile, mark, drawing.container_styles(loop), columns)
            if loop.has_delay:
                self._draw_road(loop, road, pile, mark)
                marks.draw_road(self._canvas, road, mark, seen.trips, seen.cards.away)

    def _draw_road(self, loop: FloorLoop, road: Area, pile: Area, mark: Mark) -> None:
        """Name a road on its belt. Where containers rest between two machines, it is a rack."""
        belt = road.y + road.height
        names = ["resting"] if loop.rests_on_a_rack else ["on the way", "coming"]
        name = next((name for name in names if len(name) < road.width), "")
        if name and not self._view.loops[loop.name].need:
            self._canvas.put(road.x - 1, belt, name.center(road.width + 1), _BELT)
            self._canvas.centre(pile.x - 1, belt, pile.width + 2, "ready".center(pile.width + 2), _BELT)
        if loop.rests_on_a_rack and road.height > PANEL_ROWS:
            for row in range(road.y, belt):
                is_a_shelf = (belt - row) % len(mark.rows) == 1 % len(mark.rows)
                self._canvas.put(road.x - 1, row, "│" + ("_" if is_a_shelf else " ") * road.width + "│", look.FAINT)

    def _draw_cards(self) -> None:
        drawing, view = self._drawing, self._view
        wires = {loop: self._wire_of(bay, loop) for bay in self._plan.bays for loop in bay.loops if loop.most_cards}
        sizes = marks.CARDS[0 if self._layout.zoom else 1 :]
        mark = marks.largest(sizes, [(wire, view.loops[loop.name].total) for loop, wire in wires.items()])
        for loop, wire in wires.items():
            drawing.places.loops[loop.name]["wire"] = wire
            under = wire._replace(y=wire.y + 1, height=wire.height - 1)
            if len(mark.rows) == 1 and mark.room_in(under) >= view.loops[loop.name].total:
                # A small card is easier to see under the wire than on it.
                wire = under
            marks.draw_wire_cards(self._canvas, wire, mark, drawing.card_styles(loop), view.loops[loop.name].returning)

    def _draw_pool(self, pool: FloorLoop, y: int) -> None:
        """Draw CONWIP's one wire, from the end of the line back to its start, where the jobs that it let in wait."""
        drawing, canvas, layout = self._drawing, self._canvas, self._layout
        x, end, cards = layout.lefts[0], layout.lefts[-1] - 2, self._view.loops[pool.name].cards
        canvas.put(x, y, "╭" + "─" * (end - x - 1) + "╮", drawing.wire_style(pool))
        if pool is self._plan.pools[-1]:
            first = layout.panel(self._plan.bays[0])
            for row in range(y + 1, foot := first.y - layout.picture_rows):
                canvas.put(x, row, "▾" if row == foot - 1 else "│", drawing.wire_style(pool))
        (text, style), finding = drawing.cards_label(pool, 16), drawing.finding(pool, 8)
        words = f" for {pool.name} "
        start = max(x + 10, end - 2 - len(text + words + finding[0]))
        canvas.spans(drawing.put_knob(start, y, pool.cards_knob, (text, style)), y, [(words, ""), finding])
        wire = drawing.places.loops[pool.name]["wire"] = Area(x + 2, y, start - x - 3, 1)
        waiting = [(marks.CONTAINER, look.CONTAINER, cards.full), (marks.CARD, look.CARD, cards.free)]
        canvas.spans(wire.x, y, marks.in_a_row(waiting, wire.width))
