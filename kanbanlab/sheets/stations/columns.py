"""Decides what each column of a table of stations means, and asks where that is in doubt."""

import re
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import ClassVar

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.questions import MOST_OFFERED, Choice, Gap
from kanbanlab.sheets.stations import evidence
from kanbanlab.sheets.stations.meanings import GIVE_TIMES, MEANINGS, ROWS, TIMES, first_guess, guesses, meaning_named
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import IGNORE, Column, Columns
from kanbanlab.sheets.tables.finding import USABLE
from kanbanlab.sheets.tables.layout import Table
from kanbanlab.sheets.tables.rules import Guess
from kanbanlab.sheets.tables.words import Words
from kanbanlab.sheets.vocabulary import plain

# An "effective" time may allow for each of these already.
IN_AN_EFFECTIVE_TIME = ("uptime", "downtime", "mtbf", "efficiency", "machines", "operators", "per_cycle")
# Left out, each of these could put the output far off.
_DECISIVE = ("machines", "operators", "per_cycle", "changeover", "uptime", "downtime", "scrap", "yield", "efficiency")
_SCORE_FROM_NEIGHBOURS = 5
# Few operations on a garment take longer.
_MOST_USUAL_MINUTES = 5
# In a table's rating, no one column counts for more than the best heading can score.
_BEST_SCORE = 10
# Having a heading over every column counts as much as one weak meaning, and so does having a column of names.
_FOR_HEADINGS_OR_NAMES = 3


