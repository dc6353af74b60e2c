"""Demand as a plant states it, fixed lots, and a full start."""

from itertools import groupby

import pytest

from kanbanlab.errors import InputError
from kanbanlab.evaluation.cautions import cautions
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.capacity import capacities
from kanbanlab.scenario.loading import load, vary
from kanbanlab.simulation.simpy_engine.run import Run
from tests.support.commands import json_of
from tests.support.lines import exponential, line_of, means
from tests.support.places import LINES

QUICK = {"time": "1 s", "cards": 400}
RUN = {"length": "14 days", "warmup": "7 days", "replications": 1, "rate_per": "day"}
TWO = [{"name": "A", "demand": "300/day"}, {"name": "B", "demand": "700/week"}]
SHARES = [{"name": "A", "share": 0.75}, {"name": "B", "share": 0.25}]


def heard_in(line, hours):
    run, heard = Run(line, line.design(), 1, 0), []
    run.clock.listener = heard.append
    run.advance_to(hours * 3_600_000)
    return heard


@pytest.mark.parametrize(
    ("customer", "calendar", "a_day"),
    [
        ({"demand": "960/day"}, {"day": "16 h", "week": 7}, 960),
        ({"demand": "960/day", "works": "08:00-16:00"}, {}, 960),
        ({"demand": "320 a shift"}, {"day": "16 h"}, 640),
        ({"demand": "120/h", "works": "08:00-16:00"}, {}, 960),
        ({"demand": "700/day", "days": "Mon-Fri"}, {}, 500),
        ({"demand": "700/week", "days": "Tue, Thu", "at": "9 h"}, {}, 100),
        ({"demand": "960/day", "quantity": 20}, {}, 960),
        ({"every": "900/day"}, {}, 900),
    ],
)
def test_a_demand_is_met_as_it_is_stated(customer, calendar, a_day):
    line = line_of(QUICK, run=RUN, customer=customer, calendar=calendar)
    assert means(line)["throughput"] == pytest.approx(a_day) == line.usual_demand * line.rate_unit


def test_orders_come_evenly_in_the_customers_hours():
    line = line_of(QUICK, run=RUN, customer={"demand": "4/day", "works": ["08:00-10:00", "13:00-15:00"]})
    assert [one.time / 3_600_000 for one in heard_in(line, 24) if one.what == "delivered"] == [9, 10, 14, 15]


def test_each_visit_of_a_truck_asks_for_its_part_of_every_product():
    line = line_of(QUICK, run=RUN, product=TWO, customer={"at": ["6 h", "12 h", "18 h"]})
    assert [one.amount for one in heard_in(line, 24) if one.what == "delivered"] == [100, 33, 100, 34, 100, 33]


def test_products_with_a_demand_each_are_ordered_evenly_unless_the_mix_is_random():
    line = line_of({"time": "100 s", "cards": 1}, run=RUN, product=TWO)
    assert (means(line)["service_level"], means(line)["B.throughput"]) == (1, 100)
    mixed = means(vary(line, {"customer.mix": "random"}))
    assert mixed["throughput"] == 400 and mixed["B.throughput"] == pytest.approx(100, rel=0.1)


def test_an_event_on_a_share_moves_a_stated_demand_between_products():
    line = line_of(QUICK, run=RUN, product=TWO, event=[{"changes": "B.share", "factor": 3}])
    assert [means(line)[f"{name}.throughput"] for name in "AB"] == pytest.approx([200, 200])


@pytest.mark.parametrize(
    "tables",
    [
        {"product": TWO},
        {"product": SHARES, "customer": {"demand": "400/day"}},
        {"product": SHARES, "customer": {"every": exponential("36 min"), "quantity": 10}},
        {"product": SHARES, "customer": {"every": "400/day"}},
        {"product": SHARES, "customer": {"at": ["6 h", "18 h"], "quantity": 200}},
    ],
)
@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ({"demand": "+20%"}, (360, 120)),
        ({"demand": "1200/day"}, (900, 300)),
        ({"a.demand": "+20%"}, (360, 100)),
        ({"B.demand": "50 a day"}, (300, 50)),
        ({"demand": "400/day", "calendar.day": "20 h", "calendar.week": 7}, (300, 100)),
    ],
)
def test_a_demand_can_be_set_however_the_file_states_it(tables, setting, expected):
    before = line_of(QUICK, run=RUN, **tables)
    line = vary(before, setting)
    found = [line.usual_demand * line.rate_unit * product.share for product in line.network.products]
    assert found == pytest.approx(expected)
    assert line.order_streams[0].gaps.kind == before.order_streams[0].gaps.kind


