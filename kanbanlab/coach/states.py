"""The marks and words for what a station is doing, the same on the floor and in a shell."""

from collections.abc import Mapping
from typing import NamedTuple


class StateWords(NamedTuple):
    mark: str
    # In a legend, and on the station's box.
    words: str
    sign: str
    # To end "press was ... for 2 h".
    was: str


# Each mark differs from the others in ASCII too.
STATES = {
    "working": StateWords("█", "working", "WORKING", "working"),
    "setup": StateWords("s", "set-up", "SET-UP", "setting up"),
    "changeover": StateWords("c", "changing", "CHANGING", "changing over"),
    "down": StateWords("x", "down", "DOWN", "down"),
    "no_card": StateWords("▒", "no card", "NO CARD", "without a free card"),
    "starved": StateWords("·", "no part", "NO PART", "without a part"),
    "no_parts": StateWords("!", "no bin", "NO BIN", "without a component"),
    "no_resource": StateWords("?", "no resource", "WAITING", "waiting for a shared resource"),
    "off": StateWords("_", "off", "OFF", "off"),
}
FATES = {"served": "✓", "late": "L", "lost": "✗"}


def apportion(shares: Mapping[str, float], cells: int) -> dict[str, int]:
    """Return whole cells for each share, by the largest remainders."""
    total = sum(shares.values()) or 1
    exact = {name: share / total * cells for name, share in shares.items()}
    whole = {name: int(share) for name, share in exact.items()}
    for name in sorted(exact, key=lambda name: whole[name] - exact[name])[: cells - sum(whole.values())]:
        whole[name] += 1
    return whole
