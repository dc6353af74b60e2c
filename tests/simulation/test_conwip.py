"""Under CONWIP a job is in the line from the moment that a card lets it in (Hopp and Spearman, Factory Physics)."""

import pytest

from kanbanlab.coach.diagnosis import diagnosis
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.floor.playback import Playback
from kanbanlab.scenario.loading import load
from tests.support.lines import CASES, exponential, line_of, means


@pytest.mark.parametrize("cards", [1, 4, 8, 30])
def test_four_like_stations_give_the_practical_worst_case(cards):
    result = Referee(load(CASES / "conwip-four-stations.toml"), "compiled").score({"W": cards})
    assert result.metrics["wip"].mean == result.metrics["stock"].mean == pytest.approx(cards)
    assert result.metrics["lead_time"].mean == pytest.approx(2 * (cards + 3), rel=0.01)
    assert sum(own["stock"].mean for own in result.loops.values()) == pytest.approx(cards)
    # By symmetry each station has a quarter of the jobs, and is working on one for W / (W + 3) of the time.
    assert result.loops["before a"]["waiting"].mean == pytest.approx(cards / 4 - cards / (cards + 3), rel=0.05)


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_a_card_with_no_material_holds_no_job(engine):
    # Four parts come each hour, and three get cards. They leave after 10, 20, 30 and 40 minutes, and the last
    # of them is a supply until the first has left.
    supplier = {"cards": 1, "size": 4, "every": "1 h"}
    line = line_of({"time": "10 min"}, supplier=supplier, control={"kind": "conwip", "cards": 3}, length="10 h")
    found = means(line, engine=engine)
    assert found["throughput"] == 4
    assert found["lead_time"] * 60 == pytest.approx((10 + 20 + 30 + 30) / 4)
    assert (found["wip"], found["supplies"], found["stock"]) == pytest.approx((90 / 60, 10 / 60, 100 / 60))


def test_a_scrapped_job_frees_its_card_at_once():
    # All scrap is at the last station, so a scrapped job stays as long as a good one.
    stations = [{"time": exponential("1 min")}, {"time": exponential("1 min"), "scrap": 0.2}]
    found = means(line_of(*stations, control={"kind": "conwip", "cards": 6}))
    assert found["wip"] == pytest.approx(6)
    assert found["throughput"] / 0.8 * found["lead_time"] == pytest.approx(6, rel=0.005)


def test_the_coach_sees_the_queue_before_a_slow_first_station():
    line = line_of({"time": "2 min"}, {"time": "1 min"}, control={"kind": "conwip", "cards": 6})
    assert diagnosis(Referee(line).score()).endswith("Most stock sat idle before s1 (4.5).")


def test_the_floor_counts_the_same_stock():
    playback = Playback(load(CASES / "conwip-four-stations.toml"), {"W": 8})
    for _ in range(50):
        playback.step()
    assert {stock for _, stock in playback.curve} == {8}
