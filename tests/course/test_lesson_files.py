"""A teacher's own lesson, and what `check` says of it."""

from random import Random

import pytest

from kanbanlab.course.formulas import work_out
from kanbanlab.course.lesson import build_lesson
from kanbanlab.course.progress import Progress, progress_file
from kanbanlab.course.record import Record
from kanbanlab.course.steps.questions import Choice
from kanbanlab.errors import InputError
from kanbanlab.game.lessons.by_hand import ByHand
from kanbanlab.resources import shipped
from tests.support.commands import command, json_of, refusal
from tests.support.lessons import LESSONS, STORED, begun, play_through, stored

GOOD, NEWER = ((STORED / f"format-{number}" / "lesson.toml").read_text("utf-8") for number in (1, 2))


def test_check_passes_a_folder_of_lessons_and_scenarios(tmp_path):
    (tmp_path / "my lesson.toml").write_text(GOOD, "utf-16")
    (tmp_path / "line.toml").write_bytes((shipped("scenarios") / "sunroof.toml").read_bytes())
    report = json_of("check", tmp_path)
    assert report["ok"] and len(report["files"]) == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("start = 20", "start = 12", "the start already earns a star"),
        ("solution = { K = 11 }", "solution = { K = 9 }", "the solution earns no star"),
        ("solution = { K = 11 }", "solution = { K = 9 }", "K=11 meets the goal"),
        ("below = 0.99", 'below = "90%"', "which is option 3"),
        ('kind = "story"', 'kind = "operate"\nseason = "summer-rush"', 'needs "format = 2"'),
        ("solution = { K = 11 }", "solution = { K = 14 }", "not worth three stars beside K=11"),
        ("solution = { K = 11 }", "solution = { K = 99 }", "knob K needs a whole number from 1 to 24"),
        ('so" },\n]\nanswer = 2', 'so" },\n]\nanswer = 3', "option 3 is marked, but the simulation gives"),
        ("{winner.wip}", "{winner.wop}", 'Did you mean "wip"'),
        ('kind = "tune"', 'kind = "story"', 'exactly one step of kind "tune"'),
        ("hints =", "hint =", 'Did you mean "hints"'),
        ("format = 1", "format = 4", "upgrade kanbanlab"),
    ],
)
def test_check_names_the_fault(tmp_path, old, new, message):
    assert old in GOOD
    path = tmp_path / "mine.toml"
    path.write_text(GOOD.replace(old, new), "utf-8")
    answer = command("check", path)
    assert answer.code == 2 and "FAILED" in answer.out
    assert str(path) in answer.err and message in answer.err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "0.45 < run",
            "0.52 < run",
            'step 3: the claim "0.52 < run.mixer.no_card < 0.55" does not hold: run.mixer.no_c',
        ),
        ("winner.K == 4", "you.K == 4", "does not hold: you.K is 12"),
        ("winner.K == 4", "winner.K ** 4", "is not allowed in a formula"),
        ('"oven.time.mean" = "2 min"', '"mixer.time.mean" = "2 min"', "option 2 is marked, but"),
        ("[2, 3, 4]", "[2, 3, 4, 5, 6, 7]", 'answer: needs a whole number from 0 to 999,999, not "8.57"'),
        ("60 / minutes", "60 / minuts", 'Did you mean "minutes"'),
        ('knob = "K", ', "", 'a picture of kind "curve" needs "knob"'),
        ("visits = [1, 2]", "visits = [3]", "more containers at once"),
    ],
)
def test_check_names_the_fault_in_a_claim_a_calculation_or_a_picture(tmp_path, old, new, message):
    assert old in NEWER
    (tmp_path / "mine.toml").write_text(NEWER.replace(old, new), "utf-8")
    assert message in " ".join(command("check", tmp_path / "mine.toml").err.split())


