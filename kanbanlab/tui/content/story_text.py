"""What a lesson's story panel says."""

from rich.text import Text

from kanbanlab.course.narration import narrate
from kanbanlab.course.steps import Step
from kanbanlab.errors import InputError
from kanbanlab.evaluation import figures
from kanbanlab.game.lesson_play import LessonPlay
from kanbanlab.game.stars import star_text
from kanbanlab.search.catalog import method_on
from kanbanlab.tui import look
from kanbanlab.tui.content import hand_text
from kanbanlab.tui.content.prose import prose

HEADINGS = {
    "story": "The story",
    "hand": "By hand",
    "predict": "Predict",
    "calculate": "Work it out",
    "diagnose": "Diagnose",
    "operate": "Run the plant",
    "optimize": "The optimizer's turn",
    "debrief": "Why it works",
    "quiz": "Check yourself",
    "closing": "Your result",
}
_OUTCOMES = {"player": "You won.", "tie": "It was a tie.", "optimizer": "The optimizer won."}


def story(play: LessonPlay) -> Text:
    try:
        return _step(play, play.step) if play.step else _summary(play)
    except InputError as error:
        return Text(f"This lesson has a fault in step {play.at + 1}: {error}", look.BAD)


def _step(play: LessonPlay, step: Step) -> Text:
    text, why = (prose(narrate(words, play.runs)) for words in (step.text, step.why))
    if step.is_question:
        chosen, right = play.answers.get(play.at + 1), play.right_option
        if chosen is not None and right is not None:
            return _answer(play, step, chosen, right).append("\n").append(why)
        if chosen is not None and play.is_withheld:
            return Text.assemble(("You said: ", "bold"), step.answer_text(chosen), "\n\nYour teacher will mark this.")
        if step.options:
            return text.append("\n").append(_options(step, chosen or play.cursor))
        typed = play.typed if chosen is None else str(chosen)
        return text.append("\n\nYour answer: ").append(f" {typed:_<3} ", "bold reverse cyan").append(f" {step.unit}")
    if play.hand:
        return why if play.hand.is_done else text.append("\n\n").append(hand_text.moves(play.hand))
    if step.kind == "operate" and play.has_operated:
        return why
    if step.kind == "optimize" and play.lesson.format == 1:
        method = method_on(play.tuning.scenario, play.lesson.method)
        return text.append("\n\n").append(prose(f"Its method: *{method.title}*. {method.how}"))
    if step.kind == "debrief" and play.lesson.format > 1 and (verdict := play.verdict):
        return Text.assemble((f"{_OUTCOMES[verdict.winner]} ", "bold"), text)
    return text


def _options(step: Step, marked: int) -> Text:
    text = Text()
    for number, option in enumerate(step.options, 1):
        text.append("\n").append(f" {number} ", "bold reverse cyan" if number == marked else look.KEY)
        text.append(f"{'▶' if number == marked else ' '} {option.text}", "bold" if number == marked else "")
    return text


def _answer(play: LessonPlay, step: Step, chosen: int, right: int) -> Text:
    if chosen == right:
        text = Text.assemble(("Right: ", f"bold {look.GOOD}"), step.answer_text(right))
    else:
        text = Text.assemble(("You said: ", f"bold {look.BAD}"), step.answer_text(chosen))
        if reply := step.reply_to(chosen):
            text.append(". ").append(prose(narrate(reply, play.runs)))
        text.append("\nIn fact: ", f"bold {look.GOOD}").append(step.answer_text(right))
    if tested := play.tested:
        text.append("\nYour number, on the line above: ", "bold").append(f"{figures.score_text(tested)}.")
    return text.append("\n") if chosen == right else text


def _summary(play: LessonPlay) -> Text:
    lesson, tries = play.lesson, play.tuning.tries
    stars = Text.assemble((star_text(play.stars), f"bold {look.WARN}"), "  ")
    text = Text("Your teacher will give the stars and mark the answers.\n") if play.seat.sealed else stars
    if tries.forfeited:
        text.append("You saw the solution, so there are no more stars to earn.\n")
    elif tries.best:
        missed = "" if tries.best.feasible else ", which misses the goal"
        text.append(f"Your best: {figures.score_text(tries.best)}{missed}.\n")
    if (questions := lesson.questions) and not play.seat.sealed:
        text.append(f"{' ' * 5 * bool(tries.best)}{play.right_answers} of {len(questions)} questions right.\n")
    if play.shows_par:
        text.append("\nPar's design: ", f"bold {look.GOOD}").append(play.solution_text)
        text.append(f", for {figures.score_text(tries.par)}. " if tries.par else ". ")
        found = tries.is_own(play.solution)
        text.append("You found it yourself.\n" if found else "As it was shown to you, it earns no stars.\n", look.FAINT)
    return text.append("\n").append("To keep: " if lesson.aim else "", "bold").append(prose(lesson.aim))
