"""The shipped lessons, the exam and the closing page."""

import math
from collections import Counter

import numpy as np
import pytest

from kanbanlab.course import glossary
from kanbanlab.course.lesson import course
from kanbanlab.course.progress import Progress, progress_file
from kanbanlab.course.steps.questions import Choice, Question
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.checking import check_lesson
from kanbanlab.game.lessons.exam import exam, exam_slot
from kanbanlab.game.lessons.recap import recap
from kanbanlab.game.notice import Topic
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.stars import stars
from kanbanlab.scenario.loading import load
from kanbanlab.search.advice.optimizing import optimize
from kanbanlab.search.methods import surface
from kanbanlab.sizing.line import Sizer
from kanbanlab.studies.sunroof import PRINTED_FITS
from kanbanlab.tui.screens.contest import ContestPage
from kanbanlab.tui.screens.home import Home
from kanbanlab.tui.screens.season import SeasonPage
from tests.support.lessons import LESSONS, begun, play_through
from tests.support.player import in_event_loop, playing

FIRST = next(iter(LESSONS.values()))
TUNED = {name: lesson for name, lesson in LESSONS.items() if lesson.tunes}
CHOICES = [step for lesson in LESSONS.values() for step in lesson.steps if isinstance(step, Choice)]
# For each tuning step of the main path: the tries that the lesson's own reasoning gives, in the order of its knobs.
REASONED = {
    # A few cards on each side of the bottleneck.
    "push-and-pull": [(3, 3), (2, 3)],
    # The formula, and then one card more.
    "one-loop": [(10,), (11,)],
    # One card between the steady stations. Double the other loop.
    "variability": [(1, 2), (1, 4), (1, 8), (1, 7)],
    # 240 s of set-up over 30 s to spare.
    "container-size": [(2, 8)],
    # Each share of the coins in turn, with B = set-up / 23 and cards for one repair. Then one card fewer.
    "improve": [(3, 1, 1, 6, 3), (1, 3, 1, 2, 5), (2, 2, 1, 3, 4), (2, 2, 1, 2, 4)],
    # Containers of 1: 52 / 10 for the supplier, 13 + 1 for drying, and 13 for a truck.
    "number-and-size": [(2, 4, 4, 4), (3, 7, 7, 2), (6, 13, 13, 1), (6, 14, 13, 1)],
    # The largest order at the end and 7 elsewhere, as predicted. Cut the ends. Then add where both sides wait.
    "fewest-cards": [(7, 7, 7, 7, 7, 10), (5, 7, 7, 7, 5, 10), (5, 8, 7, 7, 5, 10), (5, 8, 8, 7, 5, 10)],
    # One spider, and bins for two tours and one more. The rare parts use half as much, so 13 pieces last for them.
    "bins-and-spiders": [(1, 4, 15, 4, 15), (1, 3, 20, 3, 20), (1, 2, 25, 2, 25), (1, 2, 25, 2, 15)],
    # A round's demand and one more. The hood misses, so it gets a card. The door has the tallest pile, twice.
    "three-parts": [(7, 4, 2), (7, 4, 3), (6, 4, 3), (5, 4, 3)],
}


def fits(player):
    return not player.page.query_one("#story VerticalScroll").max_scroll_y and "{" not in player.text


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=list(LESSONS))
def test_every_lesson_plays_to_its_end(lesson, monkeypatch):
    monkeypatch.setattr("kanbanlab.search.budgets.QUICK_EVENTS", 2_000_000)
    # The limit on tries holds for the optimizer too, which keeps its turn short.
    said = play_through(begun(lesson, SaveSlot(Progress(progress_file()), lesson.name, most_tries=2)))
    assert said.count("Right:") == len(lesson.questions)
    assert not any(fault in said for fault in ("{", "…", "has a fault"))
    record = Progress(progress_file()).record(lesson.name)
    assert record.finished and record.missed == ()
    assert record.stars >= 2 if lesson.name == "demand-moves" else record.stars == 3


def test_the_lessons_differ_in_shape():
    shapes = Counter(tuple(step.kind for step in lesson.steps) for lesson in LESSONS.values())
    assert max(shapes.values()) <= len(LESSONS) / 3
    main = [lesson for lesson in LESSONS.values() if lesson.main_path]
    assert (main[0].steps[0].kind, main[-1].steps[-1].kind) == ("hand", "operate")


