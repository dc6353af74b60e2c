"""What the bench says under its charts."""

from rich.text import Text

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.playback import Playback
from kanbanlab.game.notice import Topic
from kanbanlab.game.stars import star_text
from kanbanlab.game.tries import Tries
from kanbanlab.game.tuning import Tuning
from kanbanlab.scenario.base import Scenario
from kanbanlab.simulation import warmup
from kanbanlab.tui import keys, look
from kanbanlab.tui.content.prose import prose
from kanbanlab.tui.wrapping import wrap

ROWS = 4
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
    Topic.TRY_FIRST: ("Try a design first: set the knobs with the arrow keys, then press enter.", look.WARN),
    Topic.NO_MORE_HINTS: ("No more hints. Press h again to see the solution, which forfeits the stars.", look.WARN),
    Topic.SOLUTION_WITHHELD: ("This exercise has no more hints, and shows no solution.", look.WARN),
    Topic.EXPORTED: ("Wrote this design and your tries to {}.", look.GOOD),
    Topic.PROBLEM: ("{}", look.BAD),
}


def standing(tuning: Tuning) -> list[tuple[str, str]]:
    """Return the player's standing, for the title bar."""
    left = [] if (count := tuning.slot.tries_left) is None else [(f"tries left: {count}  ", "bold")]
    shown = None if tuning.stage.playing else tuning.shown_try
    left += [(f"try {tuning.tries.number(shown)}  ", "")] if shown else []
    return left + ([(star_text(tuning.tries.stars), look.WARN)] if tuning.scenario.best_known is not None else [])


def message(tuning: Tuning, width: int) -> Text:
    (topic, detail, place), tries, playback = tuning.notice, tuning.tries, tuning.playback
    match topic:
        case Topic.WELCOME:
            return welcome(tuning.scenario)
        case Topic.TRYING if tuning.trying:
            return watching(playback) if playback and tuning.stage.watched else waiting(warmup.is_compiling())
        case Topic.DESIGN | Topic.TRYING:
            result = tries.find(tuning.design)
            return score(result, tuning, width) if result else untried(tuning)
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
    return text.append(f"Set the knobs with the arrow keys, then press {first_key.shown}.", look.FAINT)


def untried(tuning: Tuning) -> Text:
    tries, shown, can_run = tuning.tries, tuning.shown_try, tuning.scenario.is_simulated
    text = Text("Not tried yet: r runs it, enter just scores it." if can_run else "Press enter to count this as a try.")
    if shown and can_run:
        text.append(f" The figures are from try {tries.number(shown)}.", look.FAINT)
    return text.append(f"\nYour best: {figures.score_text(tries.best)}.", look.FAINT) if tries.best else text


def watching(playback: Playback) -> Text:
    runs, clock = playback.line.replications, playback.run.clock
    first = f"This is the first of the referee's {runs} runs." if runs > 1 else "This is the referee's one run."
    if playback.paused and (happening := playback.last_happening):
        second = figures.sentence(_HAPPENINGS[happening.what].format(**happening._asdict()))
    elif clock.time < clock.warmup:
        second = "Warming up: nothing counts yet."
    else:
        second = "Hurrying to the end. Space pauses." if playback.hurrying else "The score comes at the end."
    return Text.assemble(f"{first}\n", (second, look.FAINT))


def waiting(compiling: bool) -> Text:
    return Text(
        "The referee is getting its fast engine ready…" if compiling else "The referee is scoring…",
        look.FAINT,
    )


def score(result: Result, tuning: Tuning, width: int) -> Text:
    if result.jam:
        return Text(figures.miss_text(result), look.BAD)
    tries, coaching = tuning.tries, tuning.coaching
    text = Text.assemble((figures.sentence(figures.score_text(result)), "bold"), " ")
    if result.misses:
        text.append(_shortfall(result), look.BAD)
    elif result.goal.require:
        text.append("Goal met." + (" " if tries.par else ""), f"bold {look.GOOD}")
    if tries.par and not result.misses:
        par = figures.figure(result.scenario, result.goal.objective, tries.par.objective, unit=False)
        beaten = tries.par.feasible and result.rank < tries.par.rank
        if worth := tries.worth(result):
            text.append(f"{star_text(worth)} ", look.WARN)
            text.append(
                (f"{'You beat par,' if beaten else 'Par is'} {par}." if not tuning.slot.hides_par else ""), look.GOOD
            )
        else:
            text.append("No star yet." if tuning.slot.hides_par else f"No star: par is {par}.", look.WARN)
    if not tries.is_own(result.design):
        text.append(" (Shown to you.)", look.FAINT)
    before = tries.scored_before(result)
    since = f"Since try {tries.number(before)}: {_changes(before, result)}." if before and not before.jam else ""
    is_busy = coaching.studying is result
    said = [_FIXED[Topic.COACH_BUSY][0]] if is_busy else coaching.words(result)
    # What does not fit is left out whole: the coach's later remarks first, and then the change.
    for change, count in ((since, 3), (since, 2), (since, 1), ("", 2), ("", 1), ("", 0)):
        remarks = " ".join(said[:count])
        if sum(len(wrap(part, width)) for part in (text.plain, change, remarks)) <= ROWS:
            break
    return text.append(f"\n{change}" if change else "", look.FAINT).append(
        f"\n{remarks}", look.FAINT if is_busy else ""
    )


def _shortfall(result: Result) -> str:
    """Word what a design lacks.

    It follows the score, so it does not name again the only requirement that the score has named.
    """
    words, needs = figures.miss_text(result, brief=True), result.tightest_needs
    named = f"{figures.label(needs[0].metric)} is " if len(needs) == 1 else ""
    return words[len(named) :] if words.casefold().startswith(named.casefold()) else words


def _changes(before: Result, result: Result) -> str:
    changes = []
    for metric in dict.fromkeys([*(need.metric for need in result.tightest_needs), result.goal.objective]):
        old, new = before.metrics[metric].mean, result.metrics[metric].mean
        size = figures.signed(result.scenario, metric, Estimate(new - old, None), new or old)
        changes.append(f"{figures.label(metric)} {size if new != old else 'the same'}")
    return ", ".join(changes)


def after_contest(tries: Tries, winner: Result) -> Text:
    own = f"Your best: {figures.score_text(tries.entry)}.\n" if tries.entry else ""
    return Text.assemble((own, look.PLAYER), (f"Optimizer: {figures.score_text(winner)}.", look.OPTIMIZER))
