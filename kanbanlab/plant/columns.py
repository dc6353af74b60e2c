"""The fixed columns of a plant table, and its figures. docs/reference/plant-table.md lists them for users.

To add a column, give it an entry here, and use it in stations.py. The editor and the workbook then have it too.
"""

import re
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.plant import forms
from kanbanlab.plant.forms import BARE_NUMBER, Form
from kanbanlab.scenario.fields import MOST_CARDS, MOST_SIZE
from kanbanlab.scenario.tables import MOST_MACHINES, MOST_UNITS

# Such as 1.200, which is twelve hundred in many countries. Nobody writes decimals with a 0 at their end just so.
_THOUSANDS_OR_DECIMALS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d\d0(?![\d.,])")
_NUMBER_AND_UNIT = re.compile(rf"(?P<number>{BARE_NUMBER.pattern}) ?(?P<unit>%|/?[a-z]+)")


class Column(NamedTuple):
    heading: str
    form: Form
    note: str
    # The usual unit of a bare number.
    unit: str = ""

    @property
    def holds_numbers(self) -> bool:
        return self.form not in (forms.NAME, forms.TEXT)

    def tidy(self, typed: str, unit: str = "") -> str:
        """Return a cell as the table keeps it, or refuse it. A bare number is given `unit`."""
        text = " ".join(typed.split())
        if not text:
            return ""
        if self.holds_numbers and (unclear := _THOUSANDS_OR_DECIMALS.search(text)):
            whole, decimal = re.sub("[.,]", "", unclear[0]), unclear[0].replace(",", ".").rstrip("0").rstrip(".")
            raise InputError(f'"{unclear[0]}" can be read in two ways: write {whole} or {decimal}')
        if self.unit in ("s", "min", "h"):
            text = re.sub(r"(?<=\d) ?m\b", " min", text)
        if unit and BARE_NUMBER.fullmatch(text):
            text = f"{text} {unit}" if unit.isalpha() else text + unit
        return self.form.write(self.form.read(text))


def number_and_unit(cell: str) -> tuple[str, str]:
    """Split a cell such as "45 s" or "2%". Any other comes back whole, with no unit."""
    found = _NUMBER_AND_UNIT.fullmatch(cell)
    return (found["number"], found["unit"]) if found else (cell, "")


_PARTS = forms.count_up_to(MOST_SIZE)
# Each key is that of a scenario's station, where it has one.
COLUMNS = {
    "name": Column("Station", forms.NAME, "The station's name. Parts pass the stations from the top down."),
    "time": Column("Time", forms.TIME, "The time that one machine takes for one part, or for one load.", "s"),
    "cv": Column("Spread", forms.SPREAD, "How much the time varies. 30% is usual for work by hand.", "%"),
    "machines": Column("Machines", forms.count_up_to(MOST_MACHINES), "Machines or people that work side by side."),
    "cards": Column(
        "Cards", forms.count_up_to(MOST_CARDS), "The cards after the station. If it is empty, there are plenty."
    ),
    "size": Column("Container", _PARTS, "The parts in one container. If it is empty, that is one part or one batch."),
    "uptime": Column("Uptime", forms.UPTIME, "The share of the time that it is up, or the time between stops.", "%"),
    "repair": Column("Repair", forms.TIME, "How long a stop lasts, on average.", "min"),
    "scrap": Column("Scrap", forms.SHARE, "The share of the parts that are thrown away.", "%"),
    "rework": Column("Rework", forms.SHARE, "The share of the parts that are worked on again.", "%"),
    "changeover": Column("Changeover", forms.TIME, "The time to set up for a batch, or for another product.", "min"),
    "run": Column("Batch", _PARTS, "The parts that are made between two changeovers."),
    "batch": Column("Load", forms.count_up_to(10**9), "The parts that are done together in one time, as in an oven."),
    "delay": Column("Delay", forms.TIME, "How long a full container is away, as for transport or outside work.", "h"),
    "needs": Column("Shares", forms.NAME, "The name of an operator or a machine that it shares with other stations."),
    "works": Column("Works", forms.HOURS, "Its own hours, such as 06:00-14:00. If it is empty, it always works."),
    "days": Column("Days", forms.WEEKDAYS, "Its own days, such as Mon-Wed. If it is empty, it works on all."),
    "product": Column("Product", forms.NAME, "The product that this row is for. If it is empty, it is for all."),
    "inputs": Column(
        "Fed by", forms.TEXT, f"If not the row above: such as frame, 2 × wheel. {forms.NO_INPUTS} begins a branch."
    ),
}

FIGURES = {
    "demand": Column("Demand", forms.DEMAND, "What the customer orders, such as 400/day, 50/h or every 60 s.", "/h"),
    "cv": Column("Spread of orders", forms.SPREAD, "With 0% orders come evenly, and with 100% at random.", "%"),
    "goal": Column(
        "Goal", forms.SHARE_OR_RATE, "The orders to serve on time, such as 95%, or an output, such as 50/h.", "%"
    ),
    "day": Column("Working day", forms.FIXED_TIME, "The working time in a day, less the breaks.", "h"),
    "title": Column("Title", forms.NAME, "The name of the line."),
    "shift": Column("Shift", forms.FIXED_TIME, "The working time in a shift, less the breaks.", "h"),
    "week": Column("Days in a week", forms.DAYS_IN_A_PERIOD, "The working days in a week."),
    "month": Column("Days in a month", forms.DAYS_IN_A_PERIOD, "The working days in a month."),
    "year": Column("Days in a year", forms.DAYS_IN_A_PERIOD, "The working days in a year."),
    "opens": Column("Day begins", forms.TIME_OF_DAY, "When the working day begins, such as 06:00."),
}
OF_THE_CALENDAR = ("day", "shift", "week", "month", "year", "opens")
# A product and a shared resource each have a figure. Its key is one of these, and then the name.
DEMAND_FOR, COUNT_OF = "Demand for ", "Count of "


def figure_named(key: str) -> Column:
    if key.startswith(DEMAND_FOR):
        return Column(key, forms.SHARE_OR_RATE, "Its orders, such as 300/day, or its share of them, such as 25%.", "%")
    if key.startswith(COUNT_OF):
        return Column(key, forms.count_up_to(MOST_UNITS), "How many there are for the stations that share it.")
    return FIGURES[key]
