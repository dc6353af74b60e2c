"""What a column's cells and its neighbours say of its meaning, where its heading alone could mislead."""

import re
from itertools import islice

from kanbanlab.quantities.units import PERIODS
from kanbanlab.sheets.stations.meanings import MEANINGS, OF_WORKING_TIME, PLACES, first_guess
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.plant_figures import FIGURES
from kanbanlab.sheets.tables.words import words_of
from kanbanlab.sheets.vocabulary import plain

# Under a vague heading such as "Capacity", a larger number is no count of machines.
_MOST_MACHINES_UNNAMED = 12
# Comparing each column with every other is slow in a wider table, which is no time study anyway.
_MOST_COLUMNS_OF_READINGS = 200
_HEADINGS_THAT_NAME_A_SHIFT = ("shift", "schicht", "turno", "shift no", "shift #")
# These say whether there is an operator, or of what kind, and not who it is.
_NO_ONES_NAME = re.compile(
    r"(?i)y|n|yes|no|x|true|false|none|manual|auto\w*|(un|semi-?)?skilled|operators?|[\d.,]+ \w.*"
)


def meaning_from_neighbours(column: Column, neighbours: list[Column]) -> str:
    """Return what a heading means only beside others, as "T1" does beside "T2" and "Min" beside "Max", if anything."""
    heading = plain(column.heading)
    if _is_one_of_several_readings(column, neighbours):
        return "reading"
    if column.words.has("machine", "machines") and not column.is_numeric and _lists_machines(column):
        return "machines"
    if _is_availability(column, neighbours):
        return "uptime"
    if "min" not in heading and "std" not in heading:
        return ""
    # "Weight std" beside "Weight mean" says nothing of the time.
    headings = {plain(other.heading) for other in neighbours if _is_about_the_time(other)}
    if "min" in heading and heading.replace("min", "max", 1) in headings:
        return "min"
    if "std" in heading and headings & {heading.replace("std", "mean"), heading.replace("std", "avg")}:
        return "sd"
    return ""


def _is_about_the_time(column: Column) -> bool:
    return (column.meaning or first_guess(column.heading)) in ("time", "max")


def _is_one_of_several_readings(column: Column, neighbours: list[Column]) -> bool:
    """Tell whether a column is one of a numbered series of times, such as "T1", "T2" and "T3"."""
    words = column.words
    if words.number is None or len(neighbours) >= _MOST_COLUMNS_OF_READINGS or words.unit in PERIODS:
        return False
    is_a_time = words.has_only("time", "cycle", "work", "reading", "actual") and set(words.unknown) <= {"t"}
    numbered = (other.words for other in neighbours if other.words.number is not None)
    alike = (other for other in numbered if (other.ideas, other.unknown, other.unit) == words[:3])
    return is_a_time and len(list(islice(alike, 2))) > 1


def _is_availability(column: Column, neighbours: list[Column]) -> bool:
    """Tell whether a column headed "A" or "Avail" is an uptime. It might also be a product, or a working time."""
    short = re.fullmatch(r"(?P<letters>ao?|av)\W*|avail(able)?\W*", plain(column.heading))
    if not short or not column.is_numeric:
        return False
    largest = max(cells.plain_decimal(cell.rstrip("% ")) or 0 for cell in column.filled)
    is_a_share = 0 < largest <= 1 or "%" in column.heading + column.filled[0]
    if any(other.words.has("repair", "mtbf") for other in neighbours):
        # Up to 24, the numbers could be hours.
        return is_a_share or 24 < largest <= 100
    return is_a_share and not short["letters"]


def lists_products_once_each(column: Column, neighbours: list[Column]) -> bool:
    """Tell whether parts that never repeat are products that share stations, as three parts on one press are."""
    if not column.filled or column.words.has("description"):
        return False
    filled = [other for other in neighbours if other.filled]
    places = [other for other in filled if first_guess(other.heading) == "name" and other.words.has(*PLACES)]
    stations_named = [len(set(place.filled)) for place in places]
    has_a_mix = any(first_guess(other.heading) in ("demand", "mix") and not other.is_all_alike for other in filled)
    return stations_named == [1] or (has_a_mix and min(stations_named, default=0) < len(column.filled))


