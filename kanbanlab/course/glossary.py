"""The terms of the course. A lesson stars a term where it explains it."""

import re

TERMS = {
    "adaptive kanban": "Extra cards go in when a loop's stock falls to one threshold, and come out at another.",
    "bin": "A container of bought components, kept beside the line.",
    "bottleneck": "The station with the least capacity. The line can never be faster.",
    "card": "Permission to fill one container. It travels with the container, and goes back when that is taken.",
    "changeover": "The time that a machine needs to turn from one product to another.",
    "container": "What parts travel in. It moves on only when it is full.",
    "CONWIP": "Constant work in process: one set of cards for the whole line, and none between its stations.",
    "critical WIP": "The least WIP at which a line with no variability reaches its bottleneck's rate.",
    "front": "The designs that no other beats on both aims at once. Also called the Pareto front.",
    "holding cost": "What it costs to keep a part in stock: money tied up, space and damage.",
    "interval": "The ± after a figure. 19 times in 20, the long-run average lies within it.",
    "kanban": "Japanese for card, and the way of running a line by cards.",
    "lead time": "How long something takes: a part to cross the line, or a card to come back on a full container.",
    "levelling": "Making the products in a fine mix, at an even pace. In Japanese, heijunka.",
    "Little's law": "WIP = throughput × lead time, on any line.",
    "loop": "A set of cards, going round between the station that makes a part and whoever uses it.",
    "lot": "The quantity made in one cycle, from set-up to set-up.",
    "lumpy": "Of demand: it comes seldom, but in large orders.",
    "make to order": "Keep no stock of a part, and start work only when an order comes.",
    "optimizer": "A program that searches for the best design by trying many.",
    "pitch": "The time between two slots of a levelling box: the takt time of one container.",
    "production card": "A card that allows a station to make one container.",
    "pull": "A station works only to replace what has been taken from it.",
    "push": "A station works whenever it can, wanted or not.",
    "referee": "Scores you and the optimizer alike, always on the same random numbers.",
    "regression": "A formula fitted to measured results, to predict others.",
    "replication": "One simulated run. Each has its own random numbers, so several are averaged.",
    "rework": "Doing a faulty part again.",
    "safety factor": "The share of extra cards that Toyota's formula adds for busy times.",
    "service level": "The share of what was ordered that was delivered on time.",
    "set-up": "Time or money spent before each container or lot, whatever its size.",
    "signal kanban": "A rule for a shared machine: turn to a part only when enough of its cards are free.",
    "starved": "Standing still with nothing to work on.",
    "station": "A machine or a bench that does one step of the work.",
    "stock": "All that is on hand: WIP and bought parts.",
    "supermarket": "The store where empty bins are refilled.",
    "takt time": "The customer's pace: the working time in a day ÷ the parts needed in a day.",
    "throughput": "The parts that reach the customer in an hour or a day.",
    "Toyota's formula": "Cards = demand × lead time × (1 + safety factor) ÷ container size.",
    "variability": "Times that differ from one part to the next, breakdowns included.",
    "warm-up": "The start of a run, left out of the figures because the line is still filling.",
    "water spider": "A worker who tours the line with a cart, swapping empty bins for full ones.",
    "WIP": "Work in process: parts that have been let into the line and not yet delivered.",
    "withdrawal card": "A card that allows one container to be moved from a store to its user.",
}
STARRED = re.compile(r"\*([^*\s][^*]*)\*")
_SPELLINGS = {term.casefold(): term for term in TERMS}


def term_for(words: str) -> str | None:
    plain = " ".join(words.casefold().split())
    return _SPELLINGS.get(plain) or _SPELLINGS.get(plain.removesuffix("s"))


def terms_in(text: str) -> list[str]:
    """Return the terms that the text uses, starred or not."""
    # A quoted figure, such as {run.throughput}, is shown as a number.
    plain = " ".join(re.sub(r"\{.*?\}", "", text).split())
    return [term for term in TERMS if re.search(rf"\b{re.escape(term)}s?\b", plain, re.IGNORECASE)]
