"""Decides what each column of a parts list means, and whether a table is a parts list at all."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import ClassVar

from kanbanlab.quantities.units import TIME_UNITS
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.parts.meanings import MEANINGS, TOPIC, guesses, meaning_named
from kanbanlab.sheets.parts.part import name_key
from kanbanlab.sheets.parts.timeline import series_of, timeline
from kanbanlab.sheets.questions import MOST_OFFERED, Choice, Gap, Typed
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.meanings import PLACES
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import Column, Columns
from kanbanlab.sheets.tables.finding import USABLE
from kanbanlab.sheets.tables.layout import Table
from kanbanlab.sheets.tables.rules import Guess
from kanbanlab.sheets.tables.words import Words, words_of

# A row's first cells are enough to tell whether it could be the headings.
_MOST_CELLS_LOOKED_AT = 40
# Only a heading that says "part", "item" or "SKU" scores above this as the name.
_SCORE_OF_A_VAGUE_NAME = 7
# These ideas do not rule out any meaning.
_SAY_LITTLE = ("count", "number", "piece", "part", "product", "mean", "actual", "total", "required", "work")
MARGINS = ("safety_stock", "safety_time", "safety")
_SHARE_OF_A_LIST = 0.8
_FEW_PARTS = 5
_ONE_SIZE = Typed("size", "one size for all", ("50", "1"))
_HISTORY = Guess("history", 5)
# In a table's rating, each of the four signs of a parts list counts for more than all its other columns would.
_FOR_A_SIGN = 10


def could_be_headings(row: Row) -> bool:
    """Tell whether a row could be the headings. Those of a history may be bare numbers, so the others decide."""
    first_cells = row.filled[:_MOST_CELLS_LOOKED_AT]
    known = [cell for cell in first_cells if not re.search(r"\d", cell) and guesses(cell)]
    has_a_history = any(map(series_of, first_cells))
    return len(known) >= (1 if has_a_history else 2)


class PartColumns(Columns):
    meanings = MEANINGS
    repeatable = ("name", "history", "date", "leg")
    addable = ("lead_time",)
    main: ClassVar = {"demand": "use", "lead_time": "lead time", "size": "container"}
    topic = TOPIC

    def __init__(self, table: Table, options: SheetOptions) -> None:
        self._history_places = _longest_series(table.headings)
        super().__init__(table, options)
        # The columns of a history with a column for each period, from left to right.
        self.history = sorted(self.all_of("history"), key=lambda column: column.at)
        self._settle_meanings_that_depend_on_others()
        if not self.has("name"):
            unnamed = [column for column in self.spare if column.filled and (column.at == 0 or not column.is_numeric)]
            self.taken["name"] = [replace(column, meaning="name") for column in unnamed[:1]]

    def _meaning_named(self, text: str) -> tuple[str, Words]:
        return meaning_named(text)

    def _with_likeliest_meaning(self, column: Column, neighbours: list[Column]) -> Column | None:
        if column.at in self._history_places:
            return column.meaning_as(_HISTORY)
        suiting = (guess for guess in guesses(column.heading) if column.filled and _cells_suit(column, guess.meaning))
        return next((column.meaning_as(guess) for guess in suiting), None)

    def _settle_meanings_that_depend_on_others(self) -> None:
        """Change the meaning of a heading that means one thing alone, and another beside certain columns."""
        # "Kanban qty" is the container's size, but beside a better column for that, it counts the cards.
        for column in self.outranked:
            if column.meaning == "size" and column.words.ideas == {"cards", "count"} and not self.has("cards"):
                self.taken["cards"] = [replace(column, meaning="cards")]
        # With no other lead time, "Std lead time" is a standard and no deviation.
        deviation = self.get("lead_sd")
        if deviation and not self.has("lead_time") and re.match("(?i)std.? lead", deviation.heading):
            self.change_meaning("lead_sd", "lead_time")
        # Beside dates, "Order qty" is what was used.
        ordered = self.get("moq")
        if ordered and ordered.words.has("sequence") and self.has("date") and not self.has("demand"):
            self.change_meaning("moq", "demand")

    @property
    def has_use(self) -> bool:
        return self.has("demand", "history")

    @property
    def has_lead_time(self) -> bool:
        return self.has("lead_time", "leg")

    @property
    def has_history(self) -> bool:
        """Whether it has a history, in columns or in rows. A date beside parts that come only once is none."""
        name, date = self.get("name"), self.get("date")
        if self.history:
            return True
        if not (name and date and self.has("demand")):
            return False
        names = [name_key(row.cell(name.at)) for row in self.table.records]
        return date.by_the_user or 2 * len(set(names)) <= len(names)

    @property
    def _names_parts(self) -> bool:
        """Whether the heading of the names says that they are parts."""
        name = self.get("name")
        return bool(name and name.score > _SCORE_OF_A_VAGUE_NAME)

    @property
    def is_of_parts_alone(self) -> bool:
        """Whether it names parts and no stations, and has no column that is surely a time of work."""
        as_stations = StationColumns(self.table, AS_IT_IS)
        names_places = any(column.words.has(*PLACES) for column in as_stations.all_of("name"))
        has_times = any(column.words.has("time", "cycle") for column in as_stations.all_of("time"))
        names_parts = any(column.words.has("part", "product") for column in self.all_of("name"))
        return names_parts and not names_places and not has_times

    @property
    def rating(self) -> float:
        """How much like a parts list this is. It is usable with any two of a list's four signs."""
        signs = sum([self.has_use, self.has_lead_time, self.has("size", "moq"), self._names_parts])
        meanings_found = sum(bool(holders) for holders in self.taken.values())
        rating = _FOR_A_SIGN * signs + meanings_found + (1 if self.history else 0)
        is_usable = signs >= 2 and not self.not_found and not self._lists_stations()
        return USABLE + rating if is_usable else rating

    def _lists_stations(self) -> bool:
        """Tell whether the table is about stations after all, since a routing has parts and a map has lead times."""
        if any(column.by_the_user for column in self.all_of("lead_time")):
            return False
        as_stations, name = StationColumns(self.table, AS_IT_IS), self.get("name")
        names_places = any(column.words.has(*PLACES) for column in as_stations.all_of("name"))
        if not (as_stations.has("time") or names_places):
            # Only a rate points to stations, and a part's use is a rate too.
            return as_stations.gives_times and not self.has("lead_time") and not self._names_parts
        if not (name and self._names_parts and self.has_use):
            return True
        if not as_stations.gives_times:
            return False
        if not self.has_lead_time:
            return True
        # In a routing, a part has a row for each of its stations. A long list may have a few parts twice, and notes.
        parts_repeat = len(set(name.filled)) < _SHARE_OF_A_LIST * name.rows and not self.has("date")
        return names_places and (parts_repeat or not self.has("lead_time"))

    def check(self, given_elsewhere: Collection[str], account: Account) -> None:
        """Ask for what every part needs and the list lacks, and whatever its columns leave in doubt."""
        self._check_all_found()
        if not self.has_use and "demand" not in given_elsewhere:
            raise self._lacking(Typed("demand", "one use for all", ("50/day", "9/day")), "use", "demand")
        if not self.has_lead_time and "lead_time" not in given_elsewhere:
            raise self._lacking(
                Typed("lead_time", "one for all, in days, calendar days or weeks", ("10 days", "3 days")),
                "lead time",
                "lead",
                "time",
            )
        if not self.has("size") and "size" not in given_elsewhere and "moq" not in given_elsewhere:
            lack = self._lacking(_ONE_SIZE, "container size", "container", "containers", "size")
            if not self.has("moq"):
                raise lack
            orders = [column.offered_as("size") for column in self.outranked if column.meaning == "moq"]
            choices = Choice("it is the smallest order", AS_IT_IS), *orders, *lack.question.choices
            account.doubts.append(
                lack.question._replace(choices=tuple({one.words: one for one in choices}.values()), is_open=False)
            )
        # Lead times in days and in weeks are one figure, said twice.
        self.outranked = [rival for rival in self.outranked if _has_the_same_unit(rival, self.taken[rival.meaning][0])]
        self._check_said_once()
        self._ask_of_rivals(account)
        self._ask_of_dates(account)
        margins = self.all_of(*MARGINS)
        account.main_columns += [f"safety from {column.label}" for column in margins[:1]]

    def _ask_of_dates(self, account: Account) -> None:
        """Ask whether a list in which the parts come again and again is a history, where no heading says so."""
        name = self.get("name")
        if name and not self.has_history and 2 * len(set(name.filled)) <= name.rows:
            # Any small whole numbers could count periods, so those need a heading that speaks of time.
            timely = (
                one for one in self.spare if not one.is_numeric or one.words.unit or one.words.has("date", "time")
            )
            dates = [column for column in timely if column.has_repeats and _cells_suit(column, "date")]
            account.doubt(
                "Each row is a loop of its own, though the parts come several times.",
                "What are the rows of one part?",
                Choice("loops of their own", AS_IT_IS),
                *(one.choice(f"its use in each {one.label}", "date") for one in dates[:MOST_OFFERED]),
            )

    def _lacking(self, typed: Typed, what: str, *hints: str) -> Gap:
        """Ask which column has a meaning. Those whose headings have a hint of it come first."""
        unknown_or_hinted = (one for one in self.spare if one.words.has_only(*hints, *_SAY_LITTLE))
        numeric = [column for column in unknown_or_hinted if column.is_numeric]
        numeric.sort(key=lambda column: not column.words.has(*hints))
        choices = (column.offered_as(typed.meaning) for column in numeric[:MOST_OFFERED])
        return Gap(
            f"Which column has each part's {what}?" if numeric else f"What is each part's {what}?",
            *choices,
            typed=typed,
            column_for=typed.meaning if any(column.is_numeric for column in self.spare) else "",
        )


