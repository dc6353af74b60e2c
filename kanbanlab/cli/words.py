"""The words of a command line, made ready for the parser."""

import glob
import os
import re
from collections.abc import Collection, Iterator


def free_places(words: list[str], valued_options: Collection[str]) -> Iterator[int]:
    """Return where the words stand that are neither an option nor an option's value."""
    places = iter(range(len(words)))
    for at in places:
        if words[at] in valued_options:
            next(places, None)
        elif not words[at].startswith("-"):
            yield at


def expanded(words: list[str], valued_options: Collection[str]) -> list[str]:
    """Fill in `~`, `*` and `?`, which the shells of Windows leave to the program. An option's value is no pattern."""
    free = set(free_places(words, valued_options))
    found = []
    for at, typed in enumerate(words):
        word = os.path.expanduser(typed) if re.match(r"~($|[/\\])", typed) else typed  # noqa: PTH111 (never raises)
        is_pattern = at in free and re.search(r"[*?]", word)
        # On Windows, a square bracket is an ordinary letter.
        matches = glob.glob(word.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207 (takes any path)
        found += sorted(matches) or [word]
    return found
