"""CSV and its kin: from bytes in any common code page to the grids that they may stand for."""

import codecs
import csv
import io
import re

from kanbanlab.errors import InputError
from kanbanlab.scenario.reading import decoded, looks_western, unicode_encoding
from kanbanlab.sentences import quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Grid, grid_of
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.questions import Choice, Gap
from kanbanlab.sheets.vocabulary import known_letters

# What Excel and its peers save in, by the language of the machine. Of equal fits, the first is taken.
_CODE_PAGES = (
    *("cp1252", "cp1251", "cp932", "gb18030", "cp950", "cp949", "cp1250", "cp1254", "cp1253", "cp1255"),
    *("cp1256", "cp1257", "cp874", "cp866", "koi8_r", "euc_jp", "cp850", "mac_roman"),
)
_MOST_PAGES_OFFERED = 3
_EAST_ASIAN = ("gb18030", "cp950", "cp932", "cp949")
# The characters at the start of a file from which its code page and its delimiter are judged.
_SAMPLE = 20_000
# With over this many good UTF-8 letters for each bad byte, a file is damaged UTF-8 and in no other code page.
_GOOD_LETTERS_FOR_A_BAD_BYTE = 4


def decode(data: bytes, encoding: str | None, account: Account) -> str:
    """Return a file's text: in the code page that the user names, or else as Unicode, or else by a stated guess."""
    if encoding:
        try:
            text = decoded(data, codecs.lookup(encoding).name)
        except (LookupError, ValueError):
            raise InputError(
                f'--encoding: "{encoding}" is no known code page. One looks like cp1251 or shift_jis.'
            ) from None
        if text is None:
            raise InputError(f"is not text in the code page {encoding}")
        return text.removeprefix("\ufeff")
    if (text := decoded(data, unicode_encoding(data))) is not None:
        return text
    if not (page := _code_page(data)) or (text := decoded(data, page)) is None:
        failure = InputError("is not text in any common code page. Save it as UTF-8.")
        pages = [page for page in _CODE_PAGES if b"\0" not in data and decoded(data, page)][:_MOST_PAGES_OFFERED]
        choices = (Choice(page, SheetOptions(encoding=page)) for page in pages)
        question = "The file mixes code pages, so some letters will look wrong. In which should it be read?"
        raise Gap(question, *choices, failure=failure) if pages else failure
    if example := re.search(r"[^,;\t\n|]{0,20}[^\0-\x7f][^,;\t\n|]{0,20}", text):
        others = "".join(f" For {quoted(words)}, add --encoding {name}." for words, name in _rivals(example[0], page))
        hint = others or " If that looks wrong, name the code page with --encoding."
        account.assume(f"The file is in the code page {page}, in which it has {quoted(example[0])}.{hint}")
    return text


def _rivals(example: str, page: str) -> list[tuple[str, str]]:
    """Return how a text reads in the other code pages of East Asia, which a few words cannot tell apart."""
    pages = [other for other in _EAST_ASIAN if other != page] if page in _EAST_ASIAN else []
    readings = ((decoded(example.encode(page, "replace"), other), other) for other in pages)
    return [(words, other) for words, other in readings if words and words.isprintable()]


def _code_page(data: bytes) -> str | None:
    """Guess the code page. A short file gives statistics little to go on, so words that we know count first."""
    if unicode_encoding(data) != "utf-8" or _is_damaged_utf8(data):
        return None
    texts = {page: text for page in _CODE_PAGES if (text := decoded(data, page)) is not None}
    known = {page: known_letters(text[:_SAMPLE]) for page, text in texts.items()}
    if max(known.values(), default=0) >= 2:
        return max(known, key=known.__getitem__)
    if "cp1252" in texts and looks_western(data):
        return "cp1252"
    from charset_normalizer import from_bytes

    # Its statistics are of prose, so it is shown the words alone.
    words = b" ".join(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", data[:_SAMPLE]))
    best = from_bytes(words, cp_isolation=list(texts), threshold=0.5).best() if texts else None
    return codecs.lookup(best.encoding).name if best else next(iter(texts), None)


def _is_damaged_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    good_letters = len(re.findall("[^\0-\x7f\ufffd]", text))
    return good_letters > _GOOD_LETTERS_FOR_A_BAD_BYTE * text.count("\ufffd")


def grids(text: str) -> list[Grid]:
    """Return a grid for each delimiter that the text may have. The right one is that in which a table is found."""
    return [_split(*way) for way in ways_to_split(text)]


def ways_to_split(text: str) -> list[tuple[str, str]]:
    """Return the table's text with each delimiter that it may have."""
    # Excel's own hint, on the first line.
    if hint := re.match(r'"?sep=(.)"? *\n', text, re.IGNORECASE):
        return [(text[hint.end() - 1 :], hint[1])]
    return [(text, delimiter) for delimiter in "\t;,|" if delimiter in text[:_SAMPLE]] or [(text, ",")]


def _split(text: str, delimiter: str) -> Grid:
    """Split a text into a grid. With tabs or bars, numbers with decimal commas mark it as if it had semicolons."""
    without_dates = re.sub(r"\d+\.\d+\.\d+", "", text[:_SAMPLE])
    decimal_marks = set(re.findall(r"\d([.,])\d\d?(?![\d.,])", without_dates))
    style = ";" if delimiter in "\t|" and decimal_marks == {","} else delimiter
    try:
        return grid_of(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " "), style)
    except InputError:
        raise
    except (csv.Error, ValueError) as error:
        raise InputError(f"is not valid CSV: {error}") from None
