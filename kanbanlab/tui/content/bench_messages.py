"""What the bench says under its picture."""

from rich.text import Text

from kanbanlab.coach.reading import summary
from kanbanlab.coach.remarks import remarks
from kanbanlab.course.lesson import GAPS
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.playback import Playback
from kanbanlab.game.knob_cursor import KnobCursor, knob_words
from kanbanlab.game.notice import Topic
from kanbanlab.game.stars import MEDAL, TRIES_FOR_A_MEDAL, star_text
from kanbanlab.game.tries import Tries
from kanbanlab.game.tuning import Tuning
from kanbanlab.scenario.base import Scenario
from kanbanlab.simulation import warmup
from kanbanlab.tui import keys, look
from kanbanlab.tui.content.prose import prose

_HAPPENINGS = {
    "sent": "{who}: a container is full",
    "ready": "{who}: a full container arrives",
    "card": "{who}: a card goes back",
    "collected": "A spider collects {amount} empty from {who}",
    "delivered": "{who} takes {amount}",
    "lost": "{who} leaves without {amount}",
    "late": "{who} gets {amount} late",
    "scrap": "{who} scraps a part",
    "rework": "{who} has to work a part again",
    "working": "{who} starts work",
    "setup": "{who} sets up",
    "changeover": "{who} changes over to another product",
    "released": "{who}: the levelling box releases a card",
    "down": "{who} breaks down",
    "no_card": "{who} stops: no free card",
    "starved": "{who} stops: nothing to work on",
    "no_resource": "{who} waits for a shared resource",
    "off": "{who} stops: its shift is over",
    "no_parts": "{who} stops: a component has run out",
}
_FIXED = {
    Topic.NOT_SCORED: ("This design has no figures yet: press r or enter first.", look.WARN),
    Topic.NO_EARLIER_TRY: ("There is no earlier try to go back to.", look.WARN),
    Topic.NO_MORE_TRIES: (
        "This exercise allows no more tries. Your best counts, and u goes back through them.",
        look.WARN,
    ),
    Topic.COACH_BUSY: ("The coach is trying one card more, and one fewer, in each loop…", look.FAINT),
    Topic.COACH_OFF: ("This exercise has the coach turned off.", look.WARN),
    Topic.OPTIMIZER_LOCKED: ("This assignment locks the optimizer until you hand in.", look.WARN),
    Topic.NOTHING_TO_SEARCH: ("There is nothing to search: no knob has a max above its min.", look.BAD),
    Topic.CONTEST_CANCELLED: ("The search was cancelled.", look.FAINT),
    Topic.RELOADED: ("Reloaded. Your tries are scored again on the line as it is now.", look.GOOD),
    Topic.TRY_FIRST: ("Try a design first: change the numbers with the arrow keys, then press enter.", look.WARN),
    Topic.NO_MORE_HINTS: ("No more hints. Press h again to see the solution, but then you earn no stars.", look.WARN),
    Topic.SOLUTION_WITHHELD: ("This exercise has no more hints, and shows no solution.", look.WARN),
    Topic.EXPORTED: ("Wrote this design and your tries to {}.", look.GOOD),
    Topic.PROBLEM: ("{}", look.BAD),
}


def standing(tuning: Tuning) -> list[tuple[str, str]]:
    """Return the player's standing, for the title bar."""
    left = [] if (count := tuning.slot.tries_left) is None else [(f"tries left: {count}  ", "bold")]
    left = [("closed: nothing counts  ", f"bold {look.BAD}")] if tuning.slot.is_closed else left
    shown = None if tuning.stage.playing else tuning.shown_try
    left += [(f"try {tuning.tries.number(shown)}  ", "")] if shown else []
    prizes = star_text(max(tuning.tries.stars, tuning.slot.record.stars)) + (f" {MEDAL}" if tuning.tries.medal else "")
    return left + ([(prizes, look.WARN)] if tuning.scenario.best_known is not None else [])


