"""The model against exact answers: Markov chains, queueing formulas and sums done by hand."""

import json
import math

import pytest

from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from tests.support.lines import exponential, line_of, means
from tests.support.places import REFERENCE

EXACT = json.loads((REFERENCE / "exact.json").read_text())
EXACT |= {f"plants/{name}": own for name, own in json.loads((REFERENCE / "plants/exact.json").read_text()).items()}


@pytest.mark.parametrize("name", EXACT)
def test_reference_lines_meet_their_markov_chains(name):
    found = means(load(REFERENCE / f"{name}.toml"))
    assert {metric: found[metric] for metric in EXACT[name]} == pytest.approx(EXACT[name], rel=0.015)


def penny_fab(times, cards, machines=(1, 1, 1, 1), length="20000 h"):
    stations = [{"time": time, "machines": count} for time, count in zip(times, machines, strict=True)]
    return line_of(*stations, length=length, warmup="200 h", control={"kind": "conwip", "cards": cards})


@pytest.mark.parametrize("cards", range(1, 8))
def test_penny_fab_one_follows_the_best_case(cards):
    found = means(penny_fab(["2 h"] * 4, cards))
    assert found["throughput"] == pytest.approx(min(cards / 8, 0.5), rel=1e-3)
    assert found["wip"] == pytest.approx(cards)
    assert found["lead_time"] == pytest.approx(max(8, 2 * cards))


@pytest.mark.parametrize("cards", [1, 3, 6, 12])
def test_penny_fab_one_with_exponential_times(cards):
    found = means(penny_fab([exponential("2 h")] * 4, cards, length="100000 h"))
    assert found["throughput"] == pytest.approx(0.5 * cards / (cards + 3), rel=0.01)


def test_penny_fab_two_has_a_critical_wip_of_eight():
    def throughput(cards):
        return means(penny_fab(["2 h", "5 h", "10 h", "3 h"], cards, (1, 2, 6, 2)))["throughput"]

    assert [throughput(cards) for cards in (7, 8, 20)] == pytest.approx([0.35, 0.4, 0.4], rel=0.01)


def test_orders_that_wait_follow_the_base_stock_formulas():
    cards, load_factor = 3, 0.7
    customer = {"every": exponential("1 min"), "if_short": "wait"}
    line = line_of({"time": exponential("0.7 min"), "cards": cards}, customer=customer, length="5000 h")
    found = means(line)
    assert found["service_level"] == pytest.approx(1 - load_factor**cards, rel=0.01)
    assert found["backlog"] == pytest.approx(load_factor ** (cards + 1) / (1 - load_factor), rel=0.04)


def test_a_due_date_counts_orders_filled_in_time():
    # An order waits for the one placed `cards` before it, whose time in an M/M/1 queue is exponential.
    customer = {"every": exponential("1 min"), "if_short": "wait", "due": "2 min"}
    line = line_of({"time": exponential("0.7 min"), "cards": 2}, customer=customer, length="5000 h")
    assert means(line)["service_level"] == pytest.approx(1 - 0.7**2 * math.exp(-(1 / 0.7 - 1) * 2), rel=0.01)


def test_a_supplier_brings_one_container_for_each_card_and_lead_time():
    line = line_of({"time": "1 s", "cards": 1}, supplier={"cards": 2, "size": 3, "pack": 5, "delay": "1 h"})
    assert means(line)["throughput"] == pytest.approx(2 * 3 * 5, rel=1e-2)


def test_orders_are_served_whole_or_not_at_all():
    # Two parts are made between orders, so every other order for three finds too few.
    line = line_of({"time": "1 min", "cards": 3}, customer={"every": "2 min", "quantity": 3})
    assert means(line)["service_level"] == pytest.approx(0.5, abs=1e-3)


def test_a_setup_is_paid_once_for_each_container():
    line = line_of({"time": "1 min", "setup": "5 min", "cards": 1, "size": 10})
    result = Referee(line).score()
    assert result.metrics["throughput"].mean == pytest.approx(40)
    assert result.stations["s1"]["setup"].mean == pytest.approx(1 / 3)


