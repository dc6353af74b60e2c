"""The final exam: a lesson on a new line, drawn from a word."""

import math
from collections.abc import Callable
from itertools import islice, repeat
from random import Random
from typing import Any, TypeVar

from kanbanlab.course.lesson import LESSON_FORMAT, Lesson, build_lesson
from kanbanlab.course.progress import Progress
from kanbanlab.course.steps.questions import busy_share
from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.challenge import spelled
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.loading import build
from kanbanlab.search.contest.par import find_par
from kanbanlab.sentences import counted
from kanbanlab.sizing.formulas import USUAL_SAFETY

EXAM = "exam"
TRIES = 5
_STATIONS = (("saw", "cast", "press"), ("drill", "mill", "weld"), ("paint", "test", "pack"))
_PARTS = ("valves", "pedals", "gears", "pumps", "lamps", "clamps")
_SHIFT_MINUTES = 480
_SAFETY = 1 + USUAL_SAFETY
# The busiest station is a decoy for the one that breaks down, so it has to be busier than any other by this share.
_CLEAR_LEAD = 0.08
# Busier than this, a station would look overloaded, and more cards would seem to be no cure.
_MOST_BUSY = 0.9
# The formula's cards have to miss the goal of 99% by enough for a player to see it.
_MOST_SERVICE_AT_THE_START = 0.97
_MOST_DRAFTS = 50
_MINUTES_UP = 120
_ROOM_FOR_CARDS = 10
Item = TypeVar("Item")


def exam_slot(progress: Progress, word: str) -> SaveSlot:
    return SaveSlot(progress, f"{EXAM}:{spelled(word)}", most_tries=TRIES)


def latest_exam(progress: Progress) -> SaveSlot | None:
    keys = [key for key in progress.saved.lessons if key.startswith(f"{EXAM}:")]
    return SaveSlot(progress, keys[-1], most_tries=TRIES) if keys else None


class ExamLine:
    """A line's figures. Times are in seconds, but trips, breaks and repairs are in minutes."""

    def __init__(self, rng: Random) -> None:
        def one_of(*choices: Item) -> Item:
            # Only `random` is promised to stay the same in every Python.
            return choices[int(rng.random() * len(choices))]

        self.names, self.part = [one_of(*names) for names in _STATIONS], one_of(*_PARTS)
        self.takt, self.breaks, self.size = one_of(40, 45, 50, 60), one_of(30, 60), one_of(6, 12)
        self.daily = (_SHIFT_MINUTES - self.breaks) * 60 // self.takt
        self.times = [5 * int(self.takt * one_of(0.5, 0.6, 0.7, 0.85) / 5) for _ in self.names]
        self.trips = [one_of(15, 20, 25, 30, 40) for _ in self.names]
        self.broken, self.repair, self.seed = one_of(0, 1, 2), one_of(20, 25, 30), int(rng.random() * 10**9)
        # The parts that the customer takes while one card goes round.
        self.used = [(trip * 60 + self.size * t) / self.takt for trip, t in zip(self.trips, self.times, strict=True)]
        self.by_formula = [math.ceil(used * _SAFETY / self.size - 1e-9) for used in self.used]

    @property
    def has_a_decoy(self) -> bool:
        """Whether the busiest station is not the one that breaks down, so that a glance at the times misleads."""
        loads = [time / self.takt for time in self.times]
        loads[self.broken] *= 1 + self.repair / _MINUTES_UP
        return max(loads) - loads[self.broken] >= _CLEAR_LEAD

    def scenario(self, tries: int = TRIES) -> dict[str, Any]:
        stations: list[dict[str, Any]] = [
            {"name": name, "time": {"dist": "gamma", "mean": f"{time} s", "cv": 0.2}, "delay": f"{trip} min"}
            | {"cards": f"K{number}", "size": self.size}
            for number, (name, time, trip) in enumerate(zip(self.names, self.times, self.trips, strict=True), 1)
        ]
        stations[self.broken] |= {
            "uptime": {"dist": "gamma", "mean": f"{_MINUTES_UP} min", "cv": 0.3},
            "repair": {"dist": "gamma", "mean": f"{self.repair} min", "cv": 0.2},
        }
        knobs = {
            f"K{number}": {"start": cards, "min": max(1, cards - 2), "max": cards + _ROOM_FOR_CARDS}
            for number, cards in enumerate(self.by_formula, 1)
        }
        text = f"Serve 99% of the orders with the fewest cards. You have {counted(tries, 'try', 'tries')}."
        return {
            "format": 1,
            "part": self.part,
            "run": {"length": "24 h", "warmup": "4 h", "replications": 12, "screening": 4, "seed": self.seed},
            "knobs": knobs,
            "station": stations,
            "customer": {"every": {"dist": "gamma", "mean": f"{self.takt} s", "cv": 0.3}},
            "goal": {"minimize": "cards", "require": ["service_level >= 0.99"], "text": text},
            "source": {"assumed": {"*": "Drawn at random from the exam's word."}},
        }

    def reasoned(self) -> dict[str, int]:
        """Return the formula's cards, with those that cover one repair, and one more by the customer."""
        cards = list(self.by_formula)
        cards[self.broken] += math.ceil(self.repair * 60 / self.takt / self.size)
        cards[-1] += 1
        return {f"K{number}": count for number, count in enumerate(cards, 1)}

    def notes(self) -> dict[str, str]:
        rows = [
            f"The customer needs {self.daily} {self.part} a day. A container holds {self.size}.",
            f"The one shift has {_SHIFT_MINUTES} minutes, of which {self.breaks} are breaks.",
            "",
            "Station   One part takes   A full container then travels for",
            *(
                f"{n:10}{t} seconds{'':7}{trip} minutes"
                for n, t, trip in zip(self.names, self.times, self.trips, strict=True)
            ),
        ]
        return {"kind": "text", "title": "Notes from the shop floor", "text": "\n".join(rows)}