def test_a_stated_demand_can_still_be_changed_by_the_time_between_orders():
    line = vary(line_of(QUICK, run=RUN, product=TWO), {"customer.every": "-20%"})
    assert line.usual_demand * line.rate_unit == pytest.approx(500)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"customer": {"demand": 960}}, 'as in "960/day"'),
        ({"customer": {"demand": "960/day", "every": "1 min"}}, "not both"),
        ({"customer": {"every": "1 min", "cv": 1}}, "there is none"),
        ({"product": [TWO[0], {"name": "B"}]}, "each needs one"),
        ({"product": TWO, "customer": {"demand": "1/day"}}, "not both"),
        ({"customer": {"demand": "960/day", "kind": "pickups"}}, 'needs kind = "orders"'),
    ],
)
def test_a_demand_that_is_unclear_is_refused(tables, words):
    with pytest.raises(InputError, match=words):
        line_of(QUICK, **tables)


def test_a_run_is_one_lot_whatever_else_has_come_free():
    press = {
        "time": "1 min",
        "cards": 12,
        "changeover": "5 min",
        "sequence": "cycle",
        "lot": 4,
        "product": {"B": {"lot": 3}},
    }
    line = line_of(press, product=SHARES, customer={"every": "10 s", "if_short": "wait"})
    made = [one.who for one in heard_in(line, 2) if one.what == "sent"]
    runs = [(name, len(list(run))) for name, run in groupby(made)][:-1]
    assert len(runs) > 10 and set(runs) == {("s1 A", 4), ("s1 B", 3)}
    assert capacities(line, line.design())["s1"] == pytest.approx(60 / (1 + 5 * (0.75 / 4 + 0.25 / 3)))


def test_a_lot_above_the_cards_is_named_as_the_cause_of_a_jam():
    press = {"time": "1 min", "cards": 3, "sequence": "cycle", "lot": 4}
    assert "lower its lot" in Referee(line_of(press, product=SHARES, customer={"every": "5 min"})).score().jam


@pytest.mark.parametrize(("control", "stock"), [({}, [6, 6]), ({"kind": "conwip", "cards": 5}, [0, 4])])
def test_a_full_start_begins_with_every_card_on_a_full_container(control, stock):
    stations = [{"time": "1 min", "cards": 3, "size": 2}] * 2
    line = line_of(*stations, run=RUN | {"start": "full"}, customer={"every": "1 h"}, control=control)
    assert [loop.available for loop in Run(line, line.design(), 1, 0).loops] == stock


def test_a_result_that_rests_on_the_empty_start_says_so_and_the_advice_mends_it():
    (warning,) = json_of("run", LINES / "startup.toml")["warnings"]
    assert "started empty" in warning and "of A is 94.4%, but 100.0%" in warning and "run.start=full" in warning
    mended = json_of("run", LINES / "startup.toml", "--set", "run.start=full")
    assert mended["metrics"]["A.service_level"]["mean"] == 1 and not mended["warnings"]


def test_optimize_starts_full_where_an_empty_start_would_decide_and_says_so():
    assert "these runs start full" in json_of("optimize", LINES / "startup.toml", "--budget", 5)["notes"][0]


@pytest.mark.parametrize("words", [["compare", "K2=+1"], ["sweep", "K2=14,15"], ["size"]])
def test_no_command_rests_on_the_empty_start_in_silence(words):
    warnings = json_of(words[0], LINES / "startup.toml", *words[1:])["warnings"]
    assert any("started empty" in warning for warning in warnings)


def test_the_rule_that_shuts_products_out_is_named_with_a_remedy_that_works():
    line = load(LINES / "hybrid-starves.toml")
    warning = cautions(Referee(line).score())[0]
    assert 'sequence = "cycle", s0 stays with "a"' in warning and "With control.kind=kanban, all are made" in warning


def test_a_store_with_no_work_of_its_own_runs_at_the_pace_of_its_orders():
    assert means(load(LINES / "instant.toml"))["throughput"] == pytest.approx(1.5, rel=0.02)
