"""Gives each column of a table its likeliest meaning, or the one that the user has said."""

import math
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import or_
from typing import ClassVar, Literal

from kanbanlab.errors import InputError, naming, near_miss
from kanbanlab.quantities.shares import Scale
from kanbanlab.quantities.units import CLOCK_UNITS, TIME_UNITS
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import column_letters
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.questions import MOST_OFFERED, Choice, Gap
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.layout import Table
from kanbanlab.sheets.tables.rules import Guess, Meaning
from kanbanlab.sheets.tables.words import Words, words_of
from kanbanlab.sheets.vocabulary import plain

IGNORE = "ignore"
# The score of a meaning that the user has given with --column. It beats any guess.
_SCORE_OF_THE_USERS_WORD = 100
# No table is wider than its headings by more than a stray cell or two, however long one of its rows is.
_MOST_COLUMNS_WITHOUT_HEADINGS = 400
_MOST_HEADINGS_NAMED = 30
_ROWS_SAMPLED = 20
# A column whose score is within this of the winner's may well be the one that is meant.
_CLOSE_SCORE = 3
# A lower score than this is that of a vague heading, such as "Size" or "Capacity".
_SURE_SCORE = 4.5


@dataclass(frozen=True)
class Column:
    """A column of a table. One figure that holds for every row is a column too, with one cell and no place."""

    # Its place among the table's columns, from 0. It is -1 for a single figure.
    at: int
    heading: str
    # All of its cells that are not empty, from top to bottom.
    filled: tuple[str, ...] = field(compare=False, repr=False)
    # The rows of the table, with those that are empty here.
    rows: int = 1
    # A key of the table's meanings, once it has been given one, and how well the heading fits that.
    meaning: str = ""
    score: float = 0
    # The heading's words, with any unit that the user has given.
    words: Words = Words()  # noqa: RUF009 (it is immutable)
    origin: Literal["table", "beside the table", "--assume"] = "table"
    # For shares: how the user says that they are written.
    scale_said: Scale | None = None
    # Another column has the same heading.
    has_a_twin: bool = False

    @property
    def label(self) -> str:
        """Its name in a message."""
        if self.origin == "--assume":
            return f"--assume {self.heading}"
        if self.heading and not self.has_a_twin:
            return quoted(self.heading)
        return f"{quoted(self.heading) + ' in ' if self.heading else ''}column {column_letters(self.at)}"

    @property
    def by_the_user(self) -> bool:
        """Whether --column gave it its meaning."""
        return self.score == _SCORE_OF_THE_USERS_WORD

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of its cells are quantities."""
        return bool(self.filled) and 2 * sum(map(cells.is_quantity, self.filled)) >= len(self.filled)

    @cached_property
    def has_words(self) -> bool:
        """Whether most of its cells have letters. Marks such as ① and ✓ are no words."""
        with_letters = sum(any(map(str.isalpha, cell)) for cell in self.filled)
        return not self.is_numeric and 2 * with_letters > len(self.filled)

    @property
    def is_all_alike(self) -> bool:
        return len(set(self.filled)) == 1

    @property
    def has_repeats(self) -> bool:
        return len(set(self.filled)) < len(self.filled)

    @property
    def counts_the_rows(self) -> bool:
        """Whether its cells are 1, 2, 3 and so on."""
        return all(cell == str(number) for number, cell in enumerate(self.filled, 1))

    def meaning_as(self, guess: Guess) -> "Column":
        return replace(self, meaning=guess.meaning, score=guess.score)

    @property
    def sample(self) -> str:
        """Its first few values, by which its owner will know it."""
        first = list(dict.fromkeys(self.filled[:_ROWS_SAMPLED]))[:3]
        rounded = (re.sub(r"^(\d+\.\d{3})\d{3,}$", r"\1…", cell) for cell in first)
        return ", ".join(quoted(cell).strip('"') for cell in rounded)

    def flag(self, meaning: str) -> SheetOptions:
        """Return the flag that would give this column a meaning. A heading that a shell would mangle is not used."""
        is_safe = self.heading and not self.has_a_twin and not re.search(r'["$`\\!=]', self.heading)
        return SheetOptions(column={self.heading if is_safe else column_letters(self.at): meaning})

    def choice(self, words: str, meaning: str) -> Choice:
        return Choice(words, self.flag(meaning))

    def offered_as(self, meaning: str) -> Choice:
        """Return the answer that it is this column which has a meaning."""
        return self.choice(f"{self.label}, with {self.sample}", meaning)


class Columns(ABC):
    """A table's columns, by their meanings. Each kind of table brings its own meanings, and its way to tell them."""

    meanings: ClassVar[Mapping[str, Meaning]]
    # Several columns may have one of these meanings, as stopwatch readings do.
    repeatable: ClassVar[tuple[str, ...]]
    # If the user gives one of these meanings to several columns, they are added up.
    addable: ClassVar[tuple[str, ...]]
    # What to call the meanings whose columns are always named to the user.
    main: ClassVar[Mapping[str, str]]
    # The key of the tidy table's column that a meaning ends up in, where that is not the meaning's own.
    shown_in: ClassVar[Mapping[str, str]] = {}
    # The folder of this kind's own vocabulary, if it has one.
    topic: ClassVar[str] = ""

    def __init__(self, table: Table, options: SheetOptions) -> None:
        self.table = table
        # As they stand in the table, with no meanings.
        self.every = _columns_of(table, self.topic)
        # By meaning: the columns that have it, the best first.
        self.taken: dict[str, list[Column]] = {}
        # Columns that would have had a meaning, had a better one not had it.
        self.outranked: list[Column] = []
        self.ignored: list[Column] = []
        # The places of those whose cells were read, once the table has been.
        self.used: set[int] = set()
        # The headings in --column that the table does not have.
        self.not_found = [name for name in options.column if not self._named(name)]

        said = {column.at: (column, text) for name, text in options.column.items() for column in self._named(name)}
        candidates = []
        for column, text in said.values():
            if text.strip().casefold() == IGNORE:
                self.ignored.append(column)
            else:
                candidates.append(self._as_the_user_says(column, text))
        self._said = list(candidates)
        others = [column for column in self.every if column.at not in said]
        candidates += filter(None, (self._with_likeliest_meaning(column, others) for column in others))
        for column in sorted(candidates, key=lambda column: -column.score):
            holders = self.taken.setdefault(column.meaning, [])
            if not holders or column.meaning in self.repeatable or column.by_the_user:
                holders.append(column)
            else:
                self.outranked.append(column)

    @abstractmethod
    def _with_likeliest_meaning(self, column: Column, neighbours: list[Column]) -> Column | None:
        """Return the column with the meaning that its heading and its cells point to, or None if there is none."""

    @abstractmethod
    def _meaning_named(self, text: str) -> tuple[str, Words]:
        """Return the meaning that a user names, as in "time (s)", and the unit that they give it."""

    def get(self, meaning: str) -> Column | None:
        """Return the best column of a meaning."""
        return next(iter(self.taken.get(meaning, ())), None)

    def all_of(self, *meanings: str) -> list[Column]:
        return [column for meaning in meanings for column in self.taken.get(meaning, ())]

    def has(self, *meanings: str) -> bool:
        """Tell whether a column has any of these meanings."""
        return any(self.taken.get(meaning) for meaning in meanings)

    def remove(self, meaning: str) -> Column | None:
        """Take a meaning away from its columns, once they have been dealt with, and return the best of them."""
        return next(iter(self.taken.pop(meaning, ())), None)

    def change_meaning(self, old: str, new: str, is_alike: Callable[[Column], bool] = lambda rival: False) -> None:
        """Give the best column of one meaning another. Its rivals follow it if they are alike, and else have none."""
        self.taken[new] = [replace(self.taken.pop(old)[0], meaning=new)]
        rivals = [column for column in self.outranked if column.meaning == old]
        self.outranked = [column for column in self.outranked if column.meaning != old]
        self.outranked += [replace(rival, meaning=new) for rival in rivals if is_alike(rival)]

    @property
    def with_a_meaning(self) -> list[Column]:
        return self.all_of(*self.taken)

    @property
    def spare(self) -> list[Column]:
        """The columns that have no meaning, and that the user has not said to ignore."""
        settled = {column.at for column in (*self.with_a_meaning, *self.ignored)}
        return [column for column in self.every if column.at not in settled]

    def _as_the_user_says(self, column: Column, text: str) -> Column:
        """Give a column the meaning in a --column flag. A unit in the flag replaces the one in the heading."""
        scale: Scale | None = None
        if named_scale := re.search(r"(?i)\((fraction|multiplier)\)", text):
            scale = "fraction" if named_scale[1].casefold() == "fraction" else "multiplier"
            text = text.replace(named_scale[0], "")
        with naming("--column"):
            meaning, said = self._meaning_named(text)
            if said.unit in TIME_UNITS and self.meanings[meaning].holds == "share":
                raise InputError(f'"{text}": the meaning {meaning} is a share, so it cannot be in {said.unit}')
        own, kinds_of_day = column.words, {"calendar", "available"}
        words = own._replace(
            ideas=(own.ideas - kinds_of_day) | (said.ideas & kinds_of_day) if said.has(*kinds_of_day) else own.ideas,
            unit=said.unit or own.unit,
            per=said.per or own.per,
            multiplier=said.multiplier if said.multiplier > 1 else own.multiplier,
        )
        scale = "per cent" if said.unit == "%" else scale
        return replace(column, meaning=meaning, score=_SCORE_OF_THE_USERS_WORD, words=words, scale_said=scale)

    def _named(self, name: str) -> list[Column]:
        """Find the columns that a user means: by the heading, by the heading without its unit, or by the letter."""
        wanted = plain(" ".join(name.split()))
        return (
            [column for column in self.every if plain(column.heading) == wanted]
            or [column for column in self.every if plain(re.sub(r"\s*[(\[].*", "", column.heading)) == wanted]
            or [column for column in self.every if column_letters(column.at) == name.strip()]
        )

    def _check_all_found(self) -> None:
        """Refuse a --column flag that names no heading."""
        if self.not_found:
            name = self.not_found[0]
            near = near_miss(name, [column.heading for column in self.every if column.heading])
            hint = f" Did you mean {quoted(near)}?" if near else ""
            raise InputError(f"--column: there is no heading {quoted(name)}.{hint} {self._headings_found()}")

    def rivals_of(self, column: Column) -> list[Column]:
        """Return the columns that have nearly as good a claim to a column's meaning, and disagree with it."""

        def says_the_same(rival: Column) -> bool:
            # A demand per day beside a demand per week is one figure, said twice.
            periods = {rival.words.per, column.words.per}
            return _agree(rival, column) or (len(periods) == 2 and periods <= set(TIME_UNITS))

        close = (
            one for one in self.outranked if one.meaning == column.meaning and column.score - one.score < _CLOSE_SCORE
        )
        return [rival for rival in close if not says_the_same(rival)][:MOST_OFFERED]

    def _more_answers(self, column: Column) -> list[Choice]:
        """Return further ways to come by a column's figure, besides taking one of its rivals."""
        return []

    def _ask_of_rivals(self, account: Account) -> None:
        """Ask which column has a meaning, where several could, or its heading is vague. Equal claims are a gap."""
        for name, meaning in self.meanings.items():
            if (first := self.get(name)) and name in self.main and not self.table.is_unfolded:
                account.main_columns.append(f"{self.main[name]} from {first.label}")
            if not first or first.by_the_user or meaning.holds == "text" or name in self.repeatable:
                continue
            rivals, question = self.rivals_of(first), f"Which column has {meaning.use}?"
            choices = [*(column.offered_as(name) for column in (first, *rivals)), *self._more_answers(first)]
            if any(rival.score == first.score for rival in rivals):
                without = reduce(or_, (column.flag(IGNORE) for column in (first, *rivals)))
                raise Gap(question, *choices, *([] if name in self.main else [Choice("do without them", without)]))
            is_vague = first.score < _SURE_SCORE or (meaning.holds == "count" and not first.is_numeric)
            if is_vague and len(choices) == 1:
                question = f"Does {first.label} ({first.sample}) have {meaning.use}?"
                choices = [first.choice("yes", name), first.choice("no", IGNORE)]
            elif is_vague:
                choices.append(first.choice("another one", IGNORE))
            if len(choices) > 1:
                account.doubt(
                    f"{first.label} has {meaning.use}.",
                    question,
                    *choices,
                    fields=[f"*.{self.shown_in.get(name, name)}"],
                )

    def check_obeyed(self, account: Account) -> None:
        """Refuse a --column flag whose column has not been used."""
        for column in self._said:
            if column.at not in self.used and not account.has_taken(column.label):
                raise InputError(
                    f"--column: {column.label} cannot be the {column.meaning} here, since other columns or flags leave "
                    "no use for it. Take that flag away, or say which of those to ignore"
                )

    def _check_said_once(self) -> None:
        for name, holders in self.taken.items():
            if len(holders) > 1 and name not in (*self.repeatable, *self.addable):
                raise InputError(f"--column: {holders[0].label} and {holders[1].label} cannot both be the {name}")

    def _headings_found(self) -> str:
        """Return a sentence for a refusal, which lists the headings and the meaning that each was given."""
        meaning_at = {column.at: f" ({column.meaning})" for column in self.with_a_meaning}
        described = [column.label + meaning_at.get(column.at, "") for column in self.every]
        return f"The headings found are {listed(described, _MOST_HEADINGS_NAMED)}." if described else ""


