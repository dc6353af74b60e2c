"""A quantity means the same wherever it is written."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import kanbanlab
from kanbanlab.errors import InputError
from kanbanlab.quantities.numbers import Notation, decimal_mark_shown, parse_amount
from kanbanlab.quantities.rates import parse_rate
from kanbanlab.quantities.shares import LOSS, MARGIN, SUCCESS, VARIATION, scale_of
from kanbanlab.quantities.units import HOUR
from kanbanlab.scenario.loading import build
from tests.support.commands import json_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SPELLINGS = {
    "s": ["s", "sec", "seconds"],
    "min": ["min", "minutes"],
    "h": ["h", "hours", "Hours"],
    "day": ["day", "days"],
    "week": ["week", "weeks"],
}


@pytest.mark.parametrize(
    "text", ["1200", "1.2 thousand", "1.2k", "100 dozen", "12 Hundred", "0.012 lakh", "0.0012 million", "1,2 tausend"]
)
def test_a_multiplier_counts(text):
    assert parse_amount(text) == 1200
    assert parse_rate(f"{text} a day") == parse_rate(f"{text}/days") == (1200, "day")


@pytest.mark.parametrize("text", ["1.2 gross", "1,200", "1e999", "two"])
def test_an_amount_that_may_be_misread_is_refused(text):
    with pytest.raises(InputError):
        parse_amount(text)


def test_other_numbers_show_which_mark_is_the_decimal_one():
    assert [decimal_mark_shown(["1.200", other]) for other in ("0,5", "0.5", "1.200.000", "7")] == [",", ".", ",", None]
    assert (Notation(",").read("1.200"), Notation(".").read("1.200"), Notation(",").read("1.200,5")) == (
        1200,
        1.2,
        1200.5,
    )


@pytest.mark.parametrize(
    ("numbers", "kind", "says_per_cent", "scale"),
    [
        ([0.5], LOSS, True, "per cent"),
        ([0.5], LOSS, False, "fraction"),
        ([0.5, 1], LOSS, False, "per cent"),
        ([0.95, 1], SUCCESS, True, "fraction"),
        ([30], VARIATION, False, "per cent"),
        ([1.5], VARIATION, False, "fraction"),
        ([1, 1.2], MARGIN, False, "multiplier"),
        ([0.1, 1.2], MARGIN, False, None),
        ([1.2, 20], MARGIN, False, None),
    ],
)
def test_a_column_of_shares_has_one_scale(numbers, kind, says_per_cent, scale):
    assert scale_of(numbers, kind, says_per_cent) == scale


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data())
def test_a_time_and_a_rate_mean_the_same_in_a_flag_a_scenario_a_sheet_and_a_parts_list(tmp_path, data):
    hours = data.draw(st.sampled_from([6, 7.5, 8, 16, 20]))
    in_hours = {"s": 1 / 3600, "min": 1 / 60, "h": 1, "day": hours, "week": 5 * hours}
    count, unit = data.draw(st.sampled_from([2, 3.5, 40])), data.draw(st.sampled_from(list(SPELLINGS)))
    time = f"{count} {data.draw(st.sampled_from(SPELLINGS[unit]))}"
    amount, parts = data.draw(st.sampled_from([("48", 48), ("1.2 thousand", 1200), ("50 dozen", 600), ("2.4k", 2400)]))
    per = data.draw(st.sampled_from(["h", "day", "week"]))
    rate = f"{amount}{data.draw(st.sampled_from(['/', ' per ', ' a ']))}{per}"
    length, parts_an_hour = count * in_hours[unit], parts / in_hours[per]
    calendar = {"hours per day": hours, "days per week": 5}

    flags = json_of("size", "--demand", rate, "--lead-time", time, "--container", 1, "--day", f"{hours} h")
    assert flags["exact"] == pytest.approx(length * parts_an_hour * 1.1)

    tables = {"calendar": {"day": f"{hours} h", "week": 5}, "station": [{"name": "a", "time": time, "cards": 1}]}
    scenario = build({"format": 1, "run": {"length": "1 h"}} | tables, "test")
    assert scenario.stations[0].time.mean == pytest.approx(length * HOUR)

    (sheet := tmp_path / "line.csv").write_text(f"Demand,{rate}\n\nStation,Cycle time\na,{time}\nb,1 s\n")
    line = kanbanlab.load(sheet, assume=calendar)
    assert line.stations[0].time.mean == pytest.approx(length * HOUR)
    assert line.demand_at(0) * HOUR == pytest.approx(parts_an_hour, rel=1e-3)

    (listed := tmp_path / "parts.csv").write_text(f"Part,Demand,Lead time,Pack qty\nbolt,{rate},{time},10\n")
    assert kanbanlab.size(listed, assume=calendar).parts[0].use_in_lead_time == pytest.approx(length * parts_an_hour)