def exam(word: str, referee: Callable[[Scenario], Referee] = Referee, tries: int = TRIES) -> Lesson:
    """Draw lines until one has a decoy, defeats Toyota's formula, and yields to what was taught.

    A saved exam holds only its word, so a change to these rules would put saved tries on another line.
    """
    word = spelled(word)
    rng = Random(f"{EXAM} {word}")
    drafts = (draft for draft in map(ExamLine, repeat(rng)) if draft.has_a_decoy)
    for draft in islice(drafts, _MOST_DRAFTS):
        judge = referee(build(draft.scenario(), EXAM))
        start, reasoned = judge.score_all([{}, draft.reasoned()])
        busy = [busy_share(start, name) for name in draft.names]
        is_clear = max(busy) - sorted(busy)[-2] >= _CLEAR_LEAD and busy[draft.broken] < max(busy) < _MOST_BUSY
        if is_clear and reasoned.feasible and start.metrics["service_level"].mean < _MOST_SERVICE_AT_THE_START:
            document = {
                "format": LESSON_FORMAT,
                "title": f"Final exam: {word}",
                "aim": "Start from the formula, find what it leaves out, and put the extra cards there.",
                "scenario": draft.scenario(tries),
                "solution": find_par(judge, searches=1, most_events=0).design,
                "stars": [0.3, 0.15, 0.01],
                "step": [*_calculations(draft), *_on_the_line(draft, tries)],
            }
            return build_lesson(document, EXAM)
    raise InputError(f'no exam could be made from "{word}": try another word')


def _calculations(draft: ExamLine) -> list[dict[str, Any]]:
    shared = {"kind": "calculate", "picture": draft.notes(), "revisit": "takt-time"}
    last, used, cards = draft.names[-1], draft.used[-1], draft.by_formula[-1]
    filling, trip = draft.size * draft.times[-1] / 60, draft.trips[-1]
    takt = {
        "text": "This line is new to you, and there are no hints. What is its takt time?",
        "unit": "seconds",
        "answer": draft.takt,
        "mistakes": [{"answer": round(_SHIFT_MINUTES * 60 / draft.daily), "reply": "Breaks are not working time."}],
        "why": f"({_SHIFT_MINUTES} − {draft.breaks}) × 60 ÷ {draft.daily} = {draft.takt} seconds.",
    }
    slips = {
        math.ceil(trip * 60 / draft.takt * _SAFETY / draft.size): "The lead time includes filling the container.",
        math.ceil(used / draft.size): "Keep the safety factor, and always round up.",
        math.ceil(used * _SAFETY): f"That counts {draft.part}, and not containers.",
    }
    formula = {
        "text": f"The takt time is {draft.takt} seconds. A free card goes straight back to its station. With a safety "
        f"factor of 10%, how many cards does Toyota's formula give for the loop after {last}?",
        "unit": "cards",
        "answer": cards,
        "mistakes": [{"answer": answer, "reply": reply} for answer, reply in slips.items()],
        "why": f"The lead time is {filling:g} minutes of filling and {trip} of travel. In that time the customer takes "
        f"{used:.1f} {draft.part}. {used:.1f} × 1.1 ÷ {draft.size} = {used * _SAFETY / draft.size:.2f}, rounded up.",
    }
    return [shared | takt, shared | formula]


def _on_the_line(draft: ExamLine, tries: int) -> list[dict[str, Any]]:
    broken = draft.names[draft.broken]
    options = [
        {"text": f"{name.capitalize()} breaks down", "reply": "It has no red in its bar, so it never broke down."}
        for name in draft.names
    ]
    options.append({"text": "One station is too slow", "reply": "Every station has time to wait, so none is too slow."})
    sides = {"Toyota's formula": "start", "You": "you", "The optimizer": "optimizer"}
    scores = [f"{who:19}{{{run}.cards}} cards serve {{{run}.service_level}}" for who, run in sides.items()]
    return [
        {
            "kind": "quiz",
            "text": "Here every loop has the formula's cards, and they serve only {run.service_level}. In a bar, "
            "green is work, blue and yellow are waiting, and red is a repair. Why are orders missed?",
            "options": options,
            "answer": draft.broken + 1,
            "why": f"It is down {{run.{broken}.down}} of the time, and the formula has no cards for that.",
            "revisit": "fewest-cards",
        },
        {
            "kind": "tune",
            "text": f"You start with the formula's cards. A repair of {broken} takes about {draft.repair} minutes, "
            f"the takt time is {draft.takt} seconds, and a container holds {draft.size}. Each try counts. "
            "Press n when you are done.",
        },
        {
            "kind": "optimize",
            "text": f"The optimizer tries many designs on runs of its own, and then only {tries} on yours.",
        },
        {
            "kind": "debrief",
            "text": f"The formula covers the normal trip of a card, but it knows nothing of breakdowns. While {broken} "
            f"is repaired, the customer takes about {round(draft.repair * 60 / draft.takt)} {draft.part}. Extra cards "
            "between that station and the customer have to supply them. A shorter repair would save those cards.",
            "picture": {"kind": "text", "title": "The goal is 99%", "text": "\n".join(scores)},
            "claims": ["start.service_level < 0.99", "winner.cards > start.cards"],
        },
    ]
