"""A report shows figures in units that can be compared, and users' text as text."""

import re

from tests.support.commands import command
from tests.support.places import LINES

THIRD_SHIFT = LINES / "third-shift.toml"


def test_a_longer_working_day_does_not_shorten_the_lead_time():
    change = "calendar.day=24 h"
    (row,) = [row for row in command("compare", THIRD_SHIFT, change).out.splitlines() if row.startswith("lead time")]
    base, other = map(float, re.findall(r"\d+\.\d+", row)[:2])
    assert base == other == 95
    sweep = command("sweep", THIRD_SHIFT, "calendar.day=16h,24h", "--metric", "lead_time").out
    assert re.findall(r"^\d+h +([\d.]+) s", sweep, re.MULTILINE) == ["95.00", "95.00"]


def test_an_escape_in_a_parts_name_never_reaches_the_terminal(tmp_path):
    (path := tmp_path / "parts.csv").write_text("Part,Daily usage,Lead time (days),Pack qty\n\x1b[2Jbolt,100,4,50\n")
    for flags in ([], ["--csv"], ["--json"]):
        answer = command("size", path, *flags)
        assert "bolt" in answer.out and "\x1b" not in answer.out + answer.err
