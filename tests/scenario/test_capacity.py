"""Every command that speaks of a station's capacity gets the same one."""

import pytest

from tests.support.commands import command, json_of
from tests.support.places import LINES


def test_size_counts_the_changeovers_of_the_bottleneck(tmp_path):
    # 200 parts take 100 minutes, and the changeover 50.
    (path := tmp_path / "press.csv").write_text("Station,Cycle time (s),Changeover (min),Batch\npress,30,50,200\n")
    assert "80.00 parts an hour" in " ".join(command("size", path).out.split())
    assert json_of("run", path)["metrics"]["throughput"]["mean"] == pytest.approx(80, rel=0.01)


def test_a_levelled_cycle_that_keeps_up_draws_no_warning_of_capacity():
    report = json_of("run", LINES / "levelled.toml", "cell.sequence=cycle")
    assert report["metrics"]["throughput"]["mean"] == pytest.approx(50, rel=0.03)
    assert not [warning for warning in report["warnings"] if "capacity" in warning]