def test_uptime_counts_working_time_only():
    station = {"time": "1 min", "cards": 5, "uptime": "10 min", "repair": "1 min"}
    shares = Referee(line_of(station, customer={"every": "4 min"})).score().stations["s1"]
    assert (shares["working"].mean, shares["down"].mean) == pytest.approx((0.25, 0.025), rel=1e-2)


@pytest.mark.parametrize(("release", "minutes_per_container"), [("opened", 12), ("emptied", 16)])
def test_a_card_that_stays_until_the_last_part_comes_back_later(release, minutes_per_container):
    # One card: 3 minutes to fill, 9 of delay and, if it stays on, two more starts of 2 minutes each.
    first = {"time": "1 min", "cards": 1, "size": 3, "delay": "9 min", "release": release}
    found = means(line_of(first, {"time": "2 min", "cards": 1}))
    assert found["throughput"] == pytest.approx(3 * 60 / minutes_per_container, rel=1e-3)


@pytest.mark.parametrize(("cards", "per_hour"), [(1, 12), (3, 36), (6, 60)])
def test_withdrawal_cards_limit_what_is_in_transit(cards, per_hour):
    first = {"time": "1 min", "cards": 2, "withdrawal": {"cards": cards, "travel": "5 min"}}
    assert means(line_of(first, {"time": "1 min", "cards": 1}))["throughput"] == pytest.approx(per_hour, rel=1e-3)


def test_a_delay_runs_on_through_the_night():
    # An hour's work and 10 hours of drying: past closing on an 8-hour day, and ready by the morning.
    line = line_of({"time": "1 h", "cards": 1, "delay": "10 h"}, calendar={"day": "8 h"}, length="800 h")
    assert means(line)["throughput"] == pytest.approx(1 / 8)


def test_push_floods_a_line_that_pull_caps():
    stations = ({"time": "1 min", "cards": 2}, {"time": "2 min", "cards": 1})
    pulled = means(line_of(*stations, length="10 h", warmup="0 h"))
    pushed = means(line_of(*stations, length="10 h", warmup="0 h", control={"kind": "push"}))
    assert pushed["throughput"] == pulled["throughput"]
    assert pulled["wip"] <= 3
    assert pushed["wip"] == pytest.approx(600 / 2 / 2, rel=0.02)


def test_a_cart_limits_what_spiders_can_bring():
    spiders = {"count": 1, "cart": 10, "bin_at_line": "30 s", "bin_in_supermarket": "30 s"}
    spiders |= dict.fromkeys(("walk_to_line", "walk_per_station", "walk_back", "walk_in_supermarket"), "2 min")
    bins = [{"name": "c", "station": "s1", "cards": 20, "size": 5}]
    found = means(line_of({"time": "10 s", "cards": 1}, component=bins, spiders=spiders))
    # Eight minutes' walk and two bins at a minute each bring 10 pieces.
    assert found["tour_time"] == pytest.approx(10 / 60)
    assert found["throughput"] == pytest.approx(60, rel=1e-2)
    assert found["parts_shortage"] == pytest.approx(5 / 6, rel=1e-2)


def test_improvements_shorten_set_ups_and_repairs():
    station = {"time": "1 min", "cards": 2, "size": 10, "setup": "20 min", "uptime": "10 min", "repair": "8 min"}
    bought = [
        {"name": "tooling", "station": "S1", "shortens": "setup", "by": "50%", "level": "L", "price": 7},
        {"name": "spares", "station": "s1", "shortens": "repair", "by": 0.25, "level": 1, "price": 3},
    ]
    line = line_of(station, improvement=bought, knobs={"L": {"start": 0, "min": 0, "max": 3}})
    for level, setup in ((0, 20), (2, 5)):
        found = means(line, {"L": level})
        assert found["throughput"] == pytest.approx(60 * 10 / (10 + setup + 6), rel=0.001)
        assert found["spent"] == 7 * level + 3
