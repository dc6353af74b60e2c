"""A loop that the player works by hand, one move at a time. Nothing here is left to luck."""

from collections.abc import Sequence
from enum import Enum, auto

from kanbanlab.game.floor.plan import Bay, FloorLoop, FloorPlan
from kanbanlab.game.floor.view import BoxView, Cards, FloorView, LoopView


class Move(Enum):
    TAKE = auto()
    MAKE = auto()
    SEND = auto()
    FETCH = auto()
    SERVE = auto()


class Outcome(Enum):
    TOOK = auto()
    MADE = auto()
    SENT = auto()
    FETCHED = auto()
    SERVED = auto()
    # A move that the rules refuse.
    NOT_READY = auto()
    NO_FREE_CARD = auto()
    HANDS_FULL = auto()
    NO_CARD_IN_HAND = auto()
    NOTHING_MADE = auto()
    NO_WITHDRAWAL_CARD = auto()
    STORE_EMPTY = auto()


class ByHand:
    def __init__(self, cards: int, withdrawal: int, visits: Sequence[int]) -> None:
        """Set up the loop with all its cards free.

        `visits` has the containers that the customer wants at each visit.
        """
        self.cards, self.withdrawal, self.visits = cards, withdrawal, list(visits)
        # Production cards: on the board, in the player's hand, on the container just made, and on the shelf.
        self.free, self.in_hand, self.made, self.shelf = cards, 0, 0, 0
        # Withdrawal cards: free, and on containers beside the customer.
        self.free_withdrawal, self.delivered = withdrawal, 0
        self.served = 0
        self.outcome: Outcome | None = None

    @property
    def moves(self) -> list[Move]:
        return [move for move in Move if self.withdrawal or move is not Move.FETCH]

    @property
    def is_done(self) -> bool:
        return not self.visits

    @property
    def floor(self) -> tuple[FloorPlan, FloorView]:
        """The loop as a floor, drawn with the same marks as any other."""
        bays = [Bay("station", "you", 0, (FloorLoop("made", self.cards),), 1, picture="bench")]
        state = "working" if self.in_hand or self.made else "" if self.free else "no_card"
        words = "filling" if self.in_hand else "full" if self.made else "" if state else "ready"
        boxes = [BoxView((state,) if state else (), progress=self.made, words=words)]
        loops = {"made": LoopView(Cards(free=self.free, filling=self.in_hand + self.made, full=self.shelf))}
        if self.withdrawal:
            bays.append(Bay("store", "fetch", 0, (FloorLoop("moved", self.withdrawal),), 2, column=1, picture="bench"))
            boxes.append(BoxView())
            loops["moved"] = LoopView(Cards(free=self.free_withdrawal, full=self.delivered))
        bays.append(Bay("customer", "customer", 0, column=len(bays)))
        wants = BoxView(words=f"wants {self.visits[0]}", mood="starved", shipped=self.served) if self.visits else None
        view = FloorView("running", (*boxes, wants or BoxView(shipped=self.served)), loops)
        return FloorPlan(tuple(bays), (), (), (), ()), view

    def play(self, number: int) -> None:
        """Make a move, given by its number from 1."""
        if self.visits and 1 <= number <= len(self.moves):
            rules = (self._take, self._make, self._send, self._fetch, self._serve)
            self.outcome = dict(zip(Move, rules, strict=True))[self.moves[number - 1]]()

    def _take(self) -> Outcome:
        if self.in_hand or self.made:
            return Outcome.HANDS_FULL
        if not self.free:
            return Outcome.NO_FREE_CARD
        self.free, self.in_hand = self.free - 1, 1
        return Outcome.TOOK

    def _make(self) -> Outcome:
        if self.made:
            return Outcome.HANDS_FULL
        if not self.in_hand:
            return Outcome.NO_CARD_IN_HAND if self.free else Outcome.NO_FREE_CARD
        self.in_hand, self.made = 0, 1
        return Outcome.MADE

    def _send(self) -> Outcome:
        if not self.made:
            return Outcome.NOTHING_MADE
        self.made, self.shelf = 0, self.shelf + 1
        return Outcome.SENT

    def _fetch(self) -> Outcome:
        if not self.free_withdrawal:
            return Outcome.NO_WITHDRAWAL_CARD
        if not self.shelf:
            return Outcome.STORE_EMPTY
        self.shelf, self.free = self.shelf - 1, self.free + 1
        self.free_withdrawal, self.delivered = self.free_withdrawal - 1, self.delivered + 1
        return Outcome.FETCHED

    def _serve(self) -> Outcome:
        if self.visits[0] > (self.delivered if self.withdrawal else self.shelf):
            return Outcome.NOT_READY
        taken = self.visits.pop(0)
        if self.withdrawal:
            self.delivered, self.free_withdrawal = self.delivered - taken, self.free_withdrawal + taken
        else:
            self.shelf, self.free = self.shelf - taken, self.free + taken
        self.served += taken
        return Outcome.SERVED
