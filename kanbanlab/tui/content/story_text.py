"""What a lesson's story panel says."""

from rich.text import Text

from kanbanlab.course.narration import narrate
from kanbanlab.course.steps.activities import Debrief, Hand, Operate, Optimize
from kanbanlab.course.steps.base import Step
from kanbanlab.course.steps.questions import Calculate, Choice, Question
from kanbanlab.errors import InputError
from kanbanlab.evaluation import figures
from kanbanlab.game.lessons.play import LessonPlay
from kanbanlab.game.stars import MEDAL, star_text
from kanbanlab.search.catalog import method_on
from kanbanlab.tui import keys, look
from kanbanlab.tui.content import hand_text
from kanbanlab.tui.content.bench_messages import waiting
from kanbanlab.tui.content.prose import prose

_WIDTH_OF_STARS = len("★★★  ")
_OUTCOMES = {"player": "You won.", "tie": "It was a tie.", "optimizer": "The optimizer won."}


def story(play: LessonPlay) -> Text:
    try:
        return _step(play, play.step) if play.step else _summary(play)
    except InputError as error:
        return Text(f"This lesson has a fault in step {play.at + 1}: {error}", look.BAD)


def heading(play: LessonPlay) -> str:
    return play.step.heading if play.step else "Your result"


def _step(play: LessonPlay, step: Step) -> Text:
    text, why = (prose(narrate(play.with_own_answers(words), play.runs)) for words in (step.text, step.why))
    match step:
        case Question():
            return _question(play, step, text, why)
        case Hand() if play.hand:
            return why if play.hand.is_done else text.append("\n\n").append(hand_text.moves(play.hand))
        case Operate() if play.has_operated:
            return why
        case Optimize() if play.lesson.format == 1:
            method = method_on(play.tuning.scenario, play.lesson.method)
            return text.append("\n\n").append(prose(f"Its method: *{method.title}*. {method.how}"))
        case Debrief() if play.lesson.format > 1 and (verdict := play.verdict):
            return Text.assemble((f"{_OUTCOMES[verdict.winner]} ", "bold"), text)
    return text


def _question(play: LessonPlay, step: Question, text: Text, why: Text) -> Text:
    chosen, right = play.answers.get(play.at + 1), play.right_answer
    if chosen is not None and right is not None:
        return _answer(play, step, chosen, right).append("\n").append(why)
    if chosen is not None and play.is_withheld:
        said = Text.assemble(("You said: ", "bold"), step.answer_text(chosen))
        return said.append(_run_with_it(play)).append("\n\nYour teacher will mark this.")
    if chosen is not None and not play.tuning.stage.watched:
        return Text.assemble(("You said: ", "bold"), step.answer_text(chosen), "\n\n", waiting())
    if isinstance(step, Choice):
        return text.append("\n").append(_options(play, step, chosen or play.cursor))
    assert isinstance(step, Calculate)
    typed = play.typed if chosen is None else str(chosen)
    text.append("\n\nYour answer: ").append(f" {typed:_<3} ", "bold reverse cyan").append(f" {step.unit}\n\n")
    return text.append(prose(narrate(play.objection, play.runs), look.WARN))


def _options(play: LessonPlay, step: Choice, marked: int) -> Text:
    text = Text()
    for number, option in enumerate(step.options, 1):
        is_marked, words = number == marked, play.with_own_answers(option.text)
        row = Text.assemble(
            (f" {number} ", "bold reverse cyan" if is_marked else look.KEY),
            (f"{'▶' if is_marked else ' '} {words}", "bold" if is_marked else ""),
        )
        text.append("\n").append(keys.pressing(str(number), row))
    return text


def _answer(play: LessonPlay, step: Question, chosen: int, right: int) -> Text:
    if chosen == right:
        text = Text.assemble(("Right: ", f"bold {look.GOOD}"), step.answer_text(right))
    else:
        text = Text.assemble(("You said: ", f"bold {look.BAD}"), step.answer_text(chosen))
        if reply := step.reply_to(chosen):
            text.append(". ").append(prose(narrate(reply, play.runs)))
        text.append("\nIn fact: ", f"bold {look.GOOD}").append(step.answer_text(right))
    text.append(_run_with_it(play))
    return text.append("\n") if chosen == right else text


def _run_with_it(play: LessonPlay) -> Text:
    if not play.tested:
        return Text()
    return Text.assemble(("\nA run with your number: ", "bold"), f"{figures.score_text(play.tested)}.")


def _summary(play: LessonPlay) -> Text:
    lesson, tries = play.lesson, play.tuning.tries
    stars = Text.assemble((star_text(play.stars), f"bold {look.WARN}"), "  ")
    text = Text("Your teacher will give the stars and mark the answers.\n") if play.slot.sealed else stars
    if tries.forfeited:
        text.append("You saw the solution, so there are no more stars to earn.\n")
    elif tries.best:
        missed = "" if tries.best.feasible else ", which misses the goal"
        text.append(f"Your best: {figures.score_text(tries.best)}{missed}.\n")
    if tries.medal and not play.slot.sealed:
        text.append(f"{MEDAL:>3}  ", f"bold {look.WARN}").append(
            "A medal, for three stars in few tries with no advice.\n"
        )
    if (questions := lesson.questions) and not play.slot.sealed:
        under_the_best = " " * _WIDTH_OF_STARS if tries.best else ""
        text.append(f"{under_the_best}{play.right_answers} of {len(questions)} questions right.\n")
    if play.shows_par:
        text.append("\nThe best known design: ", f"bold {look.GOOD}").append(play.solution_text)
        text.append(f", for {figures.score_text(tries.par)}. " if tries.par else ". ")
        found = tries.is_own(play.solution)
        text.append("You found it yourself.\n" if found else "As it was shown to you, it earns no stars.\n", look.FAINT)
    return text.append("\n").append("To keep: " if lesson.aim else "", "bold").append(prose(lesson.aim))