class StationColumns(Columns):
    meanings = MEANINGS
    repeatable = ("reading", "name", "stopped")
    addable = ("time",)
    shown_in: ClassVar = {
        **dict.fromkeys(("rate", "efficiency", "quantity", "rating", "allowance"), "time"),
        **dict.fromkeys(("downtime", "mtbf", "failures"), "uptime"),
        **{"batch": "run", "per_cycle": "batch", "operators": "machines", "yield": "scrap"},
    }
    main: ClassVar = {"time": "time", "rate": "pace"}

    def __init__(self, table: Table, options: SheetOptions) -> None:
        super().__init__(table, options)
        # What the user says that the rows with one station's name are, if anything.
        self.rows_are = next((said for label, said in options.assume.items() if label.casefold() == ROWS), "")
        self._batch_said = options.assume.get("batch")
        self._prefer_a_rate_to_a_doubtful_time()
        self._take_takt_or_std_as_the_time()
        self._prefer_a_plain_time_beside_losses()
        # A timed operator's rating multiplies a time, but an "efficiency rating" divides it.
        rating = self.get("rating")
        if rating and "effic" in plain(rating.heading) and not (rating.by_the_user or self.has("efficiency")):
            self.change_meaning("rating", "efficiency")

    def _meaning_named(self, text: str) -> tuple[str, Words]:
        return meaning_named(text)

    def _with_likeliest_meaning(self, column: Column, neighbours: list[Column]) -> Column | None:
        candidates = list(guesses(column.heading))
        if meaning := evidence.meaning_from_neighbours(column, neighbours):
            candidates.insert(0, Guess(meaning, _SCORE_FROM_NEIGHBOURS))
        for guess in candidates:
            is_products = guess.meaning == "product" and evidence.lists_products_once_each(column, neighbours)
            if not (is_products or evidence.cells_suit(column, guess.meaning)):
                continue
            if guess.meaning == "resource" and not any(first_guess(other.heading) == "name" for other in self.every):
                # With nothing else to name the stations, the operators do.
                continue
            if guess.meaning == "time" and column.words.has("batch") and not column.words.per:
                # A "batch time" is a time per batch.
                column = replace(column, words=column.words._replace(per="batch"))
            return column.meaning_as(guess)
        return None

    def _prefer_a_rate_to_a_doubtful_time(self) -> None:
        time, rate = self.get("time"), self.get("rate")
        if time and rate and time.score < rate.score:
            self.outranked = [column for column in self.outranked if column.meaning != "time"]
            self.remove("time")

    def _take_takt_or_std_as_the_time(self) -> None:
        """Fall back on the headings "Takt" and "Std".

        With no other time, "Takt" is each station's cycle, and "Std" is a standard time and no deviation.
        """
        if self.has("takt") and not self.gives_times:
            self.change_meaning("takt", "time", is_alike=lambda rival: True)
        spread = self.get("sd")
        if not spread or not _says_std_alone(spread):
            return
        # Beside a rate alone, "CT std" has no mean to deviate from.
        has_no_mean = spread.words.has("cycle", "time") and not self.has("time", "reading", "mode", "max")
        if has_no_mean or not self.gives_times:
            self.change_meaning("sd", "time", is_alike=_says_std_alone)

    def _prefer_a_plain_time_beside_losses(self) -> None:
        """Prefer a plain time to an effective one, which has the losses in it already and would count them twice."""
        time = self.get("time")
        if not (time and is_effective_time(time) and self.has(*IN_AN_EFFECTIVE_TIME)):
            return
        for other in self.outranked:
            if other.meaning == "time" and not is_effective_time(other):
                self.outranked.remove(other)
                self.taken["time"] = [other]
                return

    @property
    def gives_times(self) -> bool:
        return self.has("time", "reading", "rate", "mode") or (self.has("min") and self.has("max"))

    @property
    def rating(self) -> float:
        """How much like a table of stations this is. A good column of times counts far more than all the rest."""
        best_of_each = [holders[0] for holders in self.taken.values() if holders]
        share_with_headings = sum(bool(column.heading) for column in self.every) / max(1, len(self.every))
        has_names = any(column.filled and not column.is_numeric for column in self.every)
        rating = add_up(min(column.score, _BEST_SCORE) for column in best_of_each)
        rating += _FOR_HEADINGS_OR_NAMES * (share_with_headings + int(has_names))
        # A wider table wins a tie, since it was split at the right delimiter.
        rating += min(len(self.every), 8) / 10
        if self.gives_times and not self.not_found:
            times = max((one for one in best_of_each if one.meaning in GIVE_TIMES), key=lambda one: one.score)
            # A row of a table that runs down has words and numbers, and so makes a poor row of times.
            across = self.table.across and times.filled
            share_of_figures = sum(map(cells.is_quantity, times.filled)) / len(times.filled) if across else 1
            return USABLE + rating + _BEST_SCORE * min(times.score, _BEST_SCORE) * share_of_figures
        # The refusal should be about the table that has a heading for times, even if its cells hold none.
        if any(map(_is_headed_as_time, self.every)):
            rating += _BEST_SCORE
        # With no times to go by, a table is taken to run down.
        return min(rating, USABLE - 1) - self.table.across

    def check(self, account: Account) -> None:
        """Ask whatever the columns leave open or in doubt."""
        self._check_all_found()
        if not self.gives_times:
            raise self._lacking_times()
        if self.has("time"):
            self.outranked = [column for column in self.outranked if column.meaning != "rate"]
        self._check_said_once()
        self._ask_of_rivals(account)
        self._check_none_is_wordy()
        self._ask_what_the_time_is_for(account)
        self._ask_whether_minutes(account)

    def _ask_whether_minutes(self, account: Account) -> None:
        """Doubt a heading such as "SAM", which stands for minutes, over numbers that look like seconds."""
        time = self.get("time")
        if time and not time.by_the_user and re.fullmatch(r"(?i)\W*(sam|smv)\W*", time.heading):
            numbers = sorted(filter(None, map(cells.plain_decimal, time.filled)))
            if numbers and numbers[len(numbers) // 2] > _MOST_USUAL_MINUTES:
                choices = (time.choice("minutes", "time (min)"), time.choice("seconds", "time (s)"))
                question = f"In what unit is {time.label} ({time.sample})?"
                account.doubt(f"{time.label} is in minutes.", question, *choices, fields=["*.time"])

    def rivals_of(self, column: Column) -> list[Column]:
        counts_twice = self.has(*IN_AN_EFFECTIVE_TIME) and not is_effective_time(column)
        return [rival for rival in super().rivals_of(column) if not (counts_twice and is_effective_time(rival))]

    def _more_answers(self, column: Column) -> list[Choice]:
        """Offer the sum of a time and the others beside it, unless its heading says that it is the whole."""
        if column.meaning != "time" or column.words.has("cycle", "total", "standard"):
            return []
        rivals = [one for one in self.rivals_of(column) if not one.words.has("total", "cycle", "standard", "ideal")]
        handling = [one for one in self.spare if _is_handling(one) and one.at not in {rival.at for rival in rivals}]
        parts = [column, *rivals, *handling]
        flags = reduce(or_, (one.flag("time") for one in parts))
        return [Choice(f"the sum of {listed(one.label for one in parts)}", flags)] if len(parts) > 1 else []

    def _ask_what_the_time_is_for(self, account: Account) -> None:
        """Doubt a plain "operation time" beside a batch or a quantity, since many systems give it for all of those."""
        time = self.get("time")
        if not time or time.words.per or time.words.has("cycle", "piece", "part", "standard") or self.has("per_cycle"):
            return
        quantities = [one for one in self.spare if one.words.has("count") and _could_be_a_base(one)]
        counts = [one for one in (*self.all_of("batch"), *quantities) if set(one.filled) - {"0", "1"}]
        per_batch = time.flag("time (per batch)")
        choices = [Choice(f"those under {one.label}", per_batch | one.flag("batch")) for one in counts]
        if self._batch_said and not self.has("changeover"):
            choices.append(Choice(f"a batch of {self._batch_said}", per_batch))
        if choices:
            account.doubt(
                f"{time.label} is for one part.",
                f"How many parts is a time under {time.label} ({time.sample}) for?",
                time.choice("one", "time (per piece)"),
                *choices,
                fields=["*.time"],
            )

    def _check_none_is_wordy(self) -> None:
        """Ask before dropping a column that matters, for having words beside its figures, as in "40 tiles a firing"."""
        outranked = {column.at for column in self.outranked}
        for column in self.spare:
            meaning = first_guess(column.heading)
            if meaning not in _DECISIVE or self.has(meaning) or column.at in outranked or column.words.unknown:
                continue
            wordy = [cell for cell in column.filled if re.match(r"[~≈<>]? ?\d", cell) and not cells.is_quantity(cell)]
            if wordy and 2 * len(wordy) >= len(column.filled):
                raise Gap(
                    f"Under {column.label}, {quoted(wordy[0])} is no plain figure. Can that column be left out?",
                    column.choice("yes", IGNORE),
                )

    def _lacking_times(self) -> Exception:
        """Return the question or the refusal for a table in which no times were found."""
        lack = f"has no column with each station's cycle time. {self._headings_found()}"
        for column in self.every:
            if column.filled and not column.is_numeric and _is_headed_as_time(column):
                odd = quoted(next(cell for cell in column.filled if not cells.is_quantity(cell)))
                return InputError(f'{lack} Under {column.label}, {odd} is no time. Write times such as "90 s".')
        numeric = [column for column in self.spare if column.is_numeric and not _numbers_the_rows(column)]
        if self.has("demand") and any("lead" in plain(column.heading) for column in numeric):
            return InputError(f"{lack} If it is a list of parts, kanbanlab size works out their cards.")
        if not numeric:
            return InputError(f"{lack} kanbanlab new -o plant.xlsx writes a blank table to fill in.")
        likeliest = sorted(numeric, key=_unlikeness_to_a_time)[:MOST_OFFERED]
        choices = [column.offered_as("time") for column in likeliest]
        if len(named := [column for column in numeric if column.words.has_only("product", "part", "ideal")]) > 1:
            words = f"{listed(column.label for column in named)} each have those of one product or station"
            choices.append(Choice(words, reduce(or_, (column.flag(TIMES) for column in named))))
        return Gap("Which column has the time for one part?", *choices, column_for="time")


def _numbers_the_rows(column: Column) -> bool:
    return column.at == 0 and column.counts_the_rows


def _is_handling(column: Column) -> bool:
    is_named_so = column.words.has("manual") or re.match(r"(un)?load", column.heading.casefold())
    return bool(is_named_so) and column.is_numeric and column.words.unit in ("s", "min", "h")


def _could_be_a_base(column: Column) -> bool:
    """Tell whether a column is such as "BOM Qty" or "Quantity (kg)"."""
    words = column.words
    ideas = ("count", "sequence", "piece", "product", "part", "work", "total")
    is_named_so = (words.has_only(*ideas) or re.match("(?i)qty|quantit", column.heading)) and not words.per
    return bool(is_named_so) and not words.unit and all(re.fullmatch(r"\d+(\.0+)?", cell) for cell in column.filled)


def is_effective_time(column: Column) -> bool:
    """Tell whether a heading says "effective" or "available", so that its times may include stops and losses."""
    return column.words.has("available") and "net" not in plain(column.heading) and not column.by_the_user


def _says_std_alone(column: Column) -> bool:
    return bool(re.search("std(?!.?dev)", plain(column.heading)))


def _is_headed_as_time(column: Column) -> bool:
    return bool(first_guess(column.heading, among=("time",)))


def _unlikeness_to_a_time(column: Column) -> tuple[bool, bool]:
    """Return a key that sorts a column with "time" or a unit first, and one such as a cost or a weight last."""
    return not (column.words.has("time") or column.words.unit), column.words.has("other")