def message(tuning: Tuning, knobs: KnobCursor) -> Text:
    (topic, detail, place), tries, playback = tuning.notice, tuning.tries, tuning.playback
    match topic:
        case Topic.WELCOME:
            return welcome(tuning.scenario)
        case Topic.TRYING if tuning.trying:
            return watching(playback) if playback and tuning.stage.watched else waiting()
        case Topic.DESIGN | Topic.TRYING:
            result = tries.find(tuning.design)
            return score(result, tuning) if result else untried(tuning, knobs)
        case Topic.CONTEST_OVER:
            return after_contest(tries, tuning.rivals[-1].winner)
        case Topic.TASK:
            return prose(detail)
        case Topic.HINT:
            return Text.assemble((f"Hint {place[0]} of {place[1]}: ", f"bold {look.WARN}"), prose(detail))
        case Topic.SOLUTION:
            return Text.assemble(("The solution: ", f"bold {look.WARN}"), detail)
    words, style = _FIXED[topic]
    return Text(words.format(detail), style)


def welcome(scenario: Scenario) -> Text:
    text = Text()
    if scenario.source.sheet and scenario.source.assumed:
        assumed = (
            f"Some things were not in your sheet, so they were assumed. Press {keys.DATA_SHEET.shown} to see them."
        )
        text.append(f"{assumed}\n", look.WARN)
    if about := " ".join(scenario.about.split()):
        text.append(f"{about}\n")
    first_key = keys.RUN if scenario.is_simulated else keys.SCORE
    return text.append(f"Change the numbers with the arrow keys, then press {first_key.shown} to try them.", look.FAINT)


def untried(tuning: Tuning, knobs: KnobCursor) -> Text:
    """Repeat a lesson's task, or else say which knob is chosen and what it can be."""
    if tuning.task:
        return prose(tuning.task)
    shown, text = tuning.shown_try, Text()
    if name := knobs.chosen:
        knob = tuning.scenario.knobs[name]
        steps = f", in steps of {knob.step:,}" if knob.step > 1 else ""
        text.append(figures.sentence(f"{knob_words(tuning.scenario, name)}: {knob.min:,} to {knob.max:,}{steps}") + " ")
    text.append(f"Press {keys.SCORE.shown} to try this design.")
    return (
        text.append(f"\nThe figures are still those of try {tuning.tries.number(shown)}.", look.FAINT)
        if shown
        else text
    )


def watching(playback: Playback) -> Text:
    if playback.paused and (happening := playback.last_happening):
        return Text(figures.sentence(_HAPPENINGS[happening.what].format(**happening._asdict())))
    runs = playback.line.replications
    what = f"This is the first of {runs} runs. The score is their average." if runs > 1 else "This run gives the score."
    return Text("Watch where the piles grow, and who has to wait.\n").append(what, look.FAINT)


def waiting() -> Text:
    first_time = " The first time, the game needs up to half a minute to get ready." if warmup.is_compiling() else ""
    return Text(f"Working out the result…{first_time}", look.WARN if first_time else look.FAINT)


def score(result: Result, tuning: Tuning) -> Text:
    """Say one thing of a try: what the floor shows or, if the player has asked, what the coach has measured."""
    advice, tries = tuning.advice.get(result), tuning.tries
    said = " ".join(remarks(result, advice)) if advice else ""
    text = Text.assemble(
        ("Coach: " if said else "", f"bold {look.WARN}"), (said or summary(result), look.BAD if result.jam else "")
    )
    if not result.scenario.is_simulated and tries.par and result.feasible:
        text = Text.assemble((f"{star_text(tries.worth(result))} ", look.WARN), text)
    if not tries.is_own(result.design):
        text.append(" This design was shown to you, so it earns no stars.", look.FAINT)
    elif tries.medal and result is tries.best and not said:
        won = f"Three stars within {TRIES_FOR_A_MEDAL} tries, with no advice: you win a medal. {MEDAL}"
        return Text(won, f"bold {look.WARN}")
    elif result.feasible and tries.par and tries.worth(result) < len(GAPS) and not said:
        text.append(
            " A better design earns more stars." if tries.worth(result) else " Do better to earn a star.", look.FAINT
        )
    return text


def after_contest(tries: Tries, winner: Result) -> Text:
    own = f"Your best: {figures.score_text(tries.entry)}.\n" if tries.entry else ""
    return Text.assemble((own, look.PLAYER), (f"Optimizer: {figures.score_text(winner)}.", look.OPTIMIZER))
