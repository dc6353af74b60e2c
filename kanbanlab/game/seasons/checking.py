"""Proves that a season rewards thought: its own answers win, and thoughtless play does not."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from random import Random

from kanbanlab.course.record import Decision
from kanbanlab.course.season import Season
from kanbanlab.game.findings import Fault, Finding, Weakness
from kanbanlab.game.seasons.managed import replay
from kanbanlab.game.seasons.money import money, stars_for
from kanbanlab.game.seasons.review import stretches
from kanbanlab.game.seasons.rival_search import TUNING_SEEDS, CashTrials, best_fixed, with_rivals
from kanbanlab.game.seasons.rivals import rivals_on
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.remarks import remarks_on

LUCKS = range(1, 11)
_SHARE_TO_WIN = 0.8
_RANDOM_DECISIONS = 20
# How much of the first star's lead a better fixed design may gain before the file's is out of date.
_STALE = 0.1


def answering(season: Season, seed: int) -> list[Decision]:
    """Read each notice as it comes, and give the file's answer to it, knowing nothing else of the seed."""
    answers = [(time + answer.after, answer) for time, news in season.news_on(seed) for answer in news.answer]
    return [Decision(at, *one) for at, answer in sorted(answers, key=lambda one: one[0]) for one in answer.set.items()]


def _cards(season: Season) -> list[str]:
    return [knob for knob, lever in season.levers.items() if lever.kind == "cards"]


def flooding(season: Season, seed: int) -> list[Decision]:
    """Give every loop its most cards at the start."""
    return [Decision(0, knob, season.line.knobs[knob].values[-1]) for knob in _cards(season)]


def twitching(season: Season, seed: int) -> list[Decision]:
    """Add or remove a card or two at random times."""
    rng, design, decisions = Random(seed), season.line.design(), []
    for at in sorted(int(rng.random() * season.length) for _ in range(_RANDOM_DECISIONS if _cards(season) else 0)):
        knob = _cards(season)[int(rng.random() * len(_cards(season)))]
        values = season.line.knobs[knob].values
        place = values.index(design[knob]) + (-2, -1, 1, 2)[int(rng.random() * 4)]
        design[knob] = values[min(max(place, 0), len(values) - 1)]
        decisions.append(Decision(at, knob, design[knob]))
    return decisions


Policy = Callable[[Season, int], list[Decision]]
THOUGHTLESS: dict[str, Policy] = {
    "doing nothing": lambda season, seed: [],
    "flooding the line": flooding,
    "changing cards at random": twitching,
}


def leads(season: Season, policy: Policy, seeds: Sequence[int], threads: int | None = None) -> list[int]:
    """Return a policy's lead over the best fixed design, on each seed."""
    assert season.rules.rivals
    trials = CashTrials(season, map(season.line_on, seeds), threads)
    (fixed,) = trials.cash([trials.line.design(season.rules.rivals.fixed)])
    return [replay(season, s, policy(season, s)).ledger.cash - cash for s, cash in zip(seeds, fixed, strict=True)]


def _inline(season: Season, design: Design) -> str:
    """Write a design as TOML, without the knobs that are held."""
    own = {knob: value for knob, value in design.items() if knob in season.levers or knob not in season.line.knobs}
    return "{ " + ", ".join(f"{knob} = {value}" for knob, value in own.items()) + " }"


def check_season(season: Season, threads: int | None = None, lucks: Sequence[int] = LUCKS) -> Iterator[Finding]:
    yield from (Weakness(text.rstrip(".")) for text in remarks_on(season.line_on(season.rules.seed)))
    if season.rules.rivals:
        rivals_on(season, season.rules.seed)
        trials = CashTrials(season, map(season.line_on, TUNING_SEEDS), threads)
        written = trials.line.design(season.rules.rivals.fixed)
        found = best_fixed(trials, [written])
        old, new = (sum(cash) // len(cash) for cash in trials.cash([written, found]))
        if stars_for(season, round((new - old) / _STALE)):
            better = f"{_inline(season, found)} makes {money(new - old)} more"
            yield Fault(f"rivals: the fixed design is not the best, as {better}. Delete [rivals] to find both")
    else:
        season = with_rivals(season, threads)
        lines = "".join(f"\n{kind} = {_inline(season, design)}" for kind, design in season.document["rivals"].items())
        yield Weakness(f"to start without a search, end the file with:\n[rivals]{lines}")
    own = sorted(leads(season, answering, lucks, threads))
    thoughtless = {name: max(leads(season, policy, lucks, threads)) for name, policy in THOUGHTLESS.items()}
    advice = _stars_that_fit(own, max(thoughtless.values()))
    if (won := sum(lead > 0 for lead in own)) < _SHARE_TO_WIN * len(lucks):
        fault = f"the answers to the news beat the best fixed design on only {won} of {len(lucks)} lucks"
        yield Fault(f"{fault}, with a median lead of {money(own[len(own) // 2])}. {_dearest_news(season, lucks)}")
    elif stars_for(season, own[-1]) < len(season.rules.stars):
        yield Weakness(f"the answers never earn three stars: their best lead is {money(own[-1])}{advice}")
    for name, most in thoughtless.items():
        if stars_for(season, most):
            yield Fault(f"{name} can earn a star, with a lead of {money(most)}{advice}")


def _dearest_news(season: Season, lucks: Sequence[int]) -> str:
    """Name the news after which the answers do worst against the fixed design, as a mean over the lucks."""
    gaps: Counter[str] = Counter()
    for seed in lucks:
        fixed, _ = rivals_on(season, seed)
        fixed.advance_to(season.length)
        for stretch in stretches(replay(season, seed, answering(season, seed)), fixed):
            gaps[stretch.title] += stretch.gap.cash
    title, gap = gaps.most_common()[-1]
    return f'They do worst from "{title}" until the next news: {money(gap // len(lucks), signed=True)}'


def _stars_that_fit(own: list[int], thoughtless: int) -> str:
    """Suggest leads for the stars: the first beyond thoughtless play, and the third the answers' median lead."""
    least, most = max(0, thoughtless) // 100 + 1, own[len(own) // 2] // 100
    if most - least < 3:
        return ""
    return f". Try stars = {[least + (most - least) * thirds // 3 for thirds in (1, 2, 3)]}"
