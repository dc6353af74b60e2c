"""Turns the rows of one station into a scenario's [[station]] table, and notes what that rests on."""

import math
import re
from statistics import fmean
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.quantities.durations import format_time
from kanbanlab.quantities.units import CLOCK_UNITS
from kanbanlab.scenario.relative import scaled
from kanbanlab.scenario.tables import Station
from kanbanlab.sheets.stations.assumptions import Assumed, StationAssumptions
from kanbanlab.sheets.stations.cycle_times import CycleTimes
from kanbanlab.sheets.stations.gathering import StationRows
from kanbanlab.sheets.stations.losses import Losses
from kanbanlab.sheets.stations.routes import StationTable
from kanbanlab.sheets.stations.values import StationValues
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import IGNORE
from kanbanlab.sheets.tables.words import words_of

# A stated pace this many times what the time allows is no rounding, and points to machines that were not counted.
_FAR_HIGHER = 1.5
# A column of machines with a lower score than this is headed only "Capacity".
_SURE_SCORE = 3
_OVEN = re.compile(r"(?i)oven|furnace|kiln|autoclave|\bcur(e|ing)|\bbak(e|ing)|heat.?treat|anneal|ofen|horno")
_OUTSIDE = re.compile(
    r"(?i)(?<!not )(?<!non-)(out-?sourc|sub-?contract|fremd|calendar delay"
    r"|(outside|external) (process|service|vendor|supplier|operation)|\((outside|external)\))"
)
_YES = re.compile(r"(?i)y|yes|true|x|ja")
# A longer cell is a note, which may only speak of another firm.
_MOST_WORDS_IN_A_LABEL = 3


