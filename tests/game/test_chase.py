"""The chase, the medal and what people type."""

import re

import pytest

from kanbanlab.course.progress import Progress, progress_file, read_saved
from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.chase import by_formula
from kanbanlab.game.contest import open_contest
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.typed_number import whole_number
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.core.trial_log import TrialLog
from tests.support.lessons import LESSONS, begun

FIRST = LESSONS["push-and-pull"]


def after_tries(*designs, lesson=FIRST):
    tuning = begun(lesson).tuning
    for design in designs:
        tuning.set(tuning.design | dict(zip(tuning.scenario.free_knobs, design, strict=True)))
        tuning.score()
    return tuning


def chased(tuning):
    contest = open_contest(tuning)
    contest.start(Jobs())
    return contest


def test_the_counter_is_the_designs_that_were_simulated_and_each_figure_is_the_referees(monkeypatch):
    simulated, evaluate = {}, TrialLog.evaluate

    def spy(log, points, replications):
        simulated.update(dict.fromkeys(tuple(log.problem.space.design(point).values()) for point in points))
        return evaluate(log, points, replications)

    monkeypatch.setattr(TrialLog, "evaluate", spy)
    contest = chased(after_tries((3, 3), (2, 3)))
    (lane,), referee = contest.chase.lanes, Referee(contest.scenario)
    assert contest.chase.designs == len(simulated)
    for designs, best, _ in lane.milestones:
        if best:
            assert tuple(best.design.values()) in list(simulated)[:designs]
            assert best.rank == referee.score(best.design).rank
    needed = int(re.fullmatch(r"It needed (\d+) designs to catch your 2\.", contest.story)[1])
    assert needed > list(simulated).index((2, 3))
    assert Progress(progress_file()).record(FIRST.name).held_off == needed


def test_being_watched_does_not_change_the_search():
    contest = chased(after_tries((8, 8)))
    (alone,) = Lineup(Referee(contest.scenario), ["auto"], seed=1).run()
    assert (alone.winner.design, alone.designs) == (contest.winner.design, contest.outcomes[0].designs)


def test_the_chase_is_shown_at_a_pace_and_then_says_what_the_optimizer_saw():
    tuning = after_tries((8, 3))
    assert not tuning.shows_par
    contest, seen = chased(tuning), []
    while not contest.is_over:
        contest.tick(0.125)
        seen.append(contest.leader)
    ranks = [leader.rank for leader in seen if leader]
    assert len(seen) > 16 and ranks == sorted(ranks, reverse=True) and len(set(ranks)) > 2
    assert contest.story.startswith("It passed you at design") and tuning.shows_par
    saved = contest.player.loops["cut"]["stock"].mean - contest.winner.loops["cut"]["stock"].mean
    assert contest.explanation == f"It keeps {saved:.1f} less stock after cut, where you never ran out."
    assert 5.5 < saved < 6.5


def test_a_design_copied_from_the_middle_of_a_chase_wins_nothing():
    tuning = after_tries((8, 8))
    contest = chased(tuning)
    while not (contest.leader and tuning.tries.worth(contest.leader)):
        contest.tick(0.125)
    tuning.set(contest.leader.design)
    tuning.score()
    assert tuning.tries.stars == 0


def test_the_formula_goes_first_only_where_there_is_a_demand():
    # 120 an hour, for a trip of 45 minutes and half a minute until the next customer, is 91. With 10% more: 100.1.
    assert by_formula(LESSONS["one-loop"].played_scenario, {"K": 20}).design == {"K": 11}
    assert by_formula(FIRST.played_scenario, {"K1": 8, "K2": 8}) is None


@pytest.mark.parametrize("advice", ["none", "hint", "coach", "optimizer", "a sixth try"])
def test_a_medal_needs_three_stars_in_five_tries_with_no_advice(advice):
    play = begun(FIRST)
    for cards in range(3, 8 if advice == "a sixth try" else 7):
        play.tuning.set({"K1": cards, "K2": 3})
        play.tuning.score()
    {"hint": play.hint, "coach": play.tuning.ask_coach, "optimizer": lambda: chased(play.tuning)}.get(advice, list)()
    # Closing the game in between forgets nothing.
    after_tries((2, 3))
    assert read_saved(progress_file()).lessons[FIRST.name].medal == (advice == "none")


@pytest.mark.parametrize(
    ("typed", "unit", "number"),
    [
        ("6", "", 6),
        ("6.0", "cards", 6),
        ("6,0 cards", "cards", 6),
        ("1,200", "", 1200),
        ("49 min", "minutes", 49),
        ("1,5 min", "seconds", 90),
        ("0.75h", "minutes", 45),
        ("14 days", "weeks", 2),
        ("49 Minuten", "minutes", 49),
    ],
)
def test_a_number_is_read_as_people_type_it(typed, unit, number):
    assert whole_number(typed, unit) == number


@pytest.mark.parametrize("typed", ["5.39", "0,83", "0,830", "1.2.3", "3/4", "2+3", "1e3", "50 s"])
def test_what_is_no_whole_number_is_never_taken_for_another(typed):
    with pytest.raises(InputError, match=re.escape(typed)):
        whole_number(typed, "minutes")
