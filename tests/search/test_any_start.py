"""`optimize` finds the good region of a plant with triggers, and its winner holds on fresh luck."""

import pytest

from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from kanbanlab.search.advice.optimizing import optimize
from tests.support.places import LINES


def on_fresh_luck(result, metric, runs):
    referee = Referee(result.scenario, "compiled")
    return referee.sample(referee.rows([result.design]), 424_242, range(runs))[metric].mean()


@pytest.mark.parametrize("changes", [{}, {"mould.cards": 2, "mould.trigger": 1}])
def test_short_runs_with_few_cards_are_found_from_long_runs_and_from_nothing(changes):
    # Cards of 15, 19 and 26 with triggers of 1 meet the goal with a stock of 322. The start's own valley ends at 700.
    winner = optimize(load(LINES / "triggers.toml", changes)).winner
    assert winner.feasible and winner.objective <= 322 * 1.02


def test_a_card_that_the_referee_hardly_misses_stays_if_the_goal_needs_it():
    # With 10 cards in the last loop, the referee's five runs meet 99.9%, but the long-run service is 99.875%.
    winner = optimize(load(LINES / "narrow-goal.toml")).winner
    assert winner.feasible and on_fresh_luck(winner, "service_level", 150) >= 0.999
