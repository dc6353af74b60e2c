"""A delay runs on the wall's clock. Whatever adds it to a working time has to count only its working hours."""

import pytest

from kanbanlab.evaluation.limits import raw_process_time
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from kanbanlab.sizing.line import Sizer
from tests.support.lines import CASES, exponential, line_of, means

EIGHT_HOURS = {"day": "8 h"}


def test_ten_days_of_demand_size_the_suppliers_loop():
    # 100 a day for 10 days, and 10% more, in containers of 50.
    line = load(CASES / "ten-day-supplier.toml")
    assert Sizer(line, line.design()).by_toyota(0.1).loops[-1].cards == 22


def test_a_delay_is_counted_from_the_suppliers_visit():
    # Cards are collected at closing time, and their containers are there when the next day opens.
    supplier = {"cards": 5, "at": "8 h", "delay": "12 h"}
    line = line_of({"time": "1 min", "cards": 1}, supplier=supplier, calendar=EIGHT_HOURS)
    assert Sizer(line, line.design()).lead_time(line.loops[-1]) / line.rate_unit == pytest.approx(8)


@pytest.mark.parametrize("delay", ["1 h", "10 h", "20 h", "3 days", "80 h"])
def test_the_raw_process_time_is_the_lead_time_of_parts_that_never_queue(delay):
    line = line_of(
        {"time": "7 s", "delay": delay},
        calendar=EIGHT_HOURS,
        control={"kind": "push"},
        length="80 h",
        warmup="40 h",
        replications=1,
    )
    assert raw_process_time(line) == pytest.approx(means(line)["lead_time"], rel=0.005)


def test_a_varying_delay():
    # One card, so that no container waits for another, and so long a time that each is sent at any hour.
    station = {"time": exponential("100 h"), "delay": exponential("10 h"), "cards": 1}
    line = line_of(station, calendar=EIGHT_HOURS, length="400000 h", replications=10)
    waiting = Referee(line, "compiled").score()
    in_delay = waiting.loops["s1"]["waiting"].mean / waiting.metrics["throughput"].mean
    assert raw_process_time(line) - 100 == pytest.approx(in_delay, rel=0.03)


def test_a_standstill_blames_the_station_that_takes_most_working_time():
    stations = {"time": "1 s", "delay": "30 h", "cards": 1}, {"time": "20 h", "cards": 1}
    line = line_of(*stations, calendar=EIGHT_HOURS, length="5 h", warmup="0 s")
    assert '"s2" takes longest' in Referee(line).score().jam
