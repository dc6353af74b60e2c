"""Turns the rows of one station into the values of a plant table's row, and notes what is guessed in that."""

import math
import re
from statistics import fmean
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.plant.assumptions import WHERE
from kanbanlab.scenario.relative import scaled
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.options import assuming
from kanbanlab.sheets.questions import Choice, Gap, Typed
from kanbanlab.sheets.stations.cycle_times import CycleTimes
from kanbanlab.sheets.stations.gathering import StationRows
from kanbanlab.sheets.stations.losses import Losses
from kanbanlab.sheets.stations.routes import Values
from kanbanlab.sheets.stations.values import StationValues
from kanbanlab.sheets.tables.columns import IGNORE, Column
from kanbanlab.sheets.tables.words import words_of

BATCH = Typed("batch", "the parts in a batch", ("100", "10"))
_OUTSIDE = re.compile(
    r"(?i)(?<!not )(?<!non-)(out-?sourc|sub-?contract|fremd|calendar delay"
    r"|(outside|external) (process|service|vendor|supplier|operation)|\((outside|external)\))"
)
_YES = re.compile(r"(?i)y|yes|true|x|ja")
# A longer cell is a note, which may only speak of another firm.
_MOST_WORDS_IN_A_LABEL = 3


class StationBuilder:
    """Builds one station, as one product sees it. Each step adds to its values."""

    def __init__(self, station: StationRows, values: StationValues, cycle_times: CycleTimes, account: Account) -> None:
        self._station, self._rows, self._values, self._columns = station, station.rows, values, values.columns
        self._cycle_times, self._account = cycle_times, account
        self._row: Values = {"name": station.name}

    def build(self, has_other_products: bool) -> Values:
        row = self._row
        row["time"] = self._cycle_times.of(self._station)
        row |= {"cards": self._first("cards"), "size": self._first("size"), "run": self._first("batch")}
        if row["cards"] == 0:
            raise InputError("cards: needs a whole number from 1 up, since with no card nothing can be made")
        if self._is_done_outside():
            return self._as_a_delay()
        self._add_load()
        self._add_changeover(has_other_products)
        self._add_machines()
        self._slow_down_by_efficiency()
        row |= Losses(self._station, self._values, self._cycle_times, self._account).of(row["time"])
        return {key: value for key, value in row.items() if value}

    def _first(self, meaning: str) -> Any:
        return self._values.first(self._rows, meaning)

    def _every(self, meaning: str) -> list[Any]:
        return self._values.every(self._rows, meaning)

    def _field(self, key: str) -> list[str]:
        return [f"{self._station.name}.{key}"]

    def _is_given_per(self, meaning: str) -> str:
        """Return what a column's heading says that it is per, such as "batch"."""
        column = self._columns.get(meaning)
        return column.words.per if column else ""

    def _is_flagged(self, meaning: str) -> bool:
        return any(column.by_the_user for column in self._columns.all_of(meaning))

    def _add_load(self) -> None:
        """Deal with a time that is for several parts. One per batch or per base quantity is only arithmetic."""
        row, per, parts = self._row, self._is_given_per("time"), self._first("per_cycle")
        is_per_batch = per in ("batch", "container")
        if is_per_batch:
            parts = ((row["run"] or row["size"]) if per == "batch" else (row["size"] or row["run"])) or parts
            if not parts:
                raise Gap(f"The times are for a {per}. How many parts are in one?", typed=BATCH)
        if (parts or 1) == 1:
            return
        if is_per_batch or any("bas" in column.heading.casefold() for column in self._columns.all_of("per_cycle")):
            row["time"] = scaled(row["time"], 1 / parts)
        else:
            row["batch"] = parts

    def _add_changeover(self, has_other_products: bool) -> None:
        row, mean, per = self._row, self._cycle_times.mean, self._is_given_per("changeover")
        changeover = max(self._every("changeover"), key=mean, default=None)
        if changeover is None or not mean(changeover):
            return
        if per == "piece" and has_other_products and row["cards"]:
            # The table would take it for a changeover between products.
            row["time"] = scaled(row["time"], 1 + mean(changeover) * row.get("batch", 1) / max(1.0, mean(row["time"])))
            return
        row["changeover"] = changeover
        if per == "piece":
            row["size"], row["run"] = row["size"] or row["run"], 1
        elif per == "container" and not row["run"]:
            row["run"] = row["size"]

    def _add_machines(self) -> None:
        """Count the machines side by side: from their rows, their column or the name, or else from the operators."""
        counts = self._every("machines") or self._machines_in_the_name()
        if self._station.rows_are == "machines":
            self._row["machines"] = sum(counts) if len(counts) == len(self._rows) else len(self._rows)
        elif any(counts):
            self._row["machines"] = max(counts)
            if 1 <= max(self._every("operators"), default=0) < max(counts) or self._is_flagged("operators"):
                what = f"The machines at {WHERE} set its pace, however many operators it has."
                self._account.assume(what, fields=self._field("machines"))
        elif (operators := max(self._every("operators"), default=1)) > 1:
            self._row["machines"] = math.ceil(operators)
            # Two and a half operators are three at a slower pace.
            if operators != math.ceil(operators):
                self._row["time"] = scaled(self._row["time"], math.ceil(operators) / operators)
            if column := self._columns.get("operators"):
                self._doubt_the_operators(column)

    def _doubt_the_operators(self, column: Column) -> None:
        if not column.by_the_user:
            self._account.doubt(
                f"The operators at {WHERE} work in parallel, each on a part of their own.",
                f"How do the people under {column.label} ({column.sample}) work?",
                column.choice("each on a part of their own, in the time that is given", "operators"),
                column.choice("as one crew, which finishes one part in that time", IGNORE),
                fields=self._field("machines"),
            )

    def _machines_in_the_name(self) -> list[int]:
        """Return the count in a name such as "Turn (3 machines)", as a list of one, or else an empty list."""
        found = re.search(r"\((?P<count>\d{1,3}) (?P<what>[^()]+)\)", self._station.name)
        if not found or not words_of(found["what"]).has("machines", "parallel"):
            return []
        what = f"The machines in the name of {WHERE} work side by side, and the time is that of one."
        self._account.assume(what, fields=self._field("machines"))
        return [int(found["count"])]

    def _slow_down_by_efficiency(self) -> None:
        efficiencies = self._every("efficiency") or [1]
        if min(efficiencies) <= 0:
            raise InputError("its efficiency needs to be above 0")
        if fmean(efficiencies) != 1:
            self._row["time"] = scaled(self._row["time"], 1 / fmean(efficiencies))

    def _is_done_outside(self) -> bool:
        """Tell whether a short cell of its row, or a "yes" under such a heading, says that another firm does it."""
        row = self._rows[0]
        said = [column.heading for column in self._columns.every if _YES.fullmatch(row.cell(column.at))]
        said += [self._station.name, *(cell for cell in row.cells if len(cell.split()) <= _MOST_WORDS_IN_A_LABEL)]
        return any(map(_OUTSIDE.search, said))

    def _as_a_delay(self) -> Values:
        """Another firm takes any number of parts at once, so its time holds up no other part."""
        row = self._row
        self._account.assume(
            f"The work of {WHERE} is done outside, so its time is a delay that any number of parts can share.",
            remedy="If it is a machine of your own, take the word for outside work out of its row.",
            fields=self._field("delay"),
        )
        scrap = Losses(self._station, self._values, self._cycle_times, self._account).of(row["time"])["scrap"]
        kept = {"name": row["name"], "cards": row["cards"], "size": row["size"] or row["run"], "scrap": scrap}
        return {key: value for key, value in kept.items() if value} | {"delay": row["time"]}


def batch_for_a_changeover(row: Values, column: Column | None, cycle_times: CycleTimes, account: Account) -> int:
    """Guess how many parts are made between two changeovers, where the sheet does not say. Or else ask."""
    question, fields = "How many parts are made between two changeovers?", [f"{row['name']}.run"]
    without = [column.choice("leave the changeovers out", IGNORE)] if column else []
    if "size" in row:
        confirm = [column.choice("one container", "changeover (per container)")] if column else []
        what = f"There is a changeover for every container at {WHERE}."
        account.doubt(what, question, *confirm, *without, typed=BATCH, fields=fields)
        return int(row["size"])
    is_called_a_setup = column and "set" in column.heading.casefold() and column.words.per != "batch"
    if is_called_a_setup and cycle_times.mean(row["changeover"]) <= cycle_times.mean(row["time"]) / row.get("batch", 1):
        what, one = f"The set-up at {WHERE} is done for every part.", Choice("one", assuming("batch", 1))
        account.doubt(what, question, one, *without, typed=BATCH, fields=fields)
        return 1
    raise Gap(f"The sheet has changeovers, but no batch size. {question}", *without, typed=BATCH)
