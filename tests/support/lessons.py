"""Plays lessons on the game's objects, with no screen."""

from kanbanlab.course.lesson import course, read_lesson
from kanbanlab.course.progress import Progress, progress_file
from kanbanlab.course.steps.questions import Question
from kanbanlab.game.exercises import slot_of
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.lessons.by_hand import Move
from kanbanlab.game.lessons.play import LessonPlay
from kanbanlab.game.seasons.checking import answering
from kanbanlab.tui.content.story_text import story
from tests.support.places import STORED

LESSONS = {lesson.name: lesson for lesson in course()}


def stored(format):
    return read_lesson(STORED / f"format-{format}" / "lesson.toml")


def begun(lesson, slot=None):
    """As a newly started game would open it."""
    play = LessonPlay(lesson, slot or slot_of(Progress(progress_file()), lesson), Jobs())
    play.begin()
    return play


def work_by_hand(hand):
    for _ in range(20):
        for move in Move:
            if move in hand.moves:
                hand.play(hand.moves.index(move) + 1)
    assert hand.is_done


def operate(season):
    """With the season's own answers to its news."""
    season.start()
    for decision in answering(season.season, season.season.rules.seed):
        season._advance_to(decision.at)
        season.own.decide(decision.knob, decision.value)
    season._advance_to(season.season.length)
    season.save()


def play_through(play, answer=lambda step: step.answer, design=None, until=None):
    """Gives back all that the story panel said."""
    said = []
    while play.step and play.step.kind != until:
        step = play.step
        if step.kind == "tune":
            play.tuning.set(design or play.solution)
            play.tuning.score()
        else:
            said.append(story(play).plain)
            if play.hand:
                work_by_hand(play.hand)
            elif step.kind == "operate":
                operate(play.open_season())
            elif isinstance(step, Question):
                play.answer(answer(step))
                play.tuning.stage.skip()
            said.append(story(play).plain)
        if contest := play.next():
            contest.start(Jobs())
            play.close_contest(contest)
        assert play.step is not step, play.tuning.notice
    return " ".join([*said, story(play).plain])
