"""Sheets in which stations share machines or operators, keep different hours, or send work outside."""

import pytest

from kanbanlab.scenario.loading import vary
from kanbanlab.sheets.opening import open_scenario
from tests.support.commands import json_of
from tests.support.lines import means
from tests.support.places import SHEETS


@pytest.fixture
def sheet(tmp_path):
    def written(text):
        (path := tmp_path / "line.csv").write_text(text)
        return path

    return written


@pytest.mark.parametrize(
    ("name", "an_hour"),
    [
        ("half-an-operator", 3600 / 80),
        ("return-visit", 60 / 11),
        ("operators-by-name", 60 / 22),
        ("outside-process", 3),
    ],
)
def test_the_output_is_that_of_the_true_bottleneck(name, an_hour):
    assert means(open_scenario(SHEETS / f"{name}.csv"))["throughput"] == pytest.approx(an_hour, rel=0.002)


@pytest.mark.parametrize(
    ("text", "an_hour"),
    [
        ("Station,Operator,Time (min)\ncut,Ann,4\nweld,Bo,5\npack,ann,3\n", 60 / 7),
        ("Process,Operator no.,Time (min)\ncut,1,4\nweld,1,5\nbend,2,3\npack,3,3\n", 60 / 9),
        ("Station,Operator,Time (min)\ncut,yes,4\nweld,no,5\npack,yes,3\n", 60 / 5),
        ("Machine,Time (min)\nlathe,6\nmill,4\nlathe,5\n", 60 / 11),
        ("Operation,Machine,Time (min)\nturn,M1,6\nslot,M2,4\nface,M1,5\n", 60 / 11),
        ("Operation,Work center,Machines,Time (min)\nturn,lathe,2,6\nslot,mill,1,4\nface,lathe,2,5\n", 120 / 11),
        ("Process,Operators,Time (s)\na,0.5,40\nb,0.5,40\nc,0.5,40\nd,0.5,40\n", 2 * 3600 / 160),
        ("Process,Operators,Time (s)\na,0.5,40\nb,1,30\n", 3600 / 40),
        ("Process,Subcontracted,Time (h)\ncut,no,0.5\nplate,yes,48\nfit,no,0.25\n", 2),
        ("Part,Work center,Time (min)\nA,lathe,2\nA,mill,1\nA,lathe,3\nB,lathe,1\nB,mill,1\n", 60 / 3),
        ("Process,Days per week,Time (min)\npress,3,1\nweld,5,1\n", 60 * 3 / 5),
        ("Process,Hours per day,Time (min)\npress,16,2\npack,8,1.5\n", 60 / 1.5 / 2),
    ],
)
def test_other_ways_to_write_it(sheet, text, an_hour):
    assert means(open_scenario(sheet(text)))["throughput"] == pytest.approx(an_hour, rel=0.01)


def test_a_press_on_one_shift_keeps_the_cards_for_its_time_off():
    design = json_of("optimize", SHEETS / "unequal-shifts.csv")["design"]
    # The customer takes 800 parts, or 40 containers, while the press is off. The goal lets 1% of 1,200 go.
    assert 39 <= design["K1"] + design["K2"] <= 42 and design["K1"] >= 35


def test_a_demand_by_the_day_stays_when_the_day_grows(sheet):
    line = open_scenario(sheet("Demand per day,960\nShifts,2\n\nProcess,Time (s)\nweld,70\n"))
    assert means(line)["service_level"] == pytest.approx(16 * 3600 / 70 / 960, rel=0.001)
    assert means(vary(line, {"calendar.day": "24 h"}))["service_level"] == 1


def test_a_second_operator_doubles_the_output():
    (other,) = json_of("compare", SHEETS / "half-an-operator.csv", "operator.count=2")["others"]
    assert other["metrics"]["throughput"]["mean"] == pytest.approx(90)
