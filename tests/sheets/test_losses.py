"""Scrap, rework and stops, against sums done by hand."""

import pytest

import kanbanlab
from kanbanlab.quantities.units import MINUTE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def press(tmp_path):
    def reading(headings, cells):
        (path := tmp_path / "line.csv").write_text(f"Station,Cycle time (s),{headings}\npress,30,{cells}\n")
        return kanbanlab.load(path).stations[0]

    return reading


def test_oee_holds_both_the_scrap_and_the_rework(press):
    # 72% is an availability of 90% times a first-pass yield of 80%.
    station = press("OEE,Scrap,Rework,MTTR (min)", "72%,5%,15%,10")
    assert (station.scrap, station.rework, station.uptime.mean) == pytest.approx((0.05, 0.15, 90 * MINUTE))


def test_the_repair_time_follows_from_the_uptime_and_the_time_between_failures(press):
    # 80 ÷ (80 + 20) is 80%.
    assert press("Uptime,MTBF (min)", "80%,80").repair.mean == pytest.approx(20 * MINUTE)


def test_a_part_has_to_pass_every_task_of_its_station(tmp_path):
    rows = ["Station,Task,Task time (s),Scrap", "press,load,10,10%", "press,form,20,20%", "pack,box,5,0%"]
    (path := tmp_path / "line.csv").write_text("\n".join(rows))
    assert kanbanlab.load(path).stations[0].scrap == pytest.approx(1 - 0.9 * 0.8)
