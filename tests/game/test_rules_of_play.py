"""The rules of play, with no screen."""

import subprocess
import sys

import pytest

from kanbanlab.course.lesson import course
from kanbanlab.course.progress import Progress, progress_file
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.contest import open_contest
from kanbanlab.game.exercises import slot_of
from kanbanlab.game.fresh_luck import face_fresh_luck, fresh_seed
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.lessons.play import LessonPlay
from kanbanlab.game.notice import Topic
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.tuning import Tuning
from kanbanlab.game.verdict import judge
from kanbanlab.scenario.loading import build, load
from kanbanlab.simulation.simpy_engine.run import Run
from tests.support.places import ROOT

LESSONS = {lesson.name: lesson for lesson in course()}
FIRST, ONE_LOOP = LESSONS["push-and-pull"], LESSONS["one-loop"]


def slot_for(playable, **rules):
    """As a newly started game would find it."""
    progress = Progress(progress_file())
    return SaveSlot(progress, "assigned", assigned=True, **rules) if rules else slot_of(progress, playable)


def tuning_of(scenario, **rules):
    tuning = Tuning(scenario, slot_for(scenario, **rules), Jobs())
    tuning.rescore()
    return tuning


def at_the_knobs(lesson, **rules):
    play = LessonPlay(lesson, slot_for(lesson, **rules), Jobs())
    play.begin()
    while play.step.kind != "tune":
        play.answer(2)
        play.next()
    return play


def try_out(tuning, **values):
    tuning.set(tuning.design | values)
    tuning.score()


def held(contest):
    contest.start(Jobs())
    return contest


def play_on(play):
    """To the closing page, with the right answers."""
    contests = []
    while play.step:
        if play.asking:
            play.answer(play.step.answer)
        if contest := play.next():
            contests.append(held(contest))
            play.close_contest(contest)
    return contests


def play_a_whole_lesson():
    play = at_the_knobs(FIRST)
    try_out(play.tuning, K1=3, K2=3)
    try_out(play.tuning, K1=2)
    (contest,) = play_on(play)
    assert contest.verdict.winner == "tie" and contest.fresh_luck.same_design
    play.next()
    record = Progress(progress_file()).record(FIRST.name)
    assert play.is_over and play.right_answers == 1 and record.finished and record.stars == 3


def test_a_whole_lesson_and_its_contest_need_no_textual():
    code = "import sys, tests.game.test_rules_of_play as t; t.play_a_whole_lesson(); print('textual' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, "False"), done.stderr


def test_the_run_on_show_is_the_referees_first_and_its_score_waits_for_its_end():
    line = load("sunroof")
    tuning = tuning_of(line)
    tuning.run()
    shown, alone = tuning.playback.run, Run(line, line.design(), line.seed, 0)
    for _ in range(50):
        tuning.playback.tick(0.1)
        tuning.catch_up()
    alone.advance_to(shown.clock.time)
    assert [one.stock.now for one in shown.loops] == [one.stock.now for one in alone.loops] and not tuning.tries.results
    while tuning.trying:
        tuning.playback.tick(0.1)
        tuning.catch_up()
    assert shown.finished
    assert shown.flow.counts["delivered"] / 19 == pytest.approx(tuning.tries.best.samples["throughput"][0])


def test_leaving_in_mid_run_keeps_the_score():
    line = load("sunroof")
    tuning = tuning_of(line)
    tuning.set(line.design(line.best_known))
    tuning.run()
    assert not slot_for(line).record.stars
    tuning.leave()
    assert slot_for(line).record.stars == 3


def test_a_lesson_resumes_with_its_tries_and_undo_goes_back_through_them():
    play = at_the_knobs(ONE_LOOP)
    for cards in (14, 12, 20):
        try_out(play.tuning, K=cards)
    again = LessonPlay(ONE_LOOP, slot_for(ONE_LOOP), Jobs())
    again.begin()
    tuning = again.tuning
    assert again.step.kind == "tune" and again.answers == {2: 2} and tuning.design == {"K": 20}
    # 12 cards are 9% over the 11 that are needed.
    assert tuning.tries.stars == 2 and tuning.tries.best.design == {"K": 12}
    for _ in range(3):
        tuning.undo()
    assert tuning.design == {"K": 14} and tuning.notice.topic is Topic.NO_EARLIER_TRY


def test_hints_lead_to_the_solution_which_forfeits_the_stars():
    play, topics = at_the_knobs(ONE_LOOP), []
    for _ in range(len(ONE_LOOP.hints) + 2):
        assert not play.tuning.tries.forfeited
        play.hint()
        topics.append(play.tuning.notice.topic)
    assert topics == [Topic.HINT] * len(ONE_LOOP.hints) + [Topic.NO_MORE_HINTS, Topic.SOLUTION]
    try_out(play.tuning, K=12)
    assert play.tuning.tries.best.feasible and not slot_for(ONE_LOOP).record.stars


