"""The answer comes first and fits a screen, and what it says was tried."""

import re
from textwrap import wrap

import pytest

from kanbanlab.scenario.loading import load
from tests.support.commands import command, json_of, refusal
from tests.support.places import LINES

PUMPS, PEAK = LINES / "pumps.toml", LINES / "peak.toml"
# Parts come like clockwork, and take 9 of every 10 minutes. One card serves every order, as long as nothing varies.
CLOCKWORK = """
format = 1
run = { length = "200 h", warmup = "10 h", replications = 4 }
customer = { every = "10 min" }
station = [{ name = "lathe", time = "9 min", cards = 8 }]
goal = { minimize = "stock", require = ["service_level >= 95%"] }
"""


@pytest.fixture
def clockwork(tmp_path):
    (path := tmp_path / "clockwork.toml").write_text(CLOCKWORK)
    return path


def said(*words):
    return " ".join(command(*words).out.split())


@pytest.mark.parametrize("words", [("run",), ("compare", "customer.every=-10%"), ("optimize",)])
def test_the_answer_for_twelve_stations_fits_one_screen_and_names_no_knob(words):
    out = command(words[0], PUMPS, *words[1:]).out
    lines = [part for line in out.splitlines() for part in wrap(line, 80) or [""]]
    assert len(lines) <= 24
    assert "the goal" in " ".join(lines[:5]) and not re.search(r"\bK\d", "\n".join(lines))


def test_the_answer_says_what_to_do_and_the_details_keep_the_tables(clockwork):
    assert said("optimize", clockwork).startswith("Take out 7 of 8 cards. Stock falls by")
    assert "Working" not in said("run", clockwork) and "Working" in said("run", clockwork, "--details")


def test_the_cards_that_are_said_to_hold_with_a_usual_spread_do_hold(clockwork):
    (finding,) = json_of("optimize", clockwork)["rests_on"]
    assert finding["assumed"] == "times that never vary" and not finding["holds"]
    more = finding["more_cards"]["K1"]
    assert f"with a usual spread, keep {more} more card" in said("optimize", clockwork)
    spread = 'lathe.time={dist="gamma", mean="9 min", cv=0.3}'
    assert not json_of("run", clockwork, "lathe=1", "--set", spread)["feasible"]
    assert json_of("run", clockwork, f"lathe={1 + more}", "--set", spread)["feasible"]


def test_nothing_is_doubted_where_times_vary_and_machines_never_stop():
    assert json_of("optimize", PEAK, "--budget", 40)["rests_on"] == []


def test_a_station_s_name_stands_for_its_cards():
    by_name, by_knob = json_of("run", PEAK, "Mill=9"), json_of("run", PEAK, "K2=9")
    assert by_name["design"] == {"K1": 8, "K2": 9} and by_name["metrics"] == by_knob["metrics"]
    assert json_of("optimize", PEAK, "lathe=11", "--budget", 40)["design"]["K1"] == 11
    assert "mil" in refusal("run", PEAK, "mil=9")


def test_a_setting_means_the_same_in_every_command(clockwork):
    slower = "customer.every=+100%"
    assert json_of("size", clockwork, slower)["demand"] == pytest.approx(3)
    reports = [json_of(name, clockwork, slower) for name in ("run", "optimize")]
    reports += json_of("compare", clockwork, slower)["others"]
    assert [report["metrics"]["throughput"]["mean"] for report in reports] == pytest.approx([3, 3, 3], rel=0.01)


def test_size_names_a_jam():
    assert "cannot move" in command("size", "auto-supplier", "K6=3").err


def test_a_period_s_service_counts_the_orders_of_that_period_alone(clockwork):
    rush = 'event=[{name="rush", at="20 h", until="30 h", factor=2}]'
    report = json_of("run", clockwork, "--set", rush)
    # Of 120 orders, those are served that find one of the 7 parts in stock, or one of those made in the 600 minutes.
    assert report["periods"]["rush"]["service_level"]["mean"] == pytest.approx((7 + 600 / 9) / 120, abs=2 / 120)
    assert 'add "rush.service_level >= 95%" to goal.require' in said("run", clockwork, "--set", rush)


def test_a_goal_can_ask_for_a_period():
    usual = json_of("optimize", PEAK, "--budget", 100)
    assert usual["feasible"] and usual["periods"]["peak"]["service_level"]["mean"] < 0.75
    asked = json_of("optimize", PEAK, "--budget", 100, "--set", 'goal.require=["peak.service_level >= 95%"]')
    assert asked["feasible"] and asked["periods"]["peak"]["service_level"]["mean"] >= 0.95
    assert "product or event" in refusal("run", PEAK, "--set", 'goal.require=["peek.service_level >= 95%"]')
    assert "peak.service_level" not in load(PEAK).metric_names
