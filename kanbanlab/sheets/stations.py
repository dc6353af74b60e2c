"""Turns the rows of a sheet into a scenario's stations, and notes what each of them rests on."""

import math
import re
from collections import defaultdict
from statistics import fmean
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.quantities.calendar import unit_length
from kanbanlab.quantities.durations import format_time
from kanbanlab.quantities.units import MINUTE
from kanbanlab.scenario import tables
from kanbanlab.scenario.relative import scaled
from kanbanlab.sheets import cells
from kanbanlab.sheets.account import Account, listed
from kanbanlab.sheets.cycle import Cycles
from kanbanlab.sheets.entries import Entry
from kanbanlab.sheets.values import Values
from kanbanlab.sheets.words import TIME_UNITS, words_of

USUAL_REPAIR = "10 min"
_FAR_HIGHER = 1.5
_OVEN = re.compile(r"(?i)oven|furnace|kiln|autoclave|\bcur(e|ing)|\bbak(e|ing)|heat.?treat|anneal|ofen|horno")
# Each with the field that rests on it.
_ASSUMPTIONS = {
    "operators": (
        "machines",
        "The operators at {} work in parallel, each on a part of their own. "
        "If the time is for the whole crew, add {flag}.",
    ),
    "capacity": ("machines", "The capacity of {} is how many parts it can work on at once."),
    "named": ("machines", "The machines in the name of {} work side by side, and the time is that of one."),
    "yield": ("scrap", "What is not good at {} is scrapped. If it is worked again, give a column for rework instead."),
    "repair": (
        "repair",
        f"A stop at {{}} lasts {USUAL_REPAIR} on average. "
        'Longer stops need more stock: add --assume "repair=30 min" to see.',
    ),
    "failures": (
        "uptime",
        "The failure rate at {} is the chance that the machine stops, for each part. If it is not, add {flag}.",
    ),
    "oee": ("uptime", "What OEE loses at {} is lost in stops, unless another column accounts for it."),
    "batch": (
        "size",
        "A whole batch moves on together from {}. "
        "If smaller containers move, add --assume size=N, with their parts for N.",
    ),
    "spread": (
        "setup",
        "The changeover at {} is spread evenly over the containers of a batch. "
        "A real one is one long stop, and needs more stock.",
    ),
    "container": (
        "setup",
        "There is a changeover for every container at {}. "
        "If one serves several, add --assume batch=N, with its parts for N.",
    ),
    "each": (
        "setup",
        "The set-up at {} is done for every part. "
        "If one serves several, add --assume batch=N, with their number for N.",
    ),
    "cycle": (
        "sequence",
        "A machine at {} keeps to one product while it can, and then changes over to the next that has a free card, "
        "or a batch of them if a batch size is given.",
    ),
    "oven": (
        "time",
        "The time at {} is for one part. If it is for a whole batch at once, as in an oven, add a column "
        '"Parts per cycle".',
    ),
    "shorter": (
        "time",
        "The working time is shorter at {}, so it is slowed in proportion. A real one stops for hours, "
        "and needs more stock.",
    ),
    "pace": (
        "machines",
        "The sheet states a far higher pace at {} than its time allows, and the time is used. "
        'If it has several machines or does several parts at once, add a column "Machines" or "Parts per cycle".',
    ),
    "together": ("time", "The parts of one cycle at {} are made one after another, each in its share of the time."),
    "constant": (
        "time",
        "The time at {} never varies. A real line varies, and needs more cards: add --assume cv=0.3 to see.",
    ),
}


