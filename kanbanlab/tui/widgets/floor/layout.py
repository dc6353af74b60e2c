"""Fits a plant into the room that there is. Every frame of a plant has the same layout, so nothing jumps."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from kanbanlab.game.floor.plan import FloorPlan

LEAST_PITCH, _MOST_PITCH = 11, 90
# The widths that a loop's knob and its figures need, to share a row.
_ROOM_FOR_TWO_TAGS, _ROOM_FOR_ALL_TAGS = 24, 52
_ROOM_FOR_TWO_FIGURES, _ROOM_FOR_A_TRYS_LEGEND = 18, 120
_TABLE_WITH_KNOBS, _PLAIN_TABLE = 38, 25
KNOB_IN_A_ROW = 32
TOUR_ROWS = 2


@dataclass(frozen=True)
class Layout:
    plan: FloorPlan
    width: int
    # Whether there are knobs to turn, and a try's figures to show.
    knobs: bool
    figures: bool
    box_rows: int = 3
    ring_rows: int = 1
    table_columns: int = 1
    # Blank rows between the parts, on a tall screen.
    air: int = 0
    # A narrow loop has its name on a row of its own, if there is one to spare.
    name_rows: int = 0
    # Where the bins are what matters, the other loops go without their tags if room is short.
    has_tags: bool = True
    legend_rows: int = 1

    @cached_property
    def columns(self) -> int:
        return self.plan.bays[-1].column + 1

    @cached_property
    def pitch(self) -> int:
        """The columns from one box to the next."""
        if self.columns <= 3 and self.plan.products:
            # Narrow boxes leave the loops of several products room for their figures.
            return min((self.width - 16) // (self.columns - 1), _MOST_PITCH)
        return min(max((self.width - 1) // self.columns, LEAST_PITCH), _MOST_PITCH)

    @cached_property
    def box(self) -> int:
        if self.columns <= 3 and self.plan.products:
            return 14
        return min(self.pitch - 1, max(12, self.pitch * 3 // 4), 34)

    @cached_property
    def shown(self) -> int:
        """The columns that are on the screen at once."""
        return max(1, min(self.columns, 1 + (self.width - 1 - self.box) // self.pitch))

    @cached_property
    def left(self) -> int:
        return max(0, (self.width - (self.shown - 1) * self.pitch - self.box) // 2)

    @cached_property
    def tags_in_a_row(self) -> int:
        """A loop has four tags: its knob, the coach's finding, and how often it was empty and full."""
        return 4 if self.pitch > _ROOM_FOR_ALL_TAGS else 2 if self.pitch > _ROOM_FOR_TWO_TAGS else 1

    @cached_property
    def tag_rows(self) -> int:
        if not self.has_tags:
            return 0
        return self.name_rows + (1 if not self.figures or self.tags_in_a_row == 4 else 4 if self.is_narrow else 2)

    @property
    def is_narrow(self) -> bool:
        return self.pitch <= _ROOM_FOR_TWO_FIGURES

    @cached_property
    def band_tops(self) -> list[int]:
        """The first row of each band, and then the row after the last."""
        loops = [0] * (1 + max(bay.band for bay in self.plan.bays))
        for bay in self.plan.bays:
            loops[bay.band] = max([loops[bay.band], *(lane + 1 for lane in bay.lanes)])
        tops = [self.air]
        for count in loops:
            tops.append(tops[-1] + self.box_rows + count * (self.ring_rows + self.tag_rows) + self.air)
        return tops

    @property
    def pools_top(self) -> int:
        return self.band_tops[-1]

    @property
    def tour_top(self) -> int:
        return self.pools_top + 2 * len(self.plan.pools)

    @property
    def table_top(self) -> int:
        return self.tour_top + (TOUR_ROWS + self.air if self.plan.bins else 0)

    @property
    def table_rows(self) -> int:
        return -(-len(self.plan.bins) // self.table_columns)

    @property
    def knobs_top(self) -> int:
        return self.table_top + (self.table_rows + 1 + self.air if self.plan.bins else 0)

    @property
    def knobs_in_a_row(self) -> int:
        return max(1, (self.width - 1) // KNOB_IN_A_ROW)

    @property
    def body(self) -> int:
        """The rows that scroll if they do not fit."""
        return self.knobs_top + (-(-len(self.plan.other_knobs) // self.knobs_in_a_row) if self.knobs else 0)

    @property
    def height(self) -> int:
        """The floor's height, with the row of orders and the legend."""
        return self.body + self.plan.has_orders + self.legend_rows


@lru_cache(64)
def lay_out(plan: FloorPlan, width: int, rows: int, knobs: bool, figures: bool) -> Layout:
    """Begin with the tightest layout, and take each comfort in turn for as long as it fits."""
    most_columns = max(1, (width - 1) // (_TABLE_WITH_KNOBS if knobs or figures else _PLAIN_TABLE))
    layout = Layout(plan, width, knobs, figures, table_columns=most_columns, has_tags=knobs or not plan.bins)
    most_cards = max(loop.most_cards for bay in plan.bays for loop in bay.loops)
    enough = min(4, max(2, -(-most_cards // (layout.pitch - 3))))
    comforts = [
        {"has_tags": True},
        *({"legend_rows": count} for count in range(2, _legend_rows(width, figures) + 1)),
        *({"ring_rows": count} for count in range(2, enough + 1)),
        {"name_rows": int(layout.is_narrow)},
        *({"table_columns": count} for count in range(most_columns - 1, 0, -1)),
        {"ring_rows": max(3, enough)},
        {"box_rows": 5},
        {"ring_rows": 4},
        {"air": 1},
        {"box_rows": 7},
        {"ring_rows": 6},
        {"box_rows": 9},
        {"air": 2},
        {"ring_rows": 8},
    ]
    for comfort in comforts:
        if (roomier := replace(layout, **comfort)).height <= rows:  # type: ignore[arg-type]
            layout = roomier
    return layout


def least_rows(plan: FloorPlan, width: int, figures: bool) -> int:
    """Return the height below which a floor with knobs looks cramped."""
    tightest = lay_out(plan, width, 0, True, figures)
    roomier = replace(tightest, ring_rows=2 if tightest.pitch > 14 else 3, name_rows=int(tightest.is_narrow))
    return replace(roomier, legend_rows=_legend_rows(width, figures)).height


def _legend_rows(width: int, figures: bool) -> int:
    return 2 + (width < _ROOM_FOR_A_TRYS_LEGEND) if figures else 1