class StationBuilder:
    """Builds one station, as one product sees it. Each step adds to its table."""

    def __init__(
        self, station: StationRows, values: StationValues, cycle_times: CycleTimes, assumptions: StationAssumptions
    ) -> None:
        self._station, self._rows, self._values, self._columns = station, station.rows, values, values.columns
        self._cycle_times, self._assumptions = cycle_times, assumptions
        self._table: StationTable = {"name": station.name}

    def build(self, is_shared: bool, has_customer: bool) -> StationTable:
        """Return the table. `is_shared` says that the station has other products to change over to."""
        table = self._table
        table["time"], table["cards"] = self._cycle_times.of(self._station), self._first("cards")
        if table["cards"] == 0:
            raise InputError("cards: needs a whole number from 1 up, since with no card nothing can be made")
        if isinstance(table["time"], str) and self._first("cv") is None:
            self._assume(Assumed.TIME_NEVER_VARIES)
        self._add_containers_and_changeovers(is_shared, has_customer)
        self._add_machines()
        self._slow_down_by_efficiency()
        table |= Losses(self._station, self._values, self._cycle_times, self._assumptions).of(table["time"])
        if self._states_a_far_higher_pace():
            self._assume(Assumed.TIME_GOES_BEFORE_STATED_PACE)
        if self._is_done_outside():
            self._make_it_a_delay()
        # In one order, and with no key that says nothing, whatever the sheet's layout.
        return {key: self._table[key] for key in Station.model_fields if self._table.get(key)}

    def _first(self, meaning: str) -> Any:
        return self._values.first(self._rows, meaning)

    def _every(self, meaning: str) -> list[Any]:
        return self._values.every(self._rows, meaning)

    def _assume(self, assumed: Assumed) -> None:
        self._assumptions.note(assumed, self._station.name)

    def _is_given_per(self, meaning: str) -> str:
        """Return what a column's heading says that it is per, such as "batch"."""
        column = self._columns.get(meaning)
        return column.words.per if column else ""

    def _add_containers_and_changeovers(self, is_shared: bool, has_customer: bool) -> None:
        """Set the container's size, the changeover or set-up, and the parts that are worked on together."""
        table = self._table
        size, batch = self._first("size"), self._first("batch")
        together = self._parts_in_one_cycle(size, batch)
        time_for_one = scaled(table["time"], 1 / together) if together > 1 else table["time"]
        table["size"] = size or batch
        if not size and (batch or 1) > 1:
            self._assume(Assumed.BATCH_MOVES_TOGETHER)

        changeover = max(self._every("changeover"), key=self._cycle_times.mean, default=None)
        if changeover is not None and self._cycle_times.mean(changeover):
            lots_follow_the_cards = table["cards"] or (has_customer and not batch)
            if is_shared and lots_follow_the_cards and self._is_given_per("changeover") != "piece":
                self._add_changeover_between_products(changeover, size, batch)
            else:
                table["setup"] = self._setup_for_each_container(changeover, size, batch, time_for_one)

        if together > 1 and self._is_a_load() and not table.get("setup"):
            table["batch"] = together
        elif together > 1:
            table["time"] = time_for_one
            self._assume(Assumed.CYCLE_IS_SHARED_AMONG_ITS_PARTS)
        elif (size or batch or 1) > 1 and _OVEN.search(self._station.name) and not self._columns.has("per_cycle"):
            self._assume(Assumed.OVEN_TIME_IS_FOR_ONE_PART)

    def _parts_in_one_cycle(self, size: int | None, batch: int | None) -> int:
        """Return how many parts the station's time is for."""
        per = self._is_given_per("time")
        if per not in ("batch", "container"):
            return self._first("per_cycle") or 1
        parts: int | None = ((batch or size) if per == "batch" else (size or batch)) or self._first("per_cycle")
        if not parts:
            raise InputError(
                f"its time is for a {per}, and the sheet does not say of how many: "
                "add --assume batch=N, with the true number for N"
            )
        return parts

    def _is_a_load(self) -> bool:
        """Tell whether a cycle's parts go in together. A time per batch or per base quantity is only arithmetic."""
        is_a_base_quantity = any("bas" in column.heading.casefold() for column in self._columns.all_of("per_cycle"))
        return self._is_given_per("time") not in ("batch", "container") and not is_a_base_quantity

    def _add_changeover_between_products(self, changeover: Any, size: int | None, batch: int | None) -> None:
        """Let the station go round its products. A batch size becomes the free cards that it waits for."""
        table = self._table
        table["changeover"] = changeover
        self._assume(Assumed.PRODUCTS_GO_IN_A_CYCLE)
        if table["cards"] and batch and size and (trigger := min(table["cards"], math.ceil(batch / size))) > 1:
            table["trigger"] = trigger

    def _setup_for_each_container(self, changeover: Any, size: int | None, batch: int | None, time_for_one: Any) -> Any:
        """Return a container's share of a changeover that is paid for each batch, or refuse one with no batch."""
        column = self._columns.get("changeover")
        if self._is_given_per("changeover") == "piece":
            return scaled(changeover, size or batch or 1)
        if batch and size and size != batch:
            self._assume(Assumed.CHANGEOVER_IS_SPREAD)
            return scaled(changeover, size / batch)
        if batch:
            return changeover
        if size:
            self._assume(Assumed.CHANGEOVER_FOR_EVERY_CONTAINER)
            return changeover
        length = self._cycle_times.mean(changeover)
        is_called_a_setup = column and "set" in column.heading.casefold() and column.words.per != "batch"
        if is_called_a_setup and length <= self._cycle_times.mean(time_for_one):
            self._assume(Assumed.SETUP_FOR_EVERY_PART)
            return changeover
        leave_out = f", or leave the changeovers out with {column.flag(IGNORE)}" if column else ""
        raise InputError(
            f"has a changeover of {format_time(length)}, but no batch size. How many parts are made between two "
            f'changeovers? Add a column "Batch size", or add --assume batch=N with the true number for N{leave_out}'
        )

    def _add_machines(self) -> None:
        """Count the machines side by side: from their rows, their column or the name, or else from the operators."""
        counts = self._every("machines") or self._machines_in_the_name()
        if self._station.rows_are == "machines":
            machines = sum(counts) if len(counts) == len(self._rows) else len(self._rows)
        elif any(counts):
            machines, column = max(counts), self._columns.get("machines")
            if machines > 1 and column and column.score < _SURE_SCORE:
                self._assume(Assumed.CAPACITY_COUNTS_MACHINES)
        else:
            operators = max(self._every("operators"), default=1)
            machines = math.ceil(operators)
            if operators > 1:
                self._assume(Assumed.OPERATORS_WORK_IN_PARALLEL)
            if operators > 1 and operators != machines:
                # Two and a half operators are three at a slower pace.
                self._table["time"] = scaled(self._table["time"], machines / operators)
        if machines > 1:
            self._table["machines"] = machines

    def _machines_in_the_name(self) -> list[int]:
        """Return the count in a name such as "Turn (3 machines)", as a list of one, or else an empty list."""
        found = re.search(r"\((?P<count>\d{1,3}) (?P<what>[^()]+)\)", self._station.name)
        if not found or not words_of(found["what"]).has("machines", "parallel"):
            return []
        self._assume(Assumed.NAME_COUNTS_MACHINES)
        return [int(found["count"])]

    def _slow_down_by_efficiency(self) -> None:
        efficiencies = self._every("efficiency") or [1]
        if min(efficiencies) <= 0:
            raise InputError("its efficiency needs to be above 0")
        if fmean(efficiencies) != 1:
            self._table["time"] = scaled(self._table["time"], 1 / fmean(efficiencies))

    def _is_done_outside(self) -> bool:
        """Tell whether a short cell of its row, or a "yes" under such a heading, says that another firm does it."""
        row = self._rows[0]
        said = [column.heading for column in self._columns.every if _YES.fullmatch(row.cell(column.at))]
        said += [self._station.name, *(cell for cell in row.cells if len(cell.split()) <= _MOST_WORDS_IN_A_LABEL)]
        return any(map(_OUTSIDE.search, said))

    def _make_it_a_delay(self) -> None:
        """Another firm takes any number of parts at once, so its time holds up no other part."""
        table = self._table
        self._assume(Assumed.OUTSIDE_WORK_IS_A_DELAY)
        kept = {key: table[key] for key in ("name", "cards", "size", "scrap") if key in table}
        self._table = kept | {"time": "0 s", "delay": self._cycle_times.of(self._station)}

    def _states_a_far_higher_pace(self) -> bool:
        """Tell whether a capacity beside the time, which is not used, hints at machines that were not counted."""
        column, table = self._columns.get("rate"), self._table
        if not (column and self._columns.has("time")) or column.words.per not in CLOCK_UNITS:
            return False
        stated = cells.split_quantity(self._rows[0].cell(column.at))[0]
        # A plain "rate per hour" may be money.
        if column.words.has_only("rate") or not re.fullmatch(r"\d{1,9}(\.\d+)?", stated):
            return False
        stated_in_a_cycle = float(stated) * self._cycle_times.mean(table["time"]) / CLOCK_UNITS[column.words.per]
        made_in_a_cycle: int = table.get("machines", 1) * table.get("batch", 1)
        return stated_in_a_cycle > _FAR_HIGHER * made_in_a_cycle
