"""A season in play: the clock, the news, the player's orders, and saving."""

import time
from contextlib import suppress
from typing import Literal

from kanbanlab.course.record import Decision, Play
from kanbanlab.course.season import News, Season, seed_of
from kanbanlab.errors import InputError
from kanbanlab.game.challenge import spelled
from kanbanlab.game.floor.camera import Camera
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.seasons.managed import ManagedRun, allowed, check_decisions
from kanbanlab.game.seasons.money import price_of, stars_for
from kanbanlab.game.seasons.notices import with_endings
from kanbanlab.game.seasons.rivals import rivals_on
from kanbanlab.game.typed_number import TypedNumber, whole_number
from kanbanlab.simulation.simpy_engine.clock import Happening
from kanbanlab.simulation.workload import events_per_run

SPEEDS: tuple[float, ...] = (0.25, 0.5, 1, 2, 4, 8, 16, 32)
# The most that one frame may compute, so that keys are answered at once at any speed.
_WORK_SECONDS = 0.03
_EVENTS_PER_SLICE = 60


class SeasonPlay(TypedNumber):
    has_own_clock = True

    def __init__(self, season: Season, slot: SaveSlot | None = None, word: str | None = None) -> None:
        """Begin a play.

        With no slot, nothing is saved. An unfinished play is resumed, unless a word asks for other luck.
        """
        self.season, self.slot = season, slot
        self.chosen, self.speed = next(iter(season.levers)), SPEEDS[2]
        self.problem = ""
        saved = slot.record.play if slot else None
        self._number = saved.number if saved else 0
        word = None if word is None else spelled(word)
        seed = season.rules.seed if word is None else seed_of(word)
        if saved and (saved.reached < season.length or not self.may_play_again) and word in (None, saved.word):
            try:
                check_decisions(season, saved.decisions)
                self._begin(saved)
                return
            except InputError as error:
                self.problem = f"Your saved play no longer fits this season, so it begins again: {error}"
        self._begin(Play(seed=seed, word=word or "", number=self._number + 1))

    def _begin(self, play: Play) -> None:
        self._play, self.word = play, play.word
        self.own = ManagedRun(self.season, self.season.line_on(play.seed))
        self.fixed, self.adaptive = rivals_on(self.season, play.seed)
        self.camera = Camera(self.own.run)
        self._order_just_lost = 0
        self.own.run.clock.listener = self._hear
        self.all_news = self.season.news_on(play.seed)
        self._notices = with_endings(self.all_news, self.season.length)
        # What a resumed play has yet to go through again.
        self._to_replay = list(play.decisions)
        self._resumes_at = min(max([play.reached, *(one.at for one in play.decisions)]), self.season.length)
        self.has_begun = bool(self._resumes_at or play.decisions)
        self.paused = True
        # Values that the player has dialled, and not yet paid for.
        self._dialled: dict[str, int] = {}
        self._slice = max(1, int(self.season.length * _EVENTS_PER_SLICE / events_per_run(self.own.line)))

    def _hear(self, happening: Happening) -> None:
        if happening.what in ("delivered", "lost"):
            self._order_just_lost = happening.amount if happening.what == "lost" else 0

    @property
    def too_large(self) -> tuple[int, int] | None:
        """An order that has just been lost or still waits, and the fewer parts that its store's cards cover."""
        run = self.own.run
        stores = [last.outlet for last in run.customer.lasts]
        covers = [(store.cards - store.leaving) * store.size for store in stores]
        orders = [(run.customer.insists_on(product), covered) for product, covered in enumerate(covers)]
        orders.append((self._order_just_lost, max(covers)))
        return next(((wanted, covered) for wanted, covered in orders if wanted > covered), None)

    @property
    def time(self) -> int:
        return self.own.time

    @property
    def stage(self) -> Literal["briefing", "resuming", "running", "closed"]:
        if not self.has_begun:
            return "briefing"
        if self._to_replay or self.time < self._resumes_at:
            return "resuming"
        return "running" if self.time < self.season.length else "closed"

    @property
    def moving(self) -> bool:
        return self.stage == "resuming" or (self.stage == "running" and not self.paused and not self.is_deciding)

    @property
    def is_still(self) -> bool:
        return not self.moving

    @property
    def pace(self) -> str:
        return "resuming" if self.stage == "resuming" else f"▶ {self.speed:g}x" if self.moving else "paused"

    @property
    def news(self) -> list[tuple[int, News]]:
        """All that has come so far, with the ends of passing events."""
        return [(at, news) for at, news in self._notices if at <= self.time]

    @property
    def lead(self) -> int:
        return self.own.ledger.cash - self.fixed.ledger.cash

    @property
    def lead_so_far(self) -> int:
        """The lead, with what the fixed design bought at the start spread evenly over the season."""
        return self.lead - self.not_yet_due(self.fixed, self.time)

    def not_yet_due(self, rival: ManagedRun, time: int) -> int:
        """Return the share of a rival's purchases that belongs to the rest of the season. At the end it is nothing."""
        return rival.bought * (self.season.length - time) // self.season.length

    @property
    def seed(self) -> int:
        return self._play.seed

    @property
    def stars(self) -> int:
        return stars_for(self.season, self.lead) if self.stage == "closed" else 0

    @property
    def is_deciding(self) -> bool:
        return bool(self._dialled or self.typed)

    @property
    def draft(self) -> dict[str, int]:
        """What an order would change now. A typed number counts at once, so that its price can be shown."""
        with suppress(InputError):
            return self._dialled_with(self._checked(self.typed)) if self.typed else self._dialled
        return self._dialled

    @property
    def draft_price(self) -> int:
        return sum(price_of(self.season, knob, self.own.wanted[knob], to) for knob, to in self.draft.items())

    @property
    def may_play_again(self) -> bool:
        slot = self.slot
        return not slot or slot.tries_left is None or self._number < (slot.most_tries or 0)

    @property
    def may_choose_luck(self) -> bool:
        return not (self.slot and self.slot.assigned)

    def start(self) -> None:
        self.has_begun, self.problem = True, ""

    def again(self, word: str | None = None) -> None:
        """Play again from the start, on the same luck or on a word's."""
        if self.may_play_again and (word is None or self.may_choose_luck):
            seed, word = (self._play.seed, self.word) if word is None else (seed_of(spelled(word)), spelled(word))
            self._begin(Play(seed=seed, word=word, number=self._number + 1))

    def choose(self, steps: int) -> None:
        levers = list(self.season.levers)
        self.chosen = levers[(levers.index(self.chosen) + steps) % len(levers)]

    def turn(self, steps: int) -> None:
        """Draft a change of the chosen lever. The clock waits until that is ordered or dropped."""
        knob, wanted = self.season.line.knobs[self.chosen], self.own.wanted[self.chosen]
        least = wanted if self.season.levers[self.chosen].kind == "improvement" else knob.min
        value = min(max(self._dialled.get(self.chosen, wanted) + steps * knob.step, least), knob.values[-1])
        self._dialled, self.problem = self._dialled_with(value), ""

    def take(self, knob: str, steps: int) -> None:
        self.chosen = knob
        self.turn(steps)

    def set_typed(self, typed: str) -> bool:
        try:
            self._dialled, self.problem = self._dialled_with(self._checked(typed)), ""
        except InputError as error:
            self.problem, self.paused = f"Not changed: {str(error).rstrip('.')}.", True
        return not self.problem

    def _checked(self, typed: str) -> int:
        return allowed(self.season, self.own.wanted, [], Decision(0, self.chosen, whole_number(typed))).value

    def _dialled_with(self, value: int) -> dict[str, int]:
        return {name: to for name, to in (self._dialled | {self.chosen: value}).items() if to != self.own.wanted[name]}

    def drop_draft(self) -> None:
        self._dialled, self.typed = {}, ""

    def order(self) -> None:
        draft, self._dialled, self.problem = self._dialled, {}, ""
        try:
            for knob, value in draft.items():
                self.own.decide(knob, value)
        except InputError as error:
            self.problem = f"Not ordered: {error}."
        self.save()

    def pause_or_go_on(self) -> None:
        self.paused, self.problem = not self.paused, ""

    def change_speed(self, notches: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)]

    def tick(self, seconds: float) -> None:
        """Move on by so many seconds of the player's time, as far as one frame's work allows."""
        if not self.moving:
            return
        resuming, periods = self.stage == "resuming", len(self.own.history)
        stride = max(1, round(seconds * self.speed * self.season.length / (60 * self.season.rules.minutes)))
        stop = min([self.season.length, *(at for at, _ in self._notices if at > self.time)])
        target = self._resumes_at if resuming else min(stop, self.time + stride)
        deadline = time.perf_counter() + _WORK_SECONDS
        while True:
            self._advance_to(min(target, self.time + self._slice))
            if self.time == target or time.perf_counter() > deadline:
                break
        self.paused = self.paused or self.time == stop
        if len(self.own.history) > periods and self.stage != "resuming":
            self.save()

    def _advance_to(self, target: int) -> None:
        self.own.play(self._to_replay, target)
        self._to_replay = [decision for decision in self._to_replay if decision.at > target]
        for run in (self.fixed, self.adaptive):
            run.advance_to(target)

    def save(self) -> None:
        if self.stage in ("briefing", "resuming"):
            return
        self._number = self._play.number
        if not self.slot:
            return
        play = self._play.model_copy(update={"decisions": tuple(self.own.decisions), "reached": self.time})
        news: dict[str, object] = {"play": play, "step": 1}
        if self.stage == "closed":
            news |= {"step": 0, "finished": True, "stars": self.stars, "best_play": play, "rank": (-self.lead,)}
        self.slot.save(self.slot.record.model_copy(update=news))
