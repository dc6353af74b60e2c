"""An operation's claim to a machine that several products share."""

from kanbanlab.simulation.compiled.jit import inlined
from kanbanlab.simulation.compiled.records import NO_CARD, PLACE_BITS, RANK_BITS, READY, STARVED, Record, Shop


@inlined
def usual_obstacle(shop: Shop, number: int, free_cards: int) -> int:
    """Return the lack of a card, of its turn or of its first input, or else READY.

    It has no branch to guess wrongly.
    """
    operation = shop.operations[number]
    has_card = (shop.loops[number].free >= free_cards) & (operation.barred * free_cards == 0)
    has_input = shop.loops[operation.feed].available >= operation.needs
    reason: int = NO_CARD + has_card * (STARVED - NO_CARD + has_input * (READY - STARVED))
    return reason


@inlined
def claim_of(reason: int, rank: int, place: int) -> int:
    return ((((READY - reason) << RANK_BITS) | rank) << PLACE_BITS) | place


@inlined
def free_since(shop: Shop, loop: Record) -> int:
    since: int = shop.times[loop.first_date + (loop.claims & loop.date_mask)]
    return since


@inlined
def renew_claim(shop: Shop, number: int) -> None:
    """Work out an operation's claim again.

    Keeping each claim up to date is quicker than working them all out for each choice.
    """
    since = free_since(shop, shop.loops[number])
    shop.claims[number] = claim_of(usual_obstacle(shop, number, 1), since, shop.operations[number].place)
