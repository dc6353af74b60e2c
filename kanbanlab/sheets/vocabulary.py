"""Looks words up in vocabulary.toml, which gives the idea that each stands for in a dozen languages."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from kanbanlab.errors import near_miss
from kanbanlab.quantities.numbers import MULTIPLIERS

# Japanese, Chinese and Korean put no spaces between the words of a heading.
_UNSPACED_SCRIPT = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")
_LONGEST_WORD = 20
# Shorter pieces would be found inside many words by chance.
_SHORTEST_PIECE = 3
# Only a long word is mended, and only if it is about one letter from a known one.
_SHORTEST_MISSPELT, _LIKENESS = 6, 0.87


@lru_cache(maxsize=10_000)
def plain(text: str) -> str:
    """Return the text without letter case or accents."""
    letters = unicodedata.normalize("NFKD", text.replace("№", " # ").replace("ı", "i").replace("ł", "l")).casefold()
    return unicodedata.normalize("NFC", "".join(letter for letter in letters if not unicodedata.combining(letter)))


@cache
def vocabulary(topic: str = "") -> dict[str, str]:
    """Return the idea of each known word. A multiplier, such as "dozen", is an idea by itself.

    A topic is a folder with a vocabulary.toml of its own, whose words go before the common ones.
    """
    words_by_idea = tomllib.loads((Path(__file__).parent / topic / "vocabulary.toml").read_text("utf-8"))
    own = {plain(word): idea for idea, words in words_by_idea.items() for word in words.split()}
    return vocabulary() | own if topic else {word: word for word in MULTIPLIERS} | own


def idea_of(word: str, topic: str = "") -> str | None:
    """Return the idea of a plain word, or else that of its longest known stem."""
    known = vocabulary(topic)
    if word in known:
        return known[word]
    for length in range(min(len(word), _LONGEST_WORD), _SHORTEST_PIECE - 1, -1):
        if idea := known.get(word[:length] + "*"):
            return idea
    return None


def idea_if_misspelt(word: str, topic: str) -> str | None:
    """Return the idea of the known word that this one is a slip for, as "contaner" is."""
    if len(word) < _SHORTEST_MISSPELT or not word.isascii():
        return None
    alike = [known for known in vocabulary(topic) if known[0] == word[0] and abs(len(known) - len(word)) < 2]
    meant = near_miss(word, alike, _LIKENESS)
    return vocabulary(topic)[meant] if meant else None


def split_compound(word: str, topic: str = "") -> list[str] | None:
    """Return the known words that one is made of, as "cycletime" is, or None if some of it is unknown.

    In a script with no spaces, an unknown stretch is kept as a word of its own.
    """
    if idea_of(word, topic):
        return [word]
    is_unspaced = bool(_UNSPACED_SCRIPT.search(word))
    pieces, unknown, rest = [], "", word
    while rest:
        if rest != word and rest in ("id", "no"):
            known: str | None = rest
        else:
            known = _longest_known_start(rest, 1 if is_unspaced else _SHORTEST_PIECE, topic)
        if known:
            pieces += [unknown, known]
            unknown, rest = "", rest[len(known) :]
        elif is_unspaced:
            unknown, rest = unknown + rest[0], rest[1:]
        else:
            return None
    return [piece for piece in [*pieces, unknown] if piece]


def _longest_known_start(text: str, shortest: int, topic: str) -> str | None:
    starts = (text[:length] for length in range(min(len(text), _LONGEST_WORD), shortest - 1, -1))
    return next((start for start in starts if start in vocabulary(topic)), None)


def known_letters(text: str) -> int:
    """Count the letters of known words that are not plain ASCII. Text in the wrong code page has next to none."""
    words = (word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii())
    pieces = (piece for word in words for piece in split_compound(plain(word)) or ())
    return sum(len(piece) for piece in pieces if len(piece) > 1 and idea_of(piece))