@pytest.mark.parametrize("format", [1, 2])
def test_a_stored_lesson_is_proved_and_plays(format):
    assert json_of("check", STORED / f"format-{format}" / "lesson.toml")["ok"]
    play = begun(stored(format))
    play_through(play)
    assert (play.stars, play.right_answers) == (3, 2)


@pytest.mark.parametrize(("cards", "words"), [(4, "It was a tie. It takes 4"), (9, "The optimizer won. It takes 4")])
def test_a_debrief_opens_with_the_contests_outcome(cards, words):
    assert words in play_through(begun(stored(2)), design={"K": cards})


def test_figures_differ_between_plays_and_stay_the_same_on_resuming():
    lesson = LESSONS["takt-time"]
    assert len({begun(lesson).step.picture.text for _ in range(6)}) > 1
    play = begun(lesson)
    slip = play.step.mistakes[0]
    assert slip.reply in play_through(play, lambda step: step.mistakes[0].answer, until="quiz")
    again = begun(lesson)
    assert again.lesson.steps == play.lesson.steps and again.answers == play.answers and again.step.kind == "quiz"


def test_a_calculated_number_is_run_as_it_was_typed():
    document = LESSONS["takt-time"].document
    play = begun(build_lesson(document | {"step": [document["step"][2] | {"tests": "K"}]}, "one sum"))
    assert not play.shows_floor
    play.answer(2)
    # Two containers of 12 at most, for a lead time in which at least 56 are needed.
    assert play.tested.design == {"K": 2} and play.tested.metrics["service_level"].mean < 0.6


def test_an_older_editions_stars_stay_and_its_answers_are_not_taken_for_the_new_steps():
    old = Record(step=4, stars=3, finished=True, answers={2: 1, 3: 2, 6: 3})
    Progress(progress_file()).save("push-and-pull", old)
    play = begun(LESSONS["push-and-pull"])
    assert (play.at, play.answers, play.stars) == (0, {}, 3)
    play_through(play, until="tune")
    # As when the old progress is imported from another machine.
    Progress(progress_file()).save("push-and-pull", old)
    record = Progress(progress_file()).record("push-and-pull")
    assert (record.step, record.answers, record.stars, record.finished) == (3, {3: 1}, 3, True)


@pytest.mark.parametrize("withdrawal", [0, 2])
def test_no_move_by_hand_makes_or_loses_a_card(withdrawal):
    hand, rng = ByHand(3, withdrawal, [1, 2] * 10), Random(1)
    for _ in range(2000):
        hand.play(rng.randint(1, 5))
        places = [hand.free, hand.in_hand, hand.made, hand.shelf]
        assert sum(places) == 3 and min(places) >= 0 and hand.free_withdrawal + hand.delivered == withdrawal
    assert hand.is_done and hand.served == 30


def test_a_formula_is_arithmetic_and_nothing_else():
    assert work_out("up(90 * 1.1 / 11) + down(x)", lambda name: 2.5) == 11
    for formula in ("open('x')", "1 / 0", "x[0]", "1 +", "up()", "1e308 * 10", "\0"):
        with pytest.raises(InputError):
            work_out(formula, lambda name: 1)


def test_a_lesson_needs_no_tuning():
    document = {key: value for key, value in stored(2).document.items() if key not in ("solution", "stars")}
    play = begun(build_lesson(document | {"step": document["step"][:3]}, "short"))
    play_through(play, lambda step: 1 if isinstance(step, Choice) else step.answer)
    assert (play.right_answers, play.stars, play.may_see_par) == (1, 1, False)


def test_a_solution_may_turn_unlocked_knobs_only(tmp_path):
    text = (shipped("lessons") / "conwip.toml").read_text("utf-8").replace("{ W = 9 }", "{ W = 9, K = 4 }")
    (tmp_path / "mine.toml").write_text(text, "utf-8")
    assert "unlocked knobs only" in command("check", tmp_path / "mine.toml").err


def test_an_empty_folder_proves_nothing(tmp_path):
    assert "has no .toml file" in refusal("check", tmp_path)