def _has_the_same_unit(column: Column, other: Column) -> bool:
    return (column.words.unit, column.words.per) == (other.words.unit, other.words.per)


def _longest_series(headings: list[str]) -> set[int]:
    """Return the places of the longest series of periods among the headings, such as "Wk 1" to "Wk 52", if any."""
    places = defaultdict(set)
    for at, heading in enumerate(headings):
        if series := series_of(heading):
            places[series].add(at)
    longest: set[int] = max(places.values(), key=len, default=set())
    return longest if len(longest) > 1 else set()


def _cells_suit(column: Column, meaning: str) -> bool:
    """Tell whether a column's cells allow a meaning that its heading points to."""
    distinct = set(column.filled)
    if meaning == "name":
        # Under "Units" stand counts or units of measure.
        return not re.fullmatch(r"(?i)\W*(units?|pcs|pieces|parts|ea)\W*", column.heading)
    if meaning in ("demand", "sd") and len(column.filled) > _FEW_PARTS and distinct == {"0"}:
        # In a long list, nothing but zeros is a formula that has failed.
        return False
    if meaning == "per":
        return all(_names_a_period(cell, column) for cell in distinct)
    if meaning == "unit":
        return not column.is_numeric and all(words_of(cell, TOPIC).unit in TIME_UNITS for cell in distinct)
    if meaning == "date":
        dates = timeline(column.filled)
        return bool(dates and 2 * len(dates.period_of) > len(distinct))
    if meaning == "lead_cv" and "cv" not in column.heading.casefold():
        # Under "Lead time variability", 0.2 and 20% are shares, but 2 is days.
        has_per_cent = column.words.unit == "%" or any("%" in cell for cell in distinct)
        if not has_per_cent:
            return all(cell.startswith("0") for cell in distinct)
    if meaning == "safety_stock":
        are_shares = all(cell.endswith("%") or re.match(r"0([.,]|$)", cell) for cell in distinct)
        if are_shares or any(cells.words_after_number(cell).unit for cell in distinct):
            return False
    # A price may have its currency before it.
    with_numbers = sum(bool(re.match(r"\D{0,4}\d", cell)) for cell in column.filled)
    return 2 * with_numbers >= len(column.filled)


def _names_a_period(cell: str, column: Column) -> bool:
    """Tell whether a cell says what a row's use is per. A bare "days" does so only under a heading about the use."""
    words = words_of(cell, TOPIC)
    if re.search(r"\d", cell):
        return False
    if words.per:
        return words.per in TIME_UNITS
    return words.unit in TIME_UNITS and column.words.has("demand", "date")
