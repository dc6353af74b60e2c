"""Shared resources and working hours, against Markov chains and sums done by hand."""

import json

import pytest

from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.capacity import capacities
from kanbanlab.scenario.loading import load
from kanbanlab.simulation.simpy_engine.run import Run
from tests.support.lines import line_of, means
from tests.support.places import REFERENCE

EXACT = json.loads((REFERENCE / "resources/exact.json").read_text())
OPERATOR, MINUTE = [{"name": "operator"}], 60_000
BOTH = pytest.mark.parametrize("engine", ["simpy", "compiled"])


def station(time, **more):
    return {"time": time, "cards": 4} | more


def by_the_day(*stations, **tables):
    run = {"length": "14 days", "warmup": "7 days", "replications": 1, "rate_per": "day"}
    return line_of(*stations, run=run, **tables)


def starts(line, until):
    """The minute and the station of each spell of work."""
    run, heard = Run(line, line.design(), 1, 0), []
    run.clock.listener = heard.append
    run.advance_to(until * MINUTE)
    return [(one.time / MINUTE, one.who) for one in heard if one.what == "working"]


@pytest.mark.parametrize("name", EXACT)
def test_the_reference_plants(name):
    found = means(load(REFERENCE / f"resources/{name}.toml"))
    assert {metric: found[metric] for metric in EXACT[name]} == pytest.approx(EXACT[name], rel=0.005)


def test_a_resource_is_as_busy_as_the_work_that_it_does():
    result = Referee(load(REFERENCE / "resources/one-operator.toml")).score()
    busy = result.to_json()["resources"]["operator"]["busy"]["mean"]
    assert busy == pytest.approx(EXACT["one-operator"]["throughput"] * (0.5 + 0.4), rel=0.005)


def test_the_longest_wait_goes_first_and_a_tie_goes_to_the_station_nearest_the_customer():
    line = line_of(*[station("1 min", needs="operator")] * 3, resource=OPERATOR)
    # At 1, s1 and s2 tie. At 2, s1 has waited longer than s3. At 3, s3 has waited longest.
    assert starts(line, 4) == [(1, "s2"), (2, "s1"), (3, "s3"), (4, "s2")]


@BOTH
def test_an_operator_stays_through_set_ups_and_repairs_and_a_setter_only_for_set_ups(engine):
    stops = {"uptime": "8 min", "repair": "2 min", "setup": "3 min", "size": 2}
    # A part takes 4 minutes of work, 1 of repair and 1.5 of set-up, at each of two stations.
    tended = by_the_day(*[station("4 min", needs="operator", **stops)] * 2, resource=OPERATOR)
    assert means(tended, engine=engine)["throughput"] == pytest.approx(1440 / 13, rel=0.002)
    assert capacities(tended, tended.design())["the shared operator"] == pytest.approx(1440 / 13)
    set_up = by_the_day(*[station("4 min", needs={"setup": "operator"}, **stops)] * 2, resource=OPERATOR)
    result = Referee(set_up, engine).score()
    assert result.resources["operator"]["busy"].mean == pytest.approx(
        result.metrics["throughput"].mean * 3 / 1440, rel=0.002
    )
    assert capacities(set_up, set_up.design())["the shared operator"] == pytest.approx(1440 / 3)


@BOTH
def test_work_pauses_outside_the_hours_and_goes_on_afterwards(engine):
    # 7.5 hours a day, on five days of seven, for parts that no break divides evenly.
    line = by_the_day(station("7 min", works=["22:00-02:00", "02:30-06:00"], days="Mon-Fri"))
    result = Referee(line, engine).score()
    assert result.metrics["throughput"].mean == pytest.approx(450 * 5 / 7 / 7, abs=1 / 14)
    assert result.stations["s1"]["off"].mean == pytest.approx(1 - 7.5 * 5 / 168)
    assert capacities(line, line.design())["s1"] == pytest.approx(450 * 5 / 7 / 7)


@BOTH
def test_a_station_that_goes_off_gives_its_operator_back(engine):
    # The first station is in the middle of a part when its shift ends, and the second works only after that.
    first = station("7 h", needs="operator", works="00:00-12:00", batch=100, cards=400)
    line = by_the_day(first, station("1 min", needs="operator", works="12:00-24:00"), resource=OPERATOR)
    assert means(line, engine=engine)["throughput"] == pytest.approx(100 * 12 / 7, rel=0.01)


@BOTH
def test_a_resource_works_only_its_own_hours(engine):
    line = by_the_day(station("7 min", needs="operator"), resource=[{"name": "operator", "works": "08:00-15:30"}])
    result = Referee(line, engine).score()
    assert result.metrics["throughput"].mean == pytest.approx(450 / 7, abs=1 / 14)
    assert result.resources["operator"]["busy"].mean == 1
    assert result.stations["s1"]["no_resource"].mean == pytest.approx(1 - 7.5 / 24)


@BOTH
def test_a_supplier_comes_on_its_days(engine):
    supplier = {"cards": 3, "size": 10, "at": "9 h", "days": ["Tue", "Thu"]}
    assert means(by_the_day(station("1 min"), supplier=supplier), engine=engine)["throughput"] == pytest.approx(60 / 7)


def test_a_line_that_is_off_as_the_run_ends_has_not_jammed():
    line = by_the_day(station("10 min", works="06:00-14:00", size=2), control={"kind": "conwip", "cards": 2})
    result = Referee(line).score()
    assert not result.jam and result.metrics["throughput"].mean == 48


@pytest.mark.parametrize(
    ("own", "tables", "words"),
    [
        ({"needs": "operater"}, {"resource": OPERATOR}, 'Did you mean "operator"'),
        ({"needs": "operator"}, {}, "[[resource]] table"),
        ({"works": "6-14"}, {}, "time of day"),
        ({"works": "06:00-22:00"}, {"calendar": {"day": "16 h"}}, "not within the working day, 00:00-16:00"),
        ({"days": "Sat"}, {"calendar": {"day": "8 h"}}, "a week of 5 days has no Saturday"),
        ({"days": "Someday"}, {}, "needs days such as"),
        ({"needs": "a", "works": "06:00-14:00"}, {"resource": [{"name": "a", "works": "14:00-22:00"}]}, "never meet"),
        ({}, {"supplier": {"cards": 2, "every": "1 h", "days": "Mon"}}, '"days" needs "at"'),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(own, tables, words):
    with pytest.raises(InputError) as error:
        line_of(station("1 min", **own), **tables)
    assert words in str(error.value)


def test_resources_that_repair_for_each_other_are_refused():
    stations = [station("1 min", needs={"work": one, "repair": other}) for one, other in ("ab", "ba")]
    with pytest.raises(InputError, match="repair each other's machines"):
        line_of(*stations, resource=[{"name": "a"}, {"name": "b"}])