def test_an_assignments_rules_hold_to_the_closing_page():
    play = at_the_knobs(ONE_LOOP, most_tries=1, locks_optimizer=True)
    tuning = play.tuning
    try_out(tuning, K=14)
    try_out(tuning, K=11)
    assert tuning.notice.topic is Topic.NO_MORE_TRIES and tuning.tries.history == [{"K": 14}]
    assert play.optimize() is None and tuning.notice.topic is Topic.OPTIMIZER_LOCKED
    tuning.ask_coach()
    assert tuning.notice.topic is Topic.COACH_OFF
    assert play_on(play) == []
    play.show_par()
    assert not play.shows_par


def test_par_is_shown_only_to_who_has_finished_and_then_earns_nothing():
    play = at_the_knobs(ONE_LOOP.model_copy(update={"steps": ONE_LOOP.steps[:3]}))
    try_out(play.tuning, K=14)
    play.show_par()
    assert not play.shows_par
    play_on(play)
    play.show_par()
    assert play.shows_par and play.tuning.stage.design == {"K": 11}
    again = at_the_knobs(ONE_LOOP)
    try_out(again.tuning, K=11)
    assert again.tuning.tries.stars == 1


def test_the_optimizers_design_stays_marked_if_the_game_dies_at_the_verdict():
    line = ONE_LOOP.played_scenario
    already_open = tuning_of(line)
    # Nothing is closed or left, as after a kill.
    shown = held(open_contest(tuning_of(line))).winner.design
    for tuning in (tuning_of(line), already_open):
        try_out(tuning, **shown)
        assert tuning.tries.worth(tuning.tries.find(shown)) == 3 and tuning.tries.stars == 0


def test_the_optimizer_gets_no_more_tries_on_the_referee_than_the_player():
    tuning = tuning_of(LESSONS["push-and-pull"].played_scenario, most_tries=2)
    contest = held(open_contest(tuning))
    assert 1 <= contest.outcomes[0].referee_tries <= 2 and len(contest.tries.history) == 1


def test_a_difference_within_the_noise_is_a_tie_and_the_headline_says_so():
    line = LESSONS["placing-cards"].played_scenario
    own = dict(zip(line.free_knobs, (4, 7, 6, 5, 3), strict=True))
    player, par, start = Referee(line).score_all([own, line.best_known, {}])
    assert player.rank != par.rank
    for verdict in (judge(player, par), judge(par, player)):
        assert verdict.winner == "tie" and "tie" in verdict.headline and "may be chance" in verdict.reason
    assert judge(start, par).winner == "optimizer"


def one_machine(goal, length="1 week"):
    """An M/M/1/K queue with equal rates, where K cards serve K / (K + 1) of the customers."""
    minute = {"dist": "exponential", "mean": "1 min"}
    document = {
        "format": 1,
        "run": {"length": length, "warmup": "1 h", "replications": 5},
        "knobs": {"K": {"start": 2, "min": 1, "max": 40}},
        "station": [{"name": "press", "time": minute, "cards": "K"}],
        "customer": {"every": minute},
        "goal": goal,
    }
    return build(document, "one machine")


def test_fresh_luck_shows_that_cutting_it_fine_misses_about_half_of_the_time():
    line = one_machine({"minimize": "cards", "require": ["service_level >= 0.8"]})
    luck = face_fresh_luck(Referee(line), {"K": 4}, {"K": 9})
    assert luck.runs == 20 and 4 <= luck.player.misses <= 16 and luck.optimizer.misses == 0
    assert f"misses the goal in {luck.player.misses} of 20 other weeks, and the optimizer's in 0" in luck.text
    poor = face_fresh_luck(Referee(line), {"K": 2}, {"K": 9})
    assert "at the edge" in luck.meaning and "at the edge" not in poor.meaning
    assert poor.player.misses == 20 and "only the optimizer's meets it" in poor.text
    assert "Both designs meet the goal in each of 20" in face_fresh_luck(Referee(line), {"K": 8}, {"K": 9}).text
    # The referee's seeds are below 2**32, and a search's are that much more.
    assert fresh_seed(line) >= 2**33


def test_with_nothing_to_miss_fresh_luck_says_who_does_better():
    line = one_machine({"maximize": "throughput", "require": ["cards <= 9"]}, "17 h")
    luck = face_fresh_luck(Referee(line), {"K": 9}, {"K": 1})
    assert luck.text == "Yours does better in 20 of 20 other runs, and the optimizer's in 0."
