"""Fits a plant into the room that there is. Every frame of a plant has the same layout, so nothing jumps."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate

from kanbanlab.game.floor.plan import Bay, FloorLoop, FloorPlan
from kanbanlab.tui.widgets.canvas import Area
from kanbanlab.tui.widgets.floor import sprites

PANEL_ROWS = 3
# Just wide enough for "NO CARD".
_NARROWEST_MACHINE = 7
# The least columns between two machines: for a pile, for one of several named piles, and for a road.
_PILE, _NAMED_PILE, _ROAD = 3, 10, 7
_WIDEST_PILE = 16
# A bin needs room for its two knobs.
LEAST_BIN_WIDTH = 9
KNOB_IN_A_ROW = 26


@dataclass(frozen=True)
class Layout:
    """The plant seen from the side. Each branch is a band of wires, machines and belt, with its labels under it."""

    plan: FloorPlan
    width: int
    has_knobs: bool
    machine_width: int = _NARROWEST_MACHINE
    # How many times its least size a machine's picture is drawn. With 0 there are no pictures.
    zoom: int = 0
    # The rows between the wires and the machines, which let the piles grow.
    headroom: int = 0
    bin_rows: int = 1

    @cached_property
    def _least_gaps(self) -> list[int]:
        """The least width after each column of machines."""
        gaps = [0] * self.plan.bays[-1].column
        for bay in self.plan.bays[:-1]:
            gaps[bay.column] = max(gaps[bay.column], sum(_least_lane(bay, loop) for loop in bay.loops))
        return gaps

    def width_of(self, column: int) -> int:
        is_the_customer = column == len(self._least_gaps)
        return _NARROWEST_MACHINE if is_the_customer and self.machine_width < 9 else self.machine_width

    @cached_property
    def spare_width(self) -> int:
        machines = sum(map(self.width_of, range(len(self._least_gaps) + 1)))
        return self.width - 1 - machines - sum(self._least_gaps)

    @cached_property
    def gaps(self) -> list[int]:
        """The spare width goes to the gaps in proportion to their needs, but no gap is left looking empty."""
        least = self._least_gaps
        growth = self.spare_width / sum(least)
        return [
            need + max(0, min(int(need * growth + 1e-9), need * (self.machine_width + 4) // _PILE)) for need in least
        ]

    @cached_property
    def lefts(self) -> list[int]:
        starts = [0, *accumulate(self.width_of(column) + gap for column, gap in enumerate(self.gaps))]
        margin = (self.width + 1 - starts[-1] - self.width_of(len(self.gaps))) // 2
        return [margin + start for start in starts]

    @property
    def picture_rows(self) -> int:
        return sprites.ROWS * self.zoom

    def _bays_in(self, band: int) -> list[Bay]:
        return [bay for bay in self.plan.bays if bay.band == band]

    def wires_in(self, band: int) -> int:
        return max(sum(bool(loop.most_cards) for loop in bay.loops) for bay in self._bays_in(band))

    def label_rows_in(self, band: int) -> int:
        """Return the rows for the loops' names and cards. Over bins, loops that nobody can change go without."""
        loops = [loop for bay in self._bays_in(band) for loop in bay.loops]
        if self.plan.bins and not any(loop.cards_knob for loop in loops):
            return 0
        has_names = any(len(bay.loops) > 1 for bay in self._bays_in(band))
        return int(has_names) + int(any(loop.most_cards for loop in loops))

    @cached_property
    def belts(self) -> list[int]:
        """The row of each band's belt."""
        rows, top = [], len(self.plan.pools)
        for band in range(1 + max(bay.band for bay in self.plan.bays)):
            rows.append(top + self.wires_in(band) + self.headroom + self.picture_rows + PANEL_ROWS)
            top = rows[-1] + 1 + self.label_rows_in(band)
        return rows

    def panel(self, bay: Bay) -> Area:
        """Return the part of a machine that has its name and its state."""
        return Area(self.lefts[bay.column], self.belts[bay.band] - PANEL_ROWS, self.width_of(bay.column), PANEL_ROWS)

    def lanes(self, bay: Bay) -> list[tuple[Area, Area]]:
        """Return the road and the pile of each loop after a machine. A loop with no delay has a road of no width."""
        panel, height = self.panel(bay), self.headroom + self.picture_rows + PANEL_ROWS
        needs, x, lanes = [_least_lane(bay, loop) for loop in bay.loops], panel.x + panel.width, []
        top = self.belts[bay.band] - height
        for loop, need in zip(bay.loops, needs, strict=True):
            width = self.gaps[bay.column] * need // sum(needs)
            road = width - min(_WIDEST_PILE, max(_PILE, width * (need - _ROAD) // need + 2)) if loop.has_delay else 0
            road_rows = min(height - 1, PANEL_ROWS + self.picture_rows)
            on_the_way = Area(x + 1, top + height - road_rows, max(0, road - 1), road_rows)
            margin = 1 if width - road > _PILE else 0
            lanes.append((on_the_way, Area(x + road + margin, top, width - road - 2 * margin, height)))
            x += width
        return lanes

    @property
    def bins_top(self) -> int:
        return self.belts[-1] + 1 + self.label_rows_in(len(self.belts) - 1)

    @property
    def aisle_top(self) -> int:
        """The row after the bins, which have a row for their stations, their marks, their names and their counts."""
        return self.bins_top + (self.bin_rows + 3 if self.plan.bins else 0)

    @property
    def knobs_top(self) -> int:
        return self.aisle_top + ((2 + sprites.CART_ROWS if self.zoom else 2) if self.plan.bins else 0)

    @property
    def height(self) -> int:
        return self.knobs_top + (knob_rows(self.plan, self.width) if self.has_knobs else 0)


def knob_rows(plan: FloorPlan, width: int) -> int:
    """Return the rows for the knobs that belong to no one loop."""
    return -(-len(plan.other_knobs) // max(1, (width - 1) // KNOB_IN_A_ROW))


def _least_lane(bay: Bay, loop: FloorLoop) -> int:
    return (_NAMED_PILE if len(bay.loops) > 1 else _PILE) + (_ROAD if loop.has_delay else 0)


@lru_cache(64)
def lay_out(plan: FloorPlan, width: int, rows: int, has_knobs: bool, with_pictures: bool) -> Layout | None:
    """Begin with the tightest layout, and take each comfort that fits. The answer is None if even that does not fit."""
    layout = Layout(plan, width, has_knobs)
    if layout.spare_width < 0 or layout.height > rows or len(plan.bins) * LEAST_BIN_WIDTH >= width:
        return None
    comforts: list[dict[str, int]] = [{"machine_width": 8}, {"headroom": 1}, {"bin_rows": 2}, {"headroom": 2}]
    comforts += [{"machine_width": wider} for wider in (9, 11, 13) if _leaves_room_for_piles(layout, wider)]
    for zoom in (1, 2) if with_pictures else ():
        if _leaves_room_for_piles(layout, zoom * sprites.WIDTH):
            comforts += [
                {"machine_width": zoom * sprites.WIDTH, "zoom": zoom, "headroom": room} for room in (1, 2 + zoom)
            ]
            comforts += [{"bin_rows": 2 + 2 * zoom}]
    for comfort in comforts:
        roomier = replace(layout, **comfort)  # type: ignore[arg-type]
        if roomier.spare_width >= 0 and roomier.height <= rows:
            layout = roomier
    most_cards = max(loop.most_cards or rows for bay in plan.bays for loop in bay.loops)
    tallest_pile = most_cards * (2 if layout.zoom else 1) - layout.picture_rows - PANEL_ROWS
    spare_rows = (rows - layout.height) // len(layout.belts)
    return replace(layout, headroom=max(layout.headroom, min(layout.headroom + spare_rows, tallest_pile)))


def _leaves_room_for_piles(layout: Layout, machine_width: int) -> bool:
    """Tell whether, with machines so wide, each gap still gets a little more than it needs."""
    gaps = layout.plan.bays[-1].column
    return replace(layout, machine_width=machine_width, zoom=1).spare_width >= gaps * (machine_width // 8)
