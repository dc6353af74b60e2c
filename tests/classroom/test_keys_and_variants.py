"""Assignments with no answers in them, a line for each student, and mended words."""

import json
import math
import re
import shutil
from pathlib import Path

import pytest

from kanbanlab.classroom import assigning
from kanbanlab.classroom.assignment import fingerprint, read_assignment
from kanbanlab.classroom.submission import hand_in
from kanbanlab.course.lesson import build_lesson, course
from kanbanlab.course.progress import Progress, progress_file
from kanbanlab.course.record import Decision, Record
from kanbanlab.course.season import load_season, season_names
from kanbanlab.course.steps.questions import Question
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.seasons.managed import replay
from kanbanlab.game.seasons.money import stars_for
from kanbanlab.game.seasons.rivals import cash_of_rivals
from tests.support.classes import LESSON, assign, put, work
from tests.support.commands import command, json_of, refusal
from tests.support.places import STORED
from tests.support.player import in_event_loop, playing

# A new key of a lesson belongs here only if it gives no answer away. Otherwise, add it to classroom/sealing.py.
HARMLESS = {
    "lesson": "format title chapter order about scenario set start unlocked stars method chart step edition main_path",
    "step": "kind text design set options metric versus picture revisit unit find cards withdrawal visits season",
    "option": "text below at",
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def key_of(monkeypatch):
    """A lesson as a key holds it. Its predictions are proved elsewhere."""
    monkeypatch.setattr(assigning, "_check_predictions", lambda lesson, referee: None)

    def key_of(lesson):
        # A lesson with a season cannot be assigned by itself, so it loses that step.
        steps = [step for step in lesson.document["step"] if step["kind"] != "operate"]
        return assigning.draft_exercise(build_lesson(lesson.document | {"step": steps}, lesson.name), 1, Referee, True)

    return key_of


@pytest.mark.parametrize("lesson", course(), ids=lambda lesson: lesson.name)
def test_no_shipped_lesson_leaks_an_answer(lesson, key_of):
    lesson, sealed = (key := key_of(lesson)).playable(1), key.sealed()
    assert set(sealed.document) <= set(HARMLESS["lesson"].split()) and not sealed.par
    assert "best_known" not in json.dumps(sealed.document, default=str)
    for step, written in zip(sealed.document["step"], lesson.steps, strict=True):
        assert set(step) - {"why"} <= set(HARMLESS["step"].split())
        assert not isinstance(written, Question) or (
            "why" not in step and step.get("picture", {}).get("kind") in (None, "text")
        )
        assert written.kind != "debrief" or step["text"] != written.text
        for option in step.get("options", ()):
            assert isinstance(option, str) or set(option) <= set(HARMLESS["option"].split())
    played = sealed.playable(1, sealed=True)
    assert played.questions.keys() == lesson.questions.keys() and played.played_scenario.best_known is None


@pytest.mark.parametrize("lesson", course(), ids=lambda lesson: lesson.name)
def test_no_other_step_holds_an_answer_or_the_solution(lesson, key_of):
    lesson, sealed = (key := key_of(lesson)).playable(1), key.sealed()
    steps, solution = sealed.document["step"], lesson.whole_scenario.design(lesson.start | lesson.solution)
    for number, question in lesson.questions.items():
        if question.kind in ("quiz", "calculate"):
            others = sealed.document | {"step": steps[: number - 1] + steps[number:]}
            words = " ".join(json.dumps(others, ensure_ascii=False, default=str).replace("\\n", " ").split())
            assert not re.search(rf"\b{re.escape(question.answer_text(question.answer))}\b", words, re.IGNORECASE)
            assert not {"design", "set", "versus"} & set(steps[number - 1])
    for step in sealed.playable(1, sealed=True).steps if lesson.tunes else ():
        assert solution not in [lesson.shown(setup)[1] for setup in (step, step.versus) if setup]


def test_a_carried_answer_is_veiled_only_with_a_key():
    for name, words in {"open.json": (), "sealed.json": ("--key", "key.json")}.items():
        assert command("assign", "takt-time", "--seed", 1, "-o", name, *words).code == 0
    told, veiled = (read_assignment(Path(name)).playables["takt-time"].steps for name in ("open.json", "sealed.json"))
    assert f"is {told[0].answer} seconds, and the lead time is {told[1].answer} minutes" in told[2].text
    assert "is (your answer to step 1) seconds, and the lead time is (your answer to step 2) minutes" in veiled[2].text
    kept = read_assignment(Path("key.json")).playables["takt-time"].steps
    assert [(getattr(step, "answer", 0), step.why) for step in kept] == [
        (getattr(step, "answer", 0), step.why) for step in told
    ]


def test_a_run_that_a_question_quotes_stays_and_so_does_a_station_with_a_secrets_name():
    lesson = LESSON.replace('"press"', '"tests"').replace("[scenario]", 'set = { "tests.time" = "30 s" }\n[scenario]')
    assign("--key", "key.json", lesson=lesson.replace('road need?"', 'road need at {run.cards}?"\ndesign = { K = 3 }'))
    own = read_assignment(Path("week.json")).playables["road"]
    assert own.steps[2].design == {"K": 3} and own.played_scenario.document["station"][0]["time"] == "30 s"


@pytest.mark.parametrize("name", season_names())
def test_a_season_does_not_say_how_to_answer_its_news_and_its_rivals_designs_earn_no_star(name):
    key = assigning.draft_exercise(load_season(name), 1, Referee, True)
    assert '"answer"' in json.dumps(key.document) and '"answer"' not in json.dumps(key.sealed().document)
    season = key.sealed().playable(1)
    fixed, _ = cash_of_rivals(season, 1)
    for design in (key.par, key.optimizer):
        copied = replay(season, 1, [Decision(0, knob, design[knob]) for knob in season.levers])
        assert stars_for(season, copied.ledger.cash - fixed) == 0


def test_the_students_file_is_the_same_whatever_the_answers_are():
    assign("--key", "key.json", "--seed", 1)
    first = Path("week.json").read_text()
    other = LESSON.replace('answer = 2\nwhy = "Cards are', 'answer = 1\nwhy = "No').replace("K = 7", "K = 8")
    assign("--key", "key.json", "--seed", 1, "--force", lesson=other.replace("seven", "eight"))
    assert Path("week.json").read_text() == first


@in_event_loop
async def test_with_no_key_the_game_settles_predictions_and_reveals_nothing_else():
    assign("--key", "key.json")
    async with playing(read_assignment(Path("week.json"))) as player:
        await player.press("enter", "1", "e")
        assert "In fact: Ten or more" in player.text
        await player.press("enter", "7", "enter", "e")
        assert "goal met" in player.text and "best known" not in player.text and "★" not in player.text
        await player.press("h")
        assert "shows no solution" in player.text
        await player.press("n", "2")
        assert "Your teacher will mark" in player.text and "In fact" not in player.text and "Right" not in player.text
        await player.press("enter", "p")
        assert "questions right" not in player.text and "best known design" not in player.text
    Path("in").mkdir()
    command("submit", "week.json", "--name", "Al", "-o", "in/al.json")
    assert "Give grade the key" in refusal("grade", "week.json", "in")
    (mark,) = json_of("grade", "key.json", "in")["students"]
    assert (mark["stars"], mark["answers_right"]) == (3, 1)


@in_event_loop
async def test_under_a_lock_par_is_not_told():
    assign("--lock-optimizer")
    async with playing(read_assignment(Path("week.json"))) as player:
        await player.press("enter", "1", "e", "enter", "8", "enter", "e")
        assert player.text.count("★") == player.text.count("★☆☆") == 2, "no star on the gauge shows where par lies"
        await player.press("c")
        assert "best known" not in player.text


def test_each_variant_is_marked_against_its_own_par():
    assert "needs --key" in refusal("assign", "one-loop", "--variants", 3)
    assign("--key", "key.json", "--variants", 4, "--seed", 1)
    needed = []
    for number in range(1, 5):
        own = read_assignment(Path(f"week-{number}.json"))
        (press,) = own.playables["road"].played_scenario.document["station"]
        minutes = sum(float(press[key].split()[0]) for key in ("time", "delay"))
        # Little's law.
        needed.append(cards := math.ceil(40 * minutes / 60))
        tries = {f"right{number}": cards, f"short{number}": cards - 1}
        put({name: work(name, tried, file=f"week-{number}.json") for name, tried in tries.items()})
    put({"none.json": work("none", 7, file="key.json")})
    report = json_of("grade", "key.json", "in", "--report", "page.html")
    assert len(set(needed)) > 1 and len(report["students"]) == 8 and "variant 0" in report["rejected"][0]["reason"]
    assert all(one["stars"] == 3 * one["student"].startswith("right") for one in report["students"])
    assert "Variant 2 was handed in by" in command("grade", "key.json", "in").out


def test_a_season_and_a_lesson_of_questions_are_marked_from_a_key():
    questions = LESSON.replace("format = 1", "format = 2").replace('kind = "tune"', 'kind = "story"')
    assign("summer-rush", "--key", "key.json", "--variants", 1, lesson=questions)
    assert list(read_assignment(Path("week-1.json")).playables) == ["road", "summer-rush"]
    put({"a.json": work("Al", 7, file="week-1.json"), "b.json": work("Bo", 7, answers=(1, 2), file="week-1.json")})
    students = json_of("grade", "key.json", "in", "--report", "page.html")["students"]
    assert [(one["points"], one["points_possible"], one["stars"]) for one in students] == [(2, 5, 0), (1, 5, 0)]
    assert "marked by its answers alone" in command("grade", "key.json", "in").out


def test_submit_warns_only_of_what_an_exercise_asks_for():
    questions = LESSON.replace("format = 1", "format = 2").replace('kind = "tune"', 'kind = "story"')
    assign("summer-rush", "real-card", lesson=questions)
    read_assignment(Path("week.json")).slot(Progress(progress_file()), "road").save(Record(answers={1: 2}))
    warned = command("submit", "week.json", "--name", "Al").err.splitlines()
    assert warned == ["Warning: summer-rush has no finished play.", "Warning: real-card has no answers."]


def test_a_diagnosis_that_the_run_contradicts_is_not_assigned():
    lesson = (STORED / "format-2" / "lesson.toml").read_text("utf-8")
    Path("oven.toml").write_text(lesson.replace("answer = 2\n", "answer = 1\n"), "utf-8")
    assert "step 3 marks an answer that the simulation does not give" in refusal("assign", "oven.toml")


def test_mended_words_keep_the_submissions_and_a_changed_task_does_not():
    assign()
    put({"a.json": work("Al", 7)})
    assert "still count" in assign("--force", lesson=LESSON.replace("raod", "road").replace("Extra", "More")).out
    assert json_of("grade", "week.json", "in")["students"][0]["stars"] == 3
    assert "do not count" in assign("--force", lesson=LESSON.replace("9 min", "8 min")).err
    assert "for another assignment" in refusal("grade", "week.json", "in")


def test_an_assignment_of_format_1_can_be_mended():
    stored = json.loads((STORED / "format-1" / "assignment.json").read_text("utf-8"))
    assign("--seed", 7)
    old = {key: value for key, value in json.loads(Path("week.json").read_text()).items() if key in stored}
    Path("week.json").write_text(json.dumps((old := old | {"format": 1}) | {"id": fingerprint(old)}))
    put({"a.json": work("Al", 7)})
    assign("--force", lesson=LESSON.replace("raod", "road"))
    assert json_of("grade", "week.json", "in")["students"][0]["stars"] == 3


def test_handing_in_the_same_work_again_keeps_its_time():
    assign()
    assignment, progress = read_assignment(Path("week.json")), Progress(progress_file())
    assignment.slot(progress, "road").save(Record(tries=[{"K": 9}]))
    path, then = hand_in(assignment, progress, "Al"), "2020-01-01T00:00:00+00:00"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"handed_in": then}))
    assert then in hand_in(assignment, progress, "Al").read_text()
    assignment.slot(progress, "road").save(Record(tries=[{"K": 8}]))
    assert then not in hand_in(assignment, progress, "Al").read_text()


def test_an_assignment_is_known_by_what_it_holds():
    shutil.copy(STORED / "format-1" / "assignment.json", "week3.json.txt")
    assert "needs a terminal" in refusal("play", "week3.json.txt")
    assert json_of("check", "week3.json.txt", STORED / "format-1" / "assignment.json")["ok"]


def test_the_stored_key_marks_its_variant():
    folder = STORED / "format-2" / "variants"
    assert read_assignment(folder / "assignment.json").sealed
    (mark,) = json_of("grade", folder / "key.json", folder)["students"]
    assert (mark["variant"], mark["stars"], mark["answers_right"]) == (1, 3, 1)
