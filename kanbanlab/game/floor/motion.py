"""Shows what has just happened. In the model a card goes back in no time, but the eye needs to see it travel."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from kanbanlab.game.floor.plan import FloorPlan
from kanbanlab.game.floor.view import FloorView

# The words on a box for a happening, and the state whose colour they have.
_NEWS = {
    "scrap": ("SCRAP", "down"),
    "rework": ("REWORK", "setup"),
    "lost": ("lost {}", "down"),
    "late": ("late {}", "down"),
    "delivered": ("got {}", "working"),
}


class Move(NamedTuple):
    """Something that has just happened, and how far its drawing has got, from 0 to 1."""

    who: str
    what: str
    amount: int
    progress: float


def in_motion(plan: FloorPlan, view: FloorView, moves: Iterable[Move]) -> FloorView:
    """Return the view with each card that has just come free still on its way, and with the latest news on its box."""
    boxes, loops = list(view.boxes), dict(view.loops)
    box_named = {bay.name: at for at, bay in enumerate(plan.bays)}
    maker_of = {loop.name: at for at, bay in enumerate(plan.bays) for loop in bay.loops if loop.most_cards}
    for move in moves:
        if move.what in _NEWS and move.who in box_named:
            (words, mood), at = _NEWS[move.what], box_named[move.who]
            boxes[at] = replace(boxes[at], words=words.format(move.amount), mood=mood)
        elif move.what == "card" and move.who in maker_of:
            seen, at = loops[move.who], maker_of[move.who]
            if seen.cards.free:
                cards = seen.cards._replace(free=seen.cards.free - 1)
            elif seen.cards.filling == 1 and len(boxes[at].machines) == 1:
                # Its machine has already started, and is shown waiting until the card is seen to arrive.
                cards = seen.cards._replace(filling=0)
                boxes[at] = replace(boxes[at], machines=("no_card",), words="")
            else:
                continue
            loops[move.who] = replace(seen, cards=cards, returning=(*seen.returning, move.progress))
    return replace(view, boxes=tuple(boxes), loops=loops)
