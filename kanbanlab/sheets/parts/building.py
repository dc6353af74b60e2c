"""Turns one part's figures, in whatever units the list has them, into a Part, which counts time in lead times."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple, TypeVar

from kanbanlab.errors import InputError
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.options import assuming
from kanbanlab.sheets.parts.calendar import PartCalendar
from kanbanlab.sheets.parts.columns import PartColumns
from kanbanlab.sheets.parts.history import PartRow
from kanbanlab.sheets.parts.part import Part
from kanbanlab.sheets.parts.spans import CALENDAR_DAY, DAYS, WORKING_DAY, Span
from kanbanlab.sheets.parts.values import Cell, PartValues, Rate, lead_time_in
from kanbanlab.sheets.questions import Choice, Gap, Typed
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import IGNORE, Column

Value = TypeVar("Value")
# For a week of 40 hours, which is near enough to judge lumps by.
_IN_A_WEEK = {"s": 144_000, "min": 2400, "h": 40, "shift": 5, "day": 5, WORKING_DAY: 5, CALENDAR_DAY: 7}
# A history whose mean differs from the stated use by more than this share is worth a note.
_MOST_MISMATCH = 0.2
# A row with no cells has only the figures that are given for all parts.
_EMPTY_ROW = Row("", [])
_PERIODS_ASKED = ("day", "week", "month", "year")
_UNITS_ASKED = ("working days", "calendar days", "weeks", "months", "hours")


class _Spread(NamedTuple):
    # The standard deviation of the use in one lead time.
    sd: float
    # The span for which the list gave it.
    given_for: Span


def _asking_the_period(use: Column | None) -> Gap:
    if not use:
        periods = (Choice(f"a {period}", assuming("period", f"1 {period}")) for period in _PERIODS_ASKED[:-1])
        return Gap(
            "How long is a period of the history?", *periods, typed=Typed("period", "a time", ("2 weeks", "3 months"))
        )
    periods = (use.choice(f"a {period}", f"demand per {period}") for period in _PERIODS_ASKED)
    others = [] if use.by_the_user or use.origin != "table" else [use.choice("that is not the use", IGNORE)]
    return Gap(f"For what period is the use under {use.label} ({use.sample})?", *periods, *others)


class PartBuilder:
    """Builds one part. `period` is the length of a period of its history."""

    def __init__(
        self,
        part: PartRow,
        columns: PartColumns,
        values: PartValues,
        calendar: PartCalendar,
        period: Span,
        account: Account,
    ) -> None:
        self._part, self._row, self._notes = part, part.row, list(part.notes)
        self._columns, self._values, self._calendar = columns, values, calendar
        self._period, self._account = period, account
        self._rate = self._rate_of_use()
        # The times that add up to the lead time.
        self._legs = self._legs_of_the_lead_time()

    def build(self) -> Part:
        values, row, history = self._values, self._row, self._part.history
        use = self._rate.parts * self._lead_time_in(self._rate.span)
        spread = self._if_readable(self._stated_spread)
        if history:
            spread = spread or self._spread_of_the_history()
            self._note_any_mismatch(use)
        lead_cv = self._if_readable(lambda: self._in_lead_times("lead_sd") or values.share(row, "lead_cv"))
        container, least_order = self._container_and_least_order()
        unit = (self._period if history else self._rate.span).unit.replace("quarter", "month")
        return Part(
            self._part.name,
            row.place,
            use,
            spread.sd if spread else None,
            container,
            history=tuple(history),
            period=1 / self._lead_time_in(self._period) if history else 1,
            lead_cv=lead_cv or 0,
            lumpiness=self._lumpiness(spread, use) if spread and use else 0,
            least_order=least_order,
            safety=self._safety(use),
            service=self._service(),
            cards=self._if_readable(self._todays_cards),
            price=self._if_readable(lambda: values.price(row, container)),
            notes=tuple(self._notes),
            lead_time_given=" + ".join(leg.in_words for leg in self._legs),
            lead_time=Span(self._lead_time_in(Span(1, unit)), unit),
        )

    def _if_readable(self, read: Callable[[], Value]) -> Value | None:
        """Read a figure that a part can be sized without. If its cell is bad, note that, and return None."""
        try:
            return read()
        except InputError as error:
            self._notes.append(f"Sized without {error}.")
            return None

    def _rate_of_use(self) -> Rate:
        """Return the stated use. A history's mean stands in where none is stated, or one is that names no period."""
        cell = self._values.find(self._row, "demand")
        stated = self._values.rate(self._row, cell) if cell else None
        history = self._part.history
        if stated and (stated.span.unit or not history):
            return stated
        if not history:
            raise InputError("its use is not given")
        if cell:
            del self._values.used[cell.column]
        if cell and cell.column.origin == "table":
            self._account.main_columns = [one for one in self._account.main_columns if cell.column.label not in one]
            self._account.doubt(
                f"The use is the mean of the history, since {cell.column.label} names no period.",
                f"Which use should the formula take: the history's, or {cell.column.label} ({cell.column.sample})?",
                cell.column.choice("the history's mean", IGNORE),
                *(
                    cell.column.choice(f"that column, for a {period}", f"demand per {period}")
                    for period in _PERIODS_ASKED
                ),
                fields=["demand"],
            )
        return Rate(math.fsum(history) / len(history), self._period)

    def _legs_of_the_lead_time(self) -> list[Span]:
        """Read the lead time, or the times that add up to it. One with no unit has that of the use."""
        columns = self._columns.all_of("lead_time") or self._columns.all_of("leg")
        given = [Cell(one, self._row.cell(one.at)) for one in columns if not cells.is_empty(self._row.cell(one.at))]
        if not given:
            if not (for_every_part := self._values.find(self._row, "lead_time")):
                raise InputError("its lead time is not given")
            given = [for_every_part]
        legs = [self._values.time(self._row, cell) for cell in given]
        if not any(leg.length for leg in legs):
            raise InputError("its lead time needs to be above 0")
        for cell, leg in zip(given, legs, strict=True):
            if not leg.unit:
                self._assume_the_unit_of_the_use(cell)
            elif not self._rate.span.unit:
                use = None if self._columns.history else self._columns.get("demand")
                raise _asking_the_period(use)
        return [Span(leg.length, leg.unit or self._rate.span.unit) for leg in legs]

    def _assume_the_unit_of_the_use(self, lead_time: Cell) -> None:
        """Let a bare lead time count days beside a daily use. Beside a weekly one it might be either, so ask."""
        column, unit_of_use = lead_time.column, self._rate.span.unit
        question = f"In what unit is {column.label} ({column.sample})?"
        choices = [lead_time_in(unit, column) for unit in _UNITS_ASKED]
        if unit_of_use and unit_of_use not in DAYS:
            raise Gap(question, *choices)
        if unit_of_use:
            days = lead_time_in("days", column)._replace(words="the days that the use is for")
            what = f"{column.label} has no unit, and counts days."
            self._account.doubt(what, question, days, *choices[2:], fields=["unit"])
        else:
            what = f"{column.label} has no unit, and counts the periods that the use is given for."
            self._account.assume(what, remedy="If it does not, give both their units.", fields=["unit", "per"])

    def _lead_time_in(self, span: Span) -> float:
        """Return how many of a span make the lead time."""
        return math.fsum(self._ratio(leg, span) for leg in self._legs)

    def _ratio(self, time: Span, other: Span) -> float:
        if bool(time.unit) != bool(other.unit):
            raise _asking_the_period(None)
        return self._calendar.ratio(time, other)

    def _in_lead_times(self, meaning: str) -> float | None:
        """Read another of the row's times as a multiple of its lead time. With no unit, it has the lead time's."""
        if not (cell := self._values.find(self._row, meaning)):
            return None
        length, unit = self._values.time(self._row, cell)
        span = self._rate.span
        return self._ratio(Span(length, unit or self._legs[0].unit), span) / self._lead_time_in(span)

    def _stated_spread(self) -> _Spread | None:
        """Read a standard deviation, a variance or a CV of the use. Variances add up over the lead time."""
        values, row, (mean, span_of_use) = self._values, self._row, self._rate
        no_span = Span(1, "")
        cell = values.find(row, "sd")
        if cell and cell.column.words.has("lead"):
            return _Spread(values.in_a_lead_time(cell), span_of_use)
        if cell and values.is_in_per_cent(cell):
            sd, span = values.per_cent_of_the_mean(cell) * mean, no_span
        elif cell:
            sd, span = values.rate(row, cell)
        elif cell := values.find(row, "variance"):
            variance, span = values.rate(row, cell)
            sd = math.sqrt(variance)
        elif (cv := values.share(row, "cv")) is not None:
            sd, span = cv * mean, no_span
        else:
            return None
        if not span.unit:
            span = span_of_use
            self._account.assume(f"The variation that is given is that of the use per {span}.", fields=["sd"])
        return _Spread(sd * math.sqrt(self._lead_time_in(span)), span)

    def _spread_of_the_history(self) -> _Spread:
        """Use the sample's standard deviation, with n - 1, since the history's own mean is only an estimate."""
        history = self._part.history
        mean = math.fsum(history) / len(history)
        sd = math.sqrt(math.fsum((used - mean) ** 2 for used in history) / (len(history) - 1))
        return _Spread(sd * math.sqrt(self._lead_time_in(self._period)), self._period)

    def _note_any_mismatch(self, use: float) -> None:
        """Note a history whose mean is far from the stated use in a lead time."""
        history = self._part.history
        use_in_history = math.fsum(history) / len(history) * self._lead_time_in(self._period)
        if use and abs(use_in_history / use - 1) > _MOST_MISMATCH:
            self._notes.append(
                f"The history has {use_in_history / use:.0%} of the stated use. The formulas take the stated use, "
                "and the simulation takes the history."
            )

    def _lumpiness(self, spread: _Spread, use: float) -> float:
        """Return the use's CV over a week, or over the lead time if that is shorter, but over one period at least."""
        span = spread.given_for
        periods_in_lead_time = self._lead_time_in(span)
        periods_judged = max(1.0, min(periods_in_lead_time, _IN_A_WEEK.get(span.unit, 1) / span.length))
        return spread.sd / use * math.sqrt(periods_in_lead_time / periods_judged)

    def _container_and_least_order(self) -> tuple[float, float]:
        """Return the parts in a container, and those in the smallest order, which are 0 if there is none."""
        values, row = self._values, self._row
        # Many systems write 0 for "none".
        size, least_order = values.number(row, "size") or values.number(_EMPTY_ROW, "size"), values.number(row, "moq")
        if size is None and least_order:
            self._account.assume(
                "Where no container size is given, a card stands for the smallest order.", fields=["size"]
            )
            return least_order, least_order
        if not size:
            raise InputError("its container size is not given, or is 0. --assume size=N gives one to all such parts")
        if size != 1 and values.counts_containers(row, "demand") and not values.counts_containers(row, "size"):
            raise InputError("its use counts containers, and its container counts parts. Give both in parts")
        return size, least_order or 0

    def _safety(self, use: float) -> float | None:
        """Return Toyota's margin as a share of the use in a lead time: from a stock, a time, or a factor."""
        if (stock := self._values.number(self._row, "safety_stock")) is not None:
            return stock / use if use else 0
        if (time := self._in_lead_times("safety_time")) is not None:
            return time
        return self._values.share(self._row, "safety")

    def _service(self) -> float | None:
        service = self._values.share(self._row, "service")
        if service is None and (z := self._values.number(self._row, "z")) is not None:
            service = NormalDist().cdf(z)
        if service is not None and not 0 < service < 1:
            raise InputError("its service needs to be above 0 and below 100%")
        return service

    def _todays_cards(self) -> int | None:
        if (cards := self._values.number(self._row, "cards")) is None:
            return None
        if not cards.is_integer():
            raise InputError(f"today's cards: {cards:g} is no whole number")
        return int(cards)
