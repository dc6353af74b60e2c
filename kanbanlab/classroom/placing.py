"""Finds the rows of a roster that each piece of work belongs to: by a site's number, by a group, or by a name."""

import unicodedata
from collections import Counter
from collections.abc import Mapping

from kanbanlab.classroom.collecting import StudentWork
from kanbanlab.classroom.sites import Sender

_NO_SITE = ("", "served")


def name_key(name: str) -> tuple[str, ...]:
    """Return a key for a name, the same for "Smith, Zoë" and "zoë smith"."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return tuple(sorted("".join(letter if _is_in_a_word(letter) else " " for letter in plain).split()))


def _is_in_a_word(letter: str) -> bool:
    # Marks count, since Hindi and Thai write their vowels with them.
    return unicodedata.category(letter)[0] in "LMN"


def _letters(name: str) -> str:
    """Return what a site leaves of a name when it makes a file's name of it."""
    return "".join(filter(_is_in_a_word, unicodedata.normalize("NFKC", name).casefold()))


def placed_in(groups: Mapping[Sender, str], handed: list[StudentWork]) -> dict[Sender, StudentWork]:
    """Return the work of each student who has any. `groups` has each student of the roster, with their group or ""."""
    by_number = {one.sender.key: one for one in handed}
    by_name = _by_a_name_of_its_own([one for one in handed if one.sender.site in _NO_SITE])
    by_group = _by_a_name_of_its_own([one for one in handed if one.sender.site == "moodle"], as_letters=True)
    in_roster = Counter(name_key(sender.name) for sender in groups)
    # Two groups whose names differ only in what a file's name cannot hold cannot be told apart.
    spellings = Counter(map(_letters, set(groups.values())))
    placed = {}
    for sender, group in groups.items():
        work = by_number.get(sender.key)
        if group and work and not _letters(work.name).startswith(_letters(group + sender.name)):
            # Since Moodle 4.1, this number is a group's, and only by chance a participant's too.
            work = None
        if group and not work and spellings[_letters(group)] == 1:
            work = by_group.get(_letters(group))
        if not work and in_roster[name_key(sender.name)] == 1:
            work = by_name.get(name_key(sender.name))
        if work:
            placed[sender] = work
    return placed


def _by_a_name_of_its_own(handed: list[StudentWork], as_letters: bool = False) -> dict[object, StudentWork]:
    keys = [_letters(one.name) if as_letters else name_key(one.name) for one in handed]
    counts = Counter(keys)
    return {key: one for key, one in zip(keys, handed, strict=True) if counts[key] == 1}


def casts_doubt(placed: Mapping[Sender, StudentWork], strangers: list[StudentWork], has_groups: bool) -> bool:
    """Tell whether a student with no work may have handed some in after all.

    That is so if work has no number that says whose it is. It is also so if Canvas has named a file after a group,
    since it then gives the number of one member only.
    """
    if any(has_groups or one.sender.site in _NO_SITE for one in strangers):
        return True
    names = [(sender.name, one.sender.name) for sender, one in placed.items() if one.sender.site == "canvas"]
    return any(sorted(_letters(listed)) != sorted(_letters(in_file)) for listed, in_file in names if in_file)