class Stations:
    """`working` has each row's share of the longest working time, by the row's place."""

    def __init__(
        self, values: Values, cycles: Cycles, working: dict[str, float], has_customer: bool, account: Account
    ) -> None:
        self._values, self._cycles, self._working, self._account = values, cycles, working, account
        self._has_customer = has_customer
        self._resting: dict[str, list[str]] = defaultdict(list)

    def of(self, entries: list[Entry], shared: set[str], lasts: set[str]) -> list[dict[str, Any]]:
        """For one product. Others come to the `shared` stations too, and some product ends at each of `lasts`."""
        # With no customer a last station makes the products in turn, and would change over for every part.
        self._changing_over = shared if self._has_customer else shared - lasts
        stations = []
        for entry in entries:
            try:
                stations.append(self._station(entry))
            except InputError as error:
                raise InputError(f'{entry.rows[0].place}, station "{entry.name}": {error}') from None
        self._cards_from_buffers(entries, stations)
        return stations

    def quantity(self, entry: Entry) -> float:
        """How often the station works for one finished part. That of each task is in its time already."""
        return 1.0 if entry.gathering == "tasks" else float(self._first(entry, "quantity") or 1)

    def report(self, stations: int) -> None:
        for key, (field, sentence) in _ASSUMPTIONS.items():
            if names := list(dict.fromkeys(self._resting[key])):
                flag = column.flag("ignore") if (column := self._values.columns.get(key)) else "a column of machines"
                where = "every station" if len(names) == stations > 1 else listed(names)
                fields = (field, "uptime") if key == "repair" else (field,)
                self._account.assume(sentence.format(where, flag=flag), *(f"{n}.{f}" for n in names for f in fields))

    def _station(self, entry: Entry) -> dict[str, Any]:
        station: dict[str, Any] = {
            "name": entry.name,
            "time": self._cycles.of(entry),
            "cards": self._first(entry, "cards"),
        }
        if station["cards"] == 0:
            raise InputError("cards: needs a whole number from 1 up, since with no card nothing can be made")
        if isinstance(station["time"], str) and self._first(entry, "cv") is None:
            self._resting["constant"].append(entry.name)
        for step in (self._containers, self._machines, self._shorter_hours, self._losses, self._stops):
            station |= step(entry, station)
        if self._states_a_higher_pace(entry, station):
            self._resting["pace"].append(entry.name)
        # In one order, and with no key that says nothing, whatever the sheet's layout.
        return {key: station[key] for key in tables.Station.model_fields if station.get(key)}

    def _states_a_higher_pace(self, entry: Entry, station: dict[str, Any]) -> bool:
        """A capacity beside a time is not used, but it may show machines that the sheet does not count."""
        column = self._values.columns.get("rate")
        if not column or column.words.per not in ("s", "min", "h") or column.words.ideas <= {"rate"}:
            return False
        stated = cells.split_quantity(entry.rows[0].cell(column.at))[0]
        if not self._values.has("time") or not re.fullmatch(r"\d{1,9}(\.\d+)?", stated):
            return False
        at_once = (station.get("machines") or 1) * (station.get("batch") or 1)
        made = float(stated) * self._cycles.mean(station["time"]) / unit_length(column.words.per)
        return bool(made > _FAR_HIGHER * at_once)

    def _every(self, entry: Entry, meaning: str) -> list[Any]:
        return [value for row in entry.rows if (value := self._values.of(row, meaning)) is not None]

    def _first(self, entry: Entry, meaning: str) -> Any:
        return next(iter(self._every(entry, meaning)), None)

    def _good(self, entry: Entry, shares: list[float]) -> float:
        """Of a part that has to pass every task, or any one machine."""
        return math.prod(shares) if entry.gathering == "tasks" else fmean(shares)

    def _containers(self, entry: Entry, station: dict[str, Any]) -> dict[str, Any]:
        size, batch, time = self._first(entry, "size"), self._first(entry, "batch"), station["time"]
        column = self._values.columns.get("time")
        per = column.words.per if column and column.words.per in ("batch", "container") else ""
        together = {"batch": batch or size, "container": size or batch}.get(per) or self._first(entry, "per_cycle")
        if per and not together:
            raise InputError(
                f"its time is for a {per}, and the sheet does not say of how many: "
                "add --assume batch=N, with the true number for N"
            )
        if batch and batch > 1 and not size:
            self._resting["batch"].append(entry.name)
        own = {"size": size or batch}
        each = scaled(time, 1 / together) if together and together > 1 else time
        own |= self._changeover(entry, station["cards"], size, batch) or {
            "setup": self._setup(entry, size, batch, each)
        }
        if not together or together == 1:
            if (size or batch or 1) > 1 and _OVEN.search(entry.name) and not self._values.has("per_cycle"):
                self._resting["oven"].append(entry.name)
            return own
        # A base quantity is only a way to write a short time.
        is_a_load = not per and not any(
            "bas" in c.heading.casefold() for c in self._values.columns.taken.get("per_cycle", ())
        )
        if is_a_load and not own.get("setup"):
            return own | {"batch": together}
        self._resting["together"].append(entry.name)
        return own | {"time": each}

    def _changeover(self, entry: Entry, cards: int | None, size: int | None, batch: int | None) -> dict[str, Any]:
        """Between products, where the cards or the demand decide the lots. Otherwise it is paid for each batch."""
        time = max(self._every(entry, "changeover"), key=self._cycles.mean, default=None)
        column = self._values.columns.get("changeover")
        if time is None or not self._cycles.mean(time) or (column and column.words.per == "piece"):
            return {}
        if entry.name not in self._changing_over or not (cards or (self._has_customer and not batch)):
            return {}
        self._resting["cycle"].append(entry.name)
        trigger = min(cards, math.ceil(batch / size)) if cards and batch and size else 1
        return {"changeover": time, "trigger": trigger if trigger > 1 else None}

    def _shorter_hours(self, entry: Entry, station: dict[str, Any]) -> dict[str, Any]:
        if (share := fmean(self._working.get(row.place, 1) for row in entry.rows)) == 1:
            return {}
        self._resting["shorter"].append(entry.name)
        return {key: scaled(station[key], 1 / share) for key in ("time", "setup", "changeover") if station.get(key)}

    def _setup(self, entry: Entry, size: int | None, batch: int | None, time: Any) -> Any:
        every = self._every(entry, "changeover")
        setup = max(every, key=self._cycles.mean, default=None)
        if setup is None or not self._cycles.mean(setup):
            return None
        column = self._values.columns.get("changeover")
        is_setup = bool(column and "set" in column.heading.casefold() and column.words.per != "batch")
        if column and column.words.per == "piece":
            return scaled(setup, size or batch or 1)
        if size and batch and size != batch:
            self._resting["spread"].append(entry.name)
            return scaled(setup, size / batch)
        if size and not batch:
            self._resting["container"].append(entry.name)
        elif not batch and is_setup and self._cycles.mean(setup) <= self._cycles.mean(time):
            self._resting["each"].append(entry.name)
        elif not batch:
            leave_out = f", or leave the changeovers out with {column.flag('ignore')}" if column else ""
            raise InputError(
                f"has a changeover of {format_time(self._cycles.mean(setup))}, but no batch size. How many parts "
                f'are made between two changeovers? Add a column "Batch size", or add --assume batch=N with the true '
                f"number for N{leave_out}"
            )
        return setup

    def _machines(self, entry: Entry, station: dict[str, Any]) -> dict[str, Any]:
        counts, time = self._every(entry, "machines"), station["time"]
        named = re.search(r"\((\d{1,3}) ([^()]+)\)", entry.name)
        if named and not counts and words_of(named[2]).ideas & {"machines", "parallel"}:
            counts = [int(named[1])]
            self._resting["named"].append(entry.name)
        if entry.gathering == "machines":
            machines = sum(counts) if len(counts) == len(entry.rows) else len(entry.rows)
        elif any(counts):
            machines = max(counts)
            if machines > 1 and (column := self._values.columns.get("machines")) and column.score < 3:
                self._resting["capacity"].append(entry.name)
        else:
            operators = max(self._every(entry, "operators"), default=1)
            machines = math.ceil(operators)
            if operators > 1:
                self._resting["operators"].append(entry.name)
                # Half an operator is a whole one at a slower pace.
                time = time if machines == operators else scaled(time, machines / operators)
        if speeds := self._every(entry, "efficiency"):
            if min(speeds) <= 0:
                raise InputError("its efficiency needs to be above 0")
            time = time if fmean(speeds) == 1 else scaled(time, 1 / fmean(speeds))
        return {"time": time, "machines": machines if machines > 1 else None}

    def _losses(self, entry: Entry, station: dict[str, Any]) -> dict[str, Any]:
        def lost(good: list[float]) -> float:
            return round(1 - self._good(entry, good), 12) if good else 0

        rework = lost([1 - share for share in self._every(entry, "rework")])
        if scrapped := self._every(entry, "scrap"):
            return {"scrap": lost([1 - share for share in scrapped]), "rework": rework}
        # A first-pass yield already leaves out what is worked again.
        if (scrap := max(0.0, round(lost(self._every(entry, "yield")) - rework, 12))) and not rework:
            self._resting["yield"].append(entry.name)
        return {"scrap": scrap, "rework": rework}

    def _stops(self, entry: Entry, station: dict[str, Any]) -> dict[str, Any]:
        between, repair = (
            self._first(entry, "mtbf") or self._from_failures(entry, station),
            self._first(entry, "repair"),
        )
        between, repair = (time if time is not None and self._cycles.mean(time) else None for time in (between, repair))
        if not (between and repair):
            shares = self._every(entry, "uptime") or [1 - share for share in self._every(entry, "downtime")]
            shares = shares or self._from_stopped_time(entry)
            share = self._good(entry, shares) if shares else None
            is_oee = bool((column := self._values.columns.get("uptime")) and "oee" in column.words.ideas)
            if share and is_oee:
                # OEE is availability times performance times quality, and the last two are counted already.
                quality = 1 - station["scrap"] - station["rework"]
                counted = quality * fmean(self._every(entry, "efficiency") or [1])
                share = min(1.0, round(share / counted, 9)) if counted > 0 else share
            if share == 1 or (share is None and not between and not self._gives_own_repair(entry)):
                return {}
            if share is None and not between:
                raise InputError(
                    "has a repair time, but does not say how often it fails. Add a column for its uptime or its MTBF, "
                    "or add --assume uptime=N% with the true share for N"
                )
            if share is not None and share < 0.02:
                raise InputError(f"an uptime of {share:.2%} is hardly ever: for 95%, write 95%")
            if share is not None and is_oee:
                self._resting["oee"].append(entry.name)
            if share is not None and between:
                repair = _minutes(self._cycles.mean(between) * (1 - share) / share)
            elif not repair:
                repair = USUAL_REPAIR
                self._resting["repair"].append(entry.name)
            if share is not None and not between:
                between = _minutes(self._cycles.mean(repair) * share / (1 - share))
        stops = {"uptime": between, "repair": repair}
        return {
            key: time if isinstance(time, dict) else {"dist": "exponential", "mean": time}
            for key, time in stops.items()
        }

    def _from_stopped_time(self, entry: Entry) -> list[float]:
        """Each row's share of time up, from its time down in a period. Causes are added, unless one is a total."""
        columns = self._values.columns.taken.get("stopped", [])
        columns = [column for column in columns if "total" in column.words.ideas][:1] or columns
        if not all(column.words.per in TIME_UNITS for column in columns):
            raise InputError('its time stopped needs a period, as in "stopped (min per shift)"')
        shares = []
        for row in entry.rows if columns else ():
            times = [(time, column) for column in columns if (time := self._values.in_column(row, column))]
            down = math.fsum(self._cycles.mean(t) / self._cycles.mean(f"1 {column.words.per}") for t, column in times)
            if down >= 1:
                raise InputError(f"{columns[0].label} leaves it no time to work")
            shares.append(1 - down)
        return shares

    def _from_failures(self, entry: Entry, station: dict[str, Any]) -> str | None:
        """The time between failures, from so many in a period or from the chance of one with each part."""
        column = self._values.columns.get("failures")
        if not column or self._values.has("uptime") or not (failures := self._first(entry, "failures")):
            return None
        if column.words.per in TIME_UNITS:
            return _minutes(self._cycles.mean(f"1 {column.words.per}") / failures)
        self._resting["failures"].append(entry.name)
        return _minutes(self._cycles.mean(station["time"]) / failures)

    def _gives_own_repair(self, entry: Entry) -> bool:
        column = self._values.columns.get("repair")
        times = [self._values.in_column(row, column) for row in entry.rows] if column else []
        return any(time is not None and self._cycles.mean(time) for time in times)

    def _cards_from_buffers(self, entries: list[Entry], stations: list[dict[str, Any]]) -> None:
        """Cards cover the parts in the buffer and those on the machines before it."""
        if all("cards" in station for station in stations):
            return
        after = [self._first(entry, "buffer") for entry in entries]
        before = [self._first(entry, "buffer_before") for entry in entries]
        column = self._values.columns.get("buffer")
        is_open = bool(column and not column.by_the_user and not column.words.ideas & {"after", "rate"})
        if column and is_open and not after[0] and after[-1] and not any(before):
            before, after = after, [None] * len(after)
            self._account.assume(f"{column.label} is the room before each station, since the first has none.")
        elif column and is_open:
            self._account.assume(
                f"{column.label} is the room for parts after each station. "
                f"If it is before, add {column.flag('buffer_before')}."
            )
        for station, own, next_one in zip(stations, after, [*before[1:], None], strict=True):
            if "cards" not in station and (own, next_one) != (None, None):
                parts = (own or 0) + (next_one or 0) + station.get("machines", 1) * station.get("batch", 1)
                station["cards"] = math.ceil(parts / station.get("size", 1))


def _minutes(milliseconds: float) -> str:
    return f"{milliseconds / MINUTE:.6g} min"