def test_no_habit_answers_the_questions():
    def by_length(pick):
        return lambda step: 1 + step.options.index(pick(step.options, key=lambda option: len(option.text)))

    for habit in (lambda step: 1, lambda step: 2, lambda step: len(step.options), by_length(max), by_length(min)):
        assert sum(habit(step) == step.answer for step in CHOICES) <= 0.4 * len(CHOICES)


def test_each_wrong_option_has_a_reply_and_no_debrief_compares_the_player_with_themself():
    for step in CHOICES:
        assert all(option.reply for number, option in enumerate(step.options, 1) if number != step.answer), step.text
    assert not [name for name, lesson in LESSONS.items() if "{you." in lesson.words or "he winner" in lesson.words]
    assert all(step.claims for lesson in LESSONS.values() for step in lesson.steps if step.kind == "debrief")


@pytest.mark.parametrize("name", [name for name, lesson in TUNED.items() if lesson.main_path])
def test_the_taught_reasoning_earns_the_medal(name):
    tuning = begun(LESSONS[name]).tuning
    for values in REASONED[name]:
        tuning.set(tuning.design | dict(zip(tuning.scenario.free_knobs, values, strict=True)))
        tuning.score()
    assert Progress(progress_file()).record(name).medal


@pytest.mark.parametrize("word", ["otter", "maple", "7"])
def test_an_exam_can_be_passed_with_what_the_course_taught(word, short_searches):
    lesson = exam(word)
    assert not [remark for remark in check_lesson(lesson) if remark.is_fault]
    play = begun(lesson, exam_slot(Progress(progress_file()), word))
    play_through(play, until="tune")
    line, tuning = lesson.played_scenario, play.tuning
    takt, last = line.customer.every.mean, line.stations[-1]
    by_formula = math.ceil((last.delay.mean + last.size * last.time.mean) / takt * 1.1 / last.size)
    assert [step.answer for step in lesson.steps[:2]] == [takt / 1000, by_formula] and tuning.design["K3"] == by_formula
    # Cover one repair after the station that breaks. After a miss, add a card by the customer. Else take one out.
    ((knob, broken),) = [(station.cards, station) for station in line.stations if station.repair]
    assert lesson.steps[2].answer_text(lesson.steps[2].answer).casefold() == f"{broken.name} breaks down"
    tuning.turn(knob, math.ceil(broken.repair.mean / takt / broken.size))
    for _ in range(5):
        tuning.score()
        tuning.turn(*((knob, -1) if tuning.shown_try.feasible else ("K3", 1)))
    assert tuning.tries.stars >= 2


def test_an_exam_is_the_same_for_one_word_and_allows_five_tries(short_searches):
    lesson = exam("Otter")
    assert lesson.document == exam(" otter ").document != exam("maple").document
    play = begun(lesson, exam_slot(Progress(progress_file()), "otter"))
    play_through(play, lambda step: 1, until="tune")
    for _ in range(6):
        play.tuning.turn("K1", 1)
        play.tuning.score()
    assert len(play.tuning.tries.history) == 5 and play.tuning.notice.topic is Topic.NO_MORE_TRIES


def test_the_closing_page_names_the_lessons_of_the_questions_missed(short_searches):
    play_through(begun(LESSONS["real-card"]))
    play_through(begun(LESSONS["wrong-tool"]), lambda step: step.answer + (step.kind == "calculate"))
    slot = exam_slot(Progress(progress_file()), "otter")
    play_through(begun(exam("otter"), slot), lambda step: 1 if step.kind == "calculate" else step.answer)

    def to_revisit():
        return [(lesson.name, count) for lesson, count in recap(Progress(progress_file()), course()).to_revisit]

    assert to_revisit() == [("takt-time", 2), ("wrong-tool", 1)]
    listed = [lesson.name for lesson, _ in recap(Progress(progress_file()), course()).main_path]
    assert listed[:3] == ["real-card", "wrong-tool", "push-and-pull"]
    play_through(begun(LESSONS["wrong-tool"]))
    assert to_revisit() == [("takt-time", 2)]


@pytest.mark.parametrize("name", ["real-card", "container-size", "wrong-tool"])
@in_event_loop
async def test_each_kind_of_step_is_played_by_keys_and_fits_the_screen(name):
    async with playing(LESSONS[name]) as player:
        play = player.page.play
        for step in play.lesson.steps:
            assert play.step is step and (step.kind == "tune" or fits(player))
            if step.kind == "hand":
                await player.press("2")
                assert "No card, no work" in player.text
                await player.press(*"12345" * len(step.visits))
            elif step.kind == "tune":
                await player.set_knobs(play.solution)
                assert " ".join(step.text.split()) in player.text
            elif isinstance(step, Question):
                await player.press("enter")
                assert play.asking and "▶ " not in " ".join(player.rows[-7:])
                await player.press(*str(step.answer), *{"calculate": ["enter"], "predict": "e"}.get(step.kind, ""))
                assert "Right:" in player.text and fits(player)
            await player.press("enter", *["e", "enter"] * (step.kind == "tune"))
        assert "Your result" in player.text and "★★★" in player.text


