"""The cards to print, and the page for a manager."""

import csv
import io
import re
from html.parser import HTMLParser

import numpy as np
import pytest
import zxingcpp

from tests.support.commands import command, json_of, refusal
from tests.support.places import LINES, SHEETS

MARKUP = "<img src=x>&é"
LINE = f"""
format = 1
part = "Tür"
run = {{ length = "50 h", warmup = "5 h", replications = 3 }}
customer = {{ every = "10 min" }}
station = [{{ name = "saw", time = "5 min", cards = 2, size = 25 }}, {{ name = "{MARKUP}", time = "8 min", cards = 6 }}]
goal = {{ minimize = "stock", require = ["service_level >= 95%"] }}
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.words = [], [], []
        self.feed(path.read_text("utf-8"))
        self.text = " ".join(self.words)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.words.append(data)

    def check_self_contained(self):
        assert not {"img", "script", "link", "iframe"} & set(self.tags) and "url(" not in self.text
        assert not {"src", "href"} & {name for name, _ in self.attributes} and MARKUP in self.text


def decoded(path):
    """Draw a code's path, which is made of moves and of strokes to the right, and read it as a scanner would."""
    dark, x, y = np.zeros((100, 100), bool), 0, 0.0
    for step, first, second in re.findall(r"([Mmh])(-?\d+) ?(-?[\d.]+)?", path):
        if step == "h":
            dark[int(y), x : x + int(first)] = True
        x, y = x + int(first), y + float(second or 0)
    (code,) = zxingcpp.read_barcodes(np.where(dark, 0, 255).astype(np.uint8).repeat(4, 0).repeat(4, 1))
    return code.text


@pytest.fixture
def line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "line.toml").write_text(LINE, "utf-8")
    return path


def test_each_card_has_its_facts_in_words_and_in_its_code(line):
    assert "Wrote 9 cards for 2 loops" in command("cards", line, "saw=3").out
    page = Page(line.with_name("cards.html"))
    page.check_self_contained()
    codes = [decoded(value) for name, value in page.attributes if name == "d"]
    assert codes[1] == f"Part: Tür\nQuantity: 25\nFrom: saw\nTo: {MARKUP}\nCard: 2 of 3"
    assert codes[-1] == f"Part: Tür\nQuantity: 1\nFrom: {MARKUP}\nTo: customer\nCard: 6 of 6"
    assert len(set(codes)) == 9 and "2 of 3" in page.text


def test_a_parts_list_gets_the_cards_that_size_advises():
    loops = list(csv.DictReader(io.StringIO(command("cards", SHEETS / "parts-list.csv", "--csv").out)))
    parts = json_of("size", SHEETS / "parts-list.csv")["parts"]
    assert [int(loop["cards"]) for loop in loops] == [part["advised"] for part in parts]


def test_a_name_is_no_formula_in_the_table_of_loops(line):
    line.write_text(LINE.replace('"Tür"', '"=1+1"'), "utf-8")
    assert not any(
        cell[:1] == "=" for row in csv.reader(io.StringIO(command("cards", line, "--csv").out)) for cell in row
    )


@pytest.mark.parametrize("words", [("cards", "-o"), ("optimize", "--report"), ("compare", "saw=1", "--report")])
def test_no_page_replaces_a_file_of_another_kind(line, words):
    refusal(words[0], line, *words[1:], line, "--force")
    assert line.read_text("utf-8") == LINE


def test_cards_are_refused_where_there_are_none_or_too_many(line):
    assert "the limit is 2,000" in refusal("cards", LINES / "pumps.toml", "--set", "pack.cards=600")
    assert "is for a line or a parts list" in refusal("cards", "supply-chain")


@pytest.mark.parametrize("words", [("optimize",), ("compare", "saw=1")])
def test_the_manager_s_page_has_the_answer_the_map_the_curve_and_the_assumptions(line, words):
    out = command(words[0], line, *words[1:], "--report", "page.html").out
    page = Page(line.with_name("page.html"))
    page.check_self_contained()
    assert "svg" in page.tags and "times that never vary" in page.text.lower()
    assert re.search(r"Stock[^.]*\d", " ".join(out.split()))[0] in page.text