def _agree(column: Column, other: Column) -> bool:
    """Tell whether two columns have the same cells, or the same times in different units."""
    units = [CLOCK_UNITS.get(one.words.unit, 0) for one in (column, other)]
    if column.filled == other.filled or not all(units) or len(column.filled) != len(other.filled):
        return column.filled == other.filled
    pairs = zip(*(map(cells.plain_decimal, one.filled) for one in (column, other)), strict=True)
    return all(
        a is not None and b is not None and math.isclose(a * units[0], b * units[1], rel_tol=0.02) for a, b in pairs
    )


def _columns_of(table: Table, topic: str) -> list[Column]:
    """Return every column that has a heading or a cell."""
    headings = table.headings
    longest_row = max((len(record.cells) for record in table.records), default=0)
    width = max(len(headings), min(longest_row, len(headings) + _MOST_COLUMNS_WITHOUT_HEADINGS))
    filled: list[list[str]] = [[] for _ in range(width)]
    for record in table.records:
        for cells_so_far, cell in zip(filled, record.cells, strict=False):
            if not cells.is_empty(cell):
                cells_so_far.append(cell)
    columns, times_used = [], Counter(map(plain, headings))
    for at, own_cells in enumerate(filled):
        heading = headings[at] if at < len(headings) else ""
        if heading or own_cells:
            words, has_a_twin = words_of(heading, topic), times_used[plain(heading)] > 1
            columns.append(
                Column(at, heading, tuple(own_cells), len(table.records), words=words, has_a_twin=has_a_twin)
            )
    return columns