def cells_suit(column: Column, meaning: str) -> bool:
    """Tell whether a column's cells allow a meaning that its heading points to."""
    if not column.filled:
        return False
    if MEANINGS[meaning].holds == "text":
        return _texts_suit(column, meaning)
    if not column.is_numeric:
        return meaning == "machines" and _lists_machines(column)
    if meaning in OF_WORKING_TIME:
        # Under "Shift", 1 and 2 say which shift it is.
        return column.is_all_alike or plain(column.heading) not in _HEADINGS_THAT_NAME_A_SHIFT
    if len(column.filled) > 2 and column.counts_the_rows and not column.words.unit and meaning != "quantity":
        # 1, 2, 3 are the rows' numbers, unless the heading plainly says what they count.
        return MEANINGS[meaning].holds != "time" and column.words.has("machines", "operators", "cards", "buffer")
    return _numbers_suit(column, meaning)


def machines_named(cell: str) -> list[str]:
    """Return the names in a cell such as "T1|T2|T3"."""
    return [name for name in map(str.strip, re.split("[|,;]", cell)) if name]


def _lists_machines(column: Column) -> bool:
    lists = [machines_named(cell) for cell in column.filled]
    return any(len(names) > 1 for names in lists) and all(len(name.split()) < 3 for names in lists for name in names)


def _texts_suit(column: Column, meaning: str) -> bool:
    filled = column.filled
    if meaning == "unit":
        return not column.is_numeric and all(words_of(cell).unit or cells.is_quantity(cell) for cell in filled)
    if meaning == "sequence":
        numbered = [cell for cell in filled if re.fullmatch(r"\D{0,4}\d+([.,]\d+)?([eE]\+?\d+)?", cell)]
        return 2 * len(numbered) > len(filled)
    if meaning == "resource":
        return len(set(map(str.casefold, filled))) < len(filled) and not any(map(_NO_ONES_NAME.fullmatch, filled))
    if meaning in ("product", "line") and column.words.number and column.is_numeric:
        # Under "Line 2" stand that line's figures.
        return False
    if meaning in ("product", "line"):
        # A new name in every row is that of what the station makes, or of the station itself.
        return column.has_repeats or len(filled) < column.rows or column.rows == 1
    return True


def _numbers_suit(column: Column, meaning: str) -> bool:
    durations = sum(":" in cell or cells.words_after_number(cell).unit not in ("", "%") for cell in column.filled)
    if meaning in ("scrap", "rework", "downtime") and may_count_parts(column):
        return False
    if meaning == "rating":
        is_out_of_ten = all(re.fullmatch("[1-9]|10", cell) for cell in column.filled)
        return not is_out_of_ten
    if meaning in ("buffer", "buffer_before"):
        # A value-stream map gives its stock in days, which is no room for parts.
        return 2 * durations < len(column.filled)
    if meaning in ("uptime", "downtime", "allowance"):
        return not durations
    if meaning == "mtbf" and column.words.has("uptime"):
        return bool(durations or column.words.unit)
    if meaning in ("machines", "operators") and not column.words.has("machines", "operators", "count", "parallel"):
        return _counts_and_does_not_name(column)
    if meaning in FIGURES and meaning not in ("takt", "demand"):
        return column.is_all_alike
    return True


def may_count_parts(column: Column) -> bool:
    """Tell whether a column of losses could hold counts. Under "Rejects", 3 and 12 may be parts or per cent."""
    is_called_a_share = column.words.unit == "%" or column.words.has("rate", "chance")
    is_whole = all(map(str.isdecimal, column.filled))
    return not is_called_a_share and is_whole and any(cell.strip("0") for cell in column.filled)


def _counts_and_does_not_name(column: Column) -> bool:
    """Tell "No. of machine" and "Capacity", which count, from "Machine no." or an "Operator" that runs 1, 2, 3."""
    if re.match(r"(no|nr|num|number|n|#)(\b|_|\s)", plain(column.heading)):
        return True
    values = [int(cell) for cell in column.filled if re.fullmatch(r"[0-9]{1,4}", cell)]
    rises = values == sorted(values) and len(set(values)) >= min(3, len(values))
    is_each_number_once = len(values) > 2 and sorted(values) == list(range(1, len(values) + 1))
    looks_like_names = column.words.has("number") or rises or is_each_number_once
    return not looks_like_names and max(values, default=1) <= _MOST_MACHINES_UNNAMED