@in_event_loop
async def test_an_operate_step_opens_its_season():
    play_through(begun(LESSONS["demand-moves"]), until="operate")
    async with playing(LESSONS["demand-moves"]) as player:
        await player.press("enter")
        assert isinstance(player.page, SeasonPage)
        await player.press("q", "n")
        assert "Your result" in player.text and "☆☆☆" in player.text


@in_event_loop
async def test_the_exam_opens_from_the_map_and_leads_to_the_closing_page(short_searches):
    play_through(begun(exam("otter"), exam_slot(Progress(progress_file()), "otter")), until="debrief")
    async with playing() as player:
        # The unfinished exam is selected, and its word is already typed.
        await player.press("enter", "enter")
        await player.settle()
        assert "Final exam: otter" in player.text
        await player.press("enter", "enter", "enter", "enter")
        assert "Your latest exam: ★★★" in player.text


@pytest.mark.parametrize("lesson", TUNED.values(), ids=list(TUNED))
def test_no_star_for_every_knob_at_one_end(lesson):
    scenario = lesson.played_scenario
    ends = [{name: knob.values[end] for name, knob in scenario.knobs.items()} for end in (0, -1)]
    par, *results = Referee(scenario).score_all([lesson.solution, *ends])
    assert [stars(result, par, lesson.stars) for result in results] == [0, 0]


def test_each_term_is_explained_in_the_lesson_that_first_uses_it():
    explained = set()
    for lesson in LESSONS.values():
        explained |= {glossary.term_for(words) for words in glossary.STARRED.findall(lesson.words)}
        assert None not in explained, lesson.name
        assert set(glossary.terms_in(lesson.words)) <= explained, lesson.name
    assert explained == set(glossary.TERMS)


def test_figures_that_lessons_state_in_words():
    formulas = LESSONS["formulas-against-search"].played_scenario
    toyota = Sizer(formulas, formulas.design()).by_toyota(0.1).design
    assert toyota.items() <= formulas.design().items()
    terms = surface.terms(np.array([[1.0, 7, 8, 2]]), quadratic=True)[0]
    assert [round(terms @ PRINTED_FITS[metric]) for metric in ("throughput", "stock")] == [42, -4]
    flawless = optimize(load("rework-cheap-shipping", {"bracket.good": 1}), "exact").winner.design
    assert (flawless["Q"], flawless["n"]) == (1230, 10)


@in_event_loop
async def test_the_first_lesson_goes_from_cards_moved_by_hand_to_cards_that_move():
    async with playing() as player:
        await player.press("enter", *"123123")
        assert player.page.workbench.picture.view.loops["made"].cards.full == 2 and "NO CARD" in player.text
        await player.press("1")
        assert "No card is free" in player.text
        await player.press("n")
        seen = set()
        for _ in range(25):
            await player.watch(0.3)
            seen.add("".join(player.rows[2:14]))
        assert player.page.play.lesson.name == FIRST.name
        assert len(seen) > 3 and any("□" in row for row in seen)


@in_event_loop
async def test_the_home_screen_resumes_a_lesson_and_leads_on_to_the_next():
    async with playing(FIRST) as player:
        await player.press("n", "enter", "2", "e", "enter", "9", "enter", "e")
    async with playing() as player:
        assert isinstance(player.page, Home) and "resume" in player.text
        await player.press("enter")
        assert player.page.play.step.kind == "tune" and player.page.tuning.design["K1"] == 9
        await player.press(*"h" * (len(FIRST.hints) + 2))
        assert "The solution: K1=2 K2=3" in player.text
        while player.page.play.step:
            await player.press(*"1" * player.page.play.asking, "n")
            if isinstance(player.page, ContestPage):
                await player.press("enter")
        await player.press("p")
        assert "The best known design: K1=2 K2=3" in player.text and fits(player)
        await player.press("enter")
        assert player.page.play.lesson.name == list(LESSONS)[1]


@in_event_loop
async def test_the_glossary_is_one_key_away_with_the_lessons_terms_first():
    async with playing(FIRST) as player:
        await player.press("g")
        assert "In this lesson bottleneck" in player.text
        await player.press("g")
        assert "By hand" in player.text
