"""Weights, limits, closing times and exams, and answers that can be corrected."""

import json
from pathlib import Path

import pytest

from kanbanlab.classroom import assigning
from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.course.progress import Progress, progress_file
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import build
from kanbanlab.tui.content.story_text import story
from tests.support.classes import LESSON, assign, put, work
from tests.support.commands import command, json_of, refusal
from tests.support.lessons import begun, play_through
from tests.support.player import in_event_loop, playing

QUESTIONS = """
format = 2
title = "Only questions"
scenario = "sunroof"
step = [
    { kind = "quiz", text = "A?", options = ["a", "b"], answer = 2 },
    { kind = "calculate", text = "B?", answer = 6 },
]
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("asked.toml").write_text(QUESTIONS)


def with_answers(text, *answers):
    document = json.loads(text)
    document["exercises"]["asked"] = {"answers": dict(enumerate(answers, 1))}
    return json.dumps(document)


def points():
    return [
        (one["student"], one["points"], one["points_possible"])
        for one in json_of("grade", "week.json", "in")["students"]
    ]


def opened(file, name):
    assignment = read_assignment(Path(file))
    return begun(assignment.playables[name], assignment.slot(Progress(progress_file()), name))


def test_answers_count_once_and_the_class_is_ranked_by_its_points():
    assign("asked.toml", "--seed", 1)
    # Ann has three stars and no answer right. Bob has one star, and all four answers.
    put({"a.json": with_answers(work("Ann", 7, answers=(1, 1)), 1, 1), "b.json": with_answers(work("Bob", 8), 2, 6)})
    assert points() == [("Bob", 5, 7), ("Ann", 3, 7)]
    assign("asked.toml", "--force", "--weight", "road=70", "--weight", "asked=30")
    assert points() == [("Bob", 70 * 3 / 5 + 30, 100), ("Ann", 70 * 3 / 5, 100)]


def test_an_assignment_of_format_2_keeps_its_stars_for_answers_also_when_its_words_are_mended():
    assign("asked.toml", "--seed", 1)
    Path("week.json").write_text(read_assignment(Path("week.json")).changed(format=2).text(), "utf-8")
    put({"b.json": with_answers(work("Bob", 8), 2, 6)})
    assert points() == [("Bob", 8, 10)]
    assign("asked.toml", "--force", lesson=LESSON.replace("raod", "road"))
    assert points() == [("Bob", 8, 10)]


def test_each_exercise_has_its_own_limit_on_tries():
    assign("first-day", "--seed", 1, "--tries", 1, "--tries", "road=2")
    week = read_assignment(Path("week.json"))
    assert [week.slot(Progress(progress_file()), name).tries_left for name in week.playables] == [2, 1]
    put({"a.json": work("Ann", 9, 8, 7)})
    assert json_of("grade", "week.json", "in")["students"][0]["exercises"]["road"]["design"] == {"K": 8}
    assert 'unknown exercise "rood"' in refusal("assign", "road.toml", "--tries", "rood=2")


def test_after_the_closing_time_nothing_is_kept_and_later_work_is_late():
    assign("--seed", 1, "--closes", "2020-01-01 12:00")
    play_through(play := opened("week.json", "road"))
    assert not play.slot.record.tries and not play.slot.record.answers
    put({"a.json": work("Ann", 7)})
    assert json_of("grade", "week.json", "in")["students"][0]["late"]


@in_event_loop
async def test_with_a_key_an_answer_is_carried_on_and_can_be_corrected_until_it_is_final():
    command("assign", "takt-time", "--key", "key.json", "--lock-optimizer", "-o", "week.json")
    async with playing(read_assignment(Path("week.json"))) as player:
        await player.press("enter", *"44", "enter")
        assert "change the answer" in player.text
        await player.press("u", *"45", "enter", "enter", *"17", "enter", "enter")
        assert "The takt time is 45 seconds, and the lead time is 17 minutes" in player.text
        await player.press("q")
        assert "☆" not in player.text
    command("submit", "week.json", "--name", "Al", "-o", "al.json")
    assert json.loads(Path("al.json").read_text())["exercises"]["takt-time"]["answers"] == {"1": 45, "2": 17}
    play = opened("week.json", "takt-time")
    play.previous()
    assert not play.asking and not play.may_correct


def test_with_a_key_a_promised_run_comes_and_the_answer_then_stands():
    asks = '[[step]]\nkind = "calculate"\ntext = "How many?"\nanswer = 7\ntests = "K"\ndesign = { K = 7 }\n'
    assign(
        "--key", "key.json", lesson=LESSON.replace("format = 1", "format = 2").replace("[[step]]", asks + "[[step]]", 1)
    )
    play = opened("week.json", "road")
    assert not play.step.design
    play.answer(5)
    assert "A run with your number: 30" in story(play).plain and not play.may_correct


def test_a_design_that_misses_by_a_hair_is_found():
    def nearest(needed):
        document = {
            "format": 1,
            "run": {"length": "20 h", "warmup": "1 h", "replications": 2},
            "station": [{"name": "press", "time": "1 min", "cards": 7, "delay": "9 min"}],
            "goal": {"minimize": "cards", "require": [f"throughput >= {needed}"]},
        }
        judge = Referee(build(document, "road"))
        return assigning._nearest_miss(judge, judge.score())

    # Six cards make 36 an hour.
    assert nearest(36.01) == pytest.approx(0.01 / 36.01) and nearest(40) == pytest.approx(0.1)


@pytest.mark.usefixtures("short_searches")
def test_each_student_sits_an_exam_on_a_line_of_their_own():
    assert command("assign", "exam", "--variants", 2, "--key", "key.json", "-o", "exam.json", "--seed", 1).code == 0
    key = read_assignment(Path("key.json"))
    first, second = (key.of_variant(number).playables["exam"] for number in (1, 2))
    assert first.played_scenario.document["station"] != second.played_scenario.document["station"]
    play = opened("exam-2.json", "exam")
    assert play.slot.tries_left == 5 and play.slot.sealed
    right = iter([step.answer for step in second.questions.values()])
    play_through(play, lambda step: next(right), second.solution, until="optimize")
    Path("in").mkdir()
    command("submit", "exam-2.json", "--name", "Al", "-o", "in/al.json")
    (mark,) = json_of("grade", "key.json", "in", "--report", "page.html")["students"]
    assert (mark["variant"], mark["points"], mark["points_possible"]) == (2, 6, 6)
