"""A loop worked by hand, in words."""

from rich.text import Text

from kanbanlab.game.lessons.by_hand import ByHand, Move, Outcome
from kanbanlab.tui import keys, look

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
    Outcome.SENT: "The container waits on the pile, and its card waits with it.",
    Outcome.FETCHED: "The container now has the withdrawal card, and its production card is free again.",
    Outcome.SERVED: "The customer is served. Each container that was taken gives its card back.",
}
_REFUSED = {
    Outcome.NOT_READY: "The customer wants more than is ready. Use your free cards first.",
    Outcome.NO_FREE_CARD: "No card is free, so you may not work. A card comes back only when a container is taken.",
    Outcome.HANDS_FULL: "Finish this container first: make it, and send it on.",
    Outcome.NO_CARD_IN_HAND: "No card, no work. Take a free card first.",
    Outcome.NOTHING_MADE: "You have no full container to send.",
    Outcome.NO_WITHDRAWAL_CARD: "No withdrawal card is free, so nothing may be moved. Serve the customer.",
    Outcome.STORE_EMPTY: "The pile is empty. Make a container first.",
}


def moves(hand: ByHand) -> Text:
    text = Text()
    for number, move in enumerate(hand.moves, 1):
        words = Text.assemble((f" {number} ", "bold reverse cyan"), f" {_MOVES[move]}   ")
        text.append(keys.pressing(str(number), words))
    if hand.outcome:
        is_done = hand.outcome in _DONE
        text.append(f"\n\n{(_DONE | _REFUSED)[hand.outcome]}", look.GOOD if is_done else f"bold {look.WARN}")
    return text
