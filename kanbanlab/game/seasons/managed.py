"""A SimPy run that takes decisions as it goes, and keeps its books. Times count from the end of the warm-up."""

from bisect import insort
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from kanbanlab.course.record import MOST_DECISIONS, Decision
from kanbanlab.course.season import Season
from kanbanlab.errors import InputError, naming, pick
from kanbanlab.game.seasons.money import Ledger, ledger_of, price_of, price_of_opening, stock_time
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.simulation.tally import State


class Totals(NamedTuple):
    """From the start of the season up to a time."""

    time: int
    ledger: Ledger
    ordered: int
    delivered: int
    missed: int
    # In units of stock times milliseconds.
    stock: float
    # Milliseconds: that each loop had nothing to take, and that each station's machines were in each State.
    empty: tuple[int, ...]
    states: tuple[tuple[int, ...], ...]
    # The fewest parts that each loop had to take, in the latest period alone.
    fewest: tuple[int, ...]


class ManagedRun:
    def __init__(self, season: Season, line: Line, design: Mapping[str, object] | None = None) -> None:
        """Run through the warm-up. `line` is the season's, on some seed."""
        self.season, self.line = season, line
        # The knobs as they will be once every decision has taken effect.
        self.wanted = line.design(design)
        self.run = Run(line, self.wanted, line.seed, replication=0)
        self.run.advance_to(line.run.warmup)
        self.decisions: list[Decision] = []
        # Each with the time at which it takes effect.
        self.pending: list[Decision] = []
        self.bought = price_of_opening(season, self.wanted)
        # At the start, and at the end of each period.
        self.history = [self._close_period()._replace(ledger=Ledger())]

    @property
    def time(self) -> int:
        return self.run.clock.measured

    @property
    def ledger(self) -> Ledger:
        return self.totals().ledger

    @property
    def cash_curve(self) -> tuple[int, ...]:
        return tuple(totals.ledger.cash for totals in self.history)

    def totals(self) -> Totals:
        run, counts = self.run, self.run.flow.counts
        held = [loop.stock.area() for loop in run.loops]
        stock = stock_time(self.season, held, [source.queued.area() for source in run.sources])
        missed = counts["ordered"] - counts["on_time"]
        ledger = ledger_of(self.season, counts["delivered"], missed, stock, self.bought)
        for station in run.stations:
            for machine in station.machines:
                machine.count_time()
        empty = tuple(loop.is_empty.area() for loop in run.loops)
        states = tuple(tuple(station.state_times) for station in run.stations)
        fewest = tuple(loop.fewest for loop in run.loops)
        return Totals(self.time, ledger, counts["ordered"], counts["delivered"], missed, stock, empty, states, fewest)

    def _close_period(self) -> Totals:
        totals = self.totals()
        for loop in self.run.loops:
            loop.fewest = loop.available
        return totals

    def share_in(self, state: State, station: int, before: Totals, after: Totals) -> float:
        spent = after.states[station][state] - before.states[station][state]
        return spent / max(1, sum(after.states[station]) - sum(before.states[station]))

    def decide(self, knob: str, value: int) -> None:
        """Order a knob to be turned. It is paid for now, and takes effect after the lever's time."""
        decision = allowed(self.season, self.wanted, self.decisions, Decision(self.time, knob, value))
        knob = decision.knob
        self.bought += price_of(self.season, knob, self.wanted[knob], value)
        self.wanted[knob] = value
        self.decisions.append(decision)
        insort(self.pending, decision._replace(at=self.time + self.season.levers[knob].takes), key=lambda one: one.at)
        self.advance_to(self.time)

    def play(self, decisions: Iterable[Decision], until: int) -> None:
        """Advance, and make each of these decisions whose time comes on the way."""
        for decision in takewhile(lambda decision: decision.at <= until, decisions):
            self.advance_to(decision.at)
            self.decide(decision.knob, decision.value)
        self.advance_to(until)

    def advance_to(self, time: int) -> None:
        time = max(self.time, min(time, self.season.length))
        while True:
            closing = len(self.history) * self.season.rules.period
            self.run.advance_to(self.line.run.warmup + min(time, closing, *(one.at for one in self.pending[:1])))
            if self.time == closing:
                self.history.append(self._close_period())
            while self.pending and self.pending[0].at <= self.time < self.season.length:
                due = self.pending.pop(0)
                self.run.turn(due.knob, due.value)
            if self.time == time:
                return


def allowed(season: Season, wanted: Mapping[str, int], earlier: Sequence[Decision], decision: Decision) -> Decision:
    """Return the decision with its knob spelt as in the season, if it can follow the earlier ones."""
    if len(earlier) >= MOST_DECISIONS:
        raise InputError(f"a season takes {MOST_DECISIONS} decisions at most")
    if not 0 <= decision.at < season.length:
        raise InputError("its time is outside the season")
    if earlier and decision.at < earlier[-1].at:
        raise InputError("it is earlier than the one before it")
    knob = pick("lever", decision.knob, season.levers)
    with naming(season.line.knob_label(knob)):
        value = season.line.knobs[knob].check(decision.value)
    if season.levers[knob].kind == "improvement" and value < wanted[knob]:
        raise InputError(f"{season.line.knob_label(knob)} has been bought, and cannot be sold back")
    return decision._replace(knob=knob)


def check_decisions(season: Season, decisions: Sequence[Decision]) -> None:
    """Refuse an impossible list before anything is simulated."""
    if len(decisions) > MOST_DECISIONS:
        raise InputError(f"has {len(decisions):,} decisions, and a season takes {MOST_DECISIONS} at most")
    wanted = season.line.design()
    for number, decision in enumerate(decisions):
        try:
            wanted[allowed(season, wanted, decisions[:number], decision).knob] = decision.value
        except InputError as error:
            raise InputError(f"decision {number + 1}: {error}") from None


def replay(season: Season, seed: int, decisions: Sequence[Decision]) -> ManagedRun:
    """Return a whole play, from its luck and its decisions alone."""
    check_decisions(season, decisions)
    managed = ManagedRun(season, season.line_on(seed))
    managed.play(decisions, season.length)
    return managed
