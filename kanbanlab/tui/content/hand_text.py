"""A loop worked by hand, as a drawing and in words."""

from rich.text import Text

from kanbanlab.game.lessons.by_hand import ByHand, Move, Outcome
from kanbanlab.tui import look

_MOVES = {
    Move.TAKE: "take a card",
    Move.MAKE: "make",
    Move.SEND: "send it on",
    Move.FETCH: "fetch",
    Move.SERVE: "serve",
}
_DONE = {
    Outcome.TOOK: "You hold a card. It allows you to fill one container.",
    Outcome.MADE: "The container is full, and the card is fixed to it.",
    Outcome.SENT: "The container waits on the shelf, and its card waits with it.",
    Outcome.FETCHED: "The container now has the withdrawal card, and its production card is free again.",
    Outcome.SERVED: "The customer is served. Each container that was taken gives its card back.",
}
_REFUSED = {
    Outcome.NOT_READY: "The customer wants more than is ready. Use your free cards first.",
    Outcome.NO_FREE_CARD: "No card is free, so you may not work. A card comes back only when a container is taken.",
    Outcome.HANDS_FULL: "Finish this container first: make it, and send it on.",
    Outcome.NO_CARD_IN_HAND: "No card, no work. Take a card from the board first.",
    Outcome.NOTHING_MADE: "You have no full container to send.",
    Outcome.NO_WITHDRAWAL_CARD: "No withdrawal card is free, so nothing may be moved. Serve the customer.",
    Outcome.STORE_EMPTY: "The shelf is empty. Make a container first.",
}
_FREE, _FULL = ("□ ", "bold cyan"), ("■ ", f"bold {look.GOOD}")
_FREE_WITHDRAWAL, _DELIVERED = ("◇ ", f"bold {look.OPTIMIZER}"), ("■ ", f"bold {look.OPTIMIZER}")
_INSIDE = 12


def drawing(hand: ByHand) -> Text:
    """Draw a box for each place where a card can be."""
    places = [
        ("card board", _FREE, hand.free),
        ("you", _FULL if hand.made else _FREE, hand.in_hand + hand.made),
        ("shelf", _FULL, hand.shelf),
    ]
    if hand.withdrawal:
        places += [("customer", _DELIVERED, hand.delivered), ("card post", _FREE_WITHDRAWAL, hand.free_withdrawal)]
    rows = [Text() for _ in range(4)]
    for at, (name, (mark, style), count) in enumerate(places):
        for row, gap in zip(rows, ("  ", "  ", "─▶", "  "), strict=True):
            row.append(gap if at else "")
        rows[0].append(name.center(_INSIDE + 2), "bold")
        rows[1].append(f"┌{'─' * _INSIDE}┐", look.FAINT)
        rows[2].append("│", look.FAINT).append((mark * count).center(_INSIDE), style).append("│", look.FAINT)
        rows[3].append(f"└{'─' * _INSIDE}┘", look.FAINT)
    way_back = Text(f"      ▲{' production cards ' if hand.withdrawal else ' the card goes back ':─^30}┘", "cyan")
    if hand.withdrawal:
        way_back.append(f" ▲{' withdrawal cards ':─^29}┘", look.OPTIMIZER)
    else:
        rows[0].append("    customer", "bold")
        rows[2].append(f"─▶ wants {hand.visits[0]} next" if hand.visits else "   has gone home")
    score = f"Containers served: {hand.served} of {hand.served + sum(hand.visits)}"
    score += f"   The customer wants {hand.visits[0]} next" if hand.withdrawal and hand.visits else ""
    return Text("\n").join([*rows, way_back, Text(), Text(score)])


def moves(hand: ByHand) -> Text:
    text = Text()
    for number, move in enumerate(hand.moves, 1):
        text.append(f" {number} ", "bold reverse cyan").append(f" {_MOVES[move]}   ")
    if hand.outcome:
        is_done = hand.outcome in _DONE
        text.append(f"\n\n{(_DONE | _REFUSED)[hand.outcome]}", look.GOOD if is_done else f"bold {look.WARN}")
    return text
