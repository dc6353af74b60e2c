"""A season as data: a scenario, its news and its prices. docs/reference/seasons.md describes the file."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Annotated, Any, Literal, NamedTuple

from kanbanlab.errors import InputError, pick
from kanbanlab.resources import shipped
from kanbanlab.scenario import fields, loading
from kanbanlab.scenario.base import check_format
from kanbanlab.scenario.events import Event
from kanbanlab.scenario.fields import Amount, Context, Name, OneOrMore, Prose, Table, Time, fold_keys
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.reading import read_toml
from kanbanlab.scenario.tables import MOST_SEED
from kanbanlab.scenario.validation import validate
from kanbanlab.sheets.opening import is_sheet, open_scenario, with_sheets_read_in
from kanbanlab.simulation.workload import events_per_run

SEASON_FORMAT = 1
# Words give seeds below this, and rivals are tuned on seeds from here on.
FIRST_TUNING_SEED = 2**31
MOST_PERIODS = 400
# Three SimPy runs have to keep up with the screen, and to be replayed on resuming.
MOST_EVENTS = 300_000


class Prices(Table):
    # For each part that is delivered, and each that is ordered and not delivered on time.
    sale: Amount
    missed: Amount = 0.0
    # For each unit of stock, for one period.
    stock: Amount


class Terms(Table):
    """What it costs to turn a knob by one step either way, and how long that takes."""

    price: Amount = 0.0
    takes: Time = 0


class Answer(Table):
    """What a good manager orders, so long after reading the news."""

    after: Time = 0
    set: dict[Name, Annotated[int, fields.whole(0, 10**9)]]


class News(Table):
    title: Name
    text: Prose
    at: Time = 0
    # Luck moves it by whole periods, up to so much either way. Its events and answers count from it, and move too.
    shift: Time = 0
    event: OneOrMore[Event] = ()
    answer: OneOrMore[Answer] = ()


class Rivals(Table):
    fixed: dict[str, Any]
    adaptive: dict[str, Any]


class Rules(Table):
    format: int
    kind: Annotated[str, fields.choice("season")]
    title: Name
    about: Prose = ""
    brief: Prose = ""
    # Its place among the shipped seasons.
    order: int = 0
    scenario: dict[str, Any]
    seed: Annotated[int, fields.whole(0, MOST_SEED)] = 1
    period: Time
    minutes: Annotated[int, fields.whole(1, 120)] = 9
    # The lead over the best fixed design that each star needs.
    stars: tuple[Amount, ...]
    prices: Prices
    lever: dict[Name, Terms]
    news: tuple[News, ...] = ()
    rivals: Rivals | None = None


class Lever(NamedTuple):
    kind: Literal["cards", "size", "improvement"]
    # For each step, in cents.
    price: int
    takes: int
    # The numbers of the loops that it sets.
    loops: tuple[int, ...]


def cents(amount: float) -> int:
    return round(100 * amount)


@dataclass(frozen=True)
class Season:
    name: str
    rules: Rules
    # Whole, with no other file named in it.
    document: dict[str, Any]
    # Before the news, with the knobs that are no levers held.
    line: Line

    @property
    def title(self) -> str:
        return self.rules.title

    @property
    def about(self) -> str:
        return self.rules.about

    @property
    def length(self) -> int:
        return self.line.run.length

    @cached_property
    def levers(self) -> dict[str, Lever]:
        terms = {pick("knob for a lever:", name, self.line.free_knobs): own for name, own in self.rules.lever.items()}
        return {name: _lever(self.line, name, terms[name]) for name in self.line.free_knobs}

    def news_on(self, seed: int) -> list[tuple[int, News]]:
        """Return each piece of news with its time on this seed, in order."""
        rng, period, dated = Random(f"news {seed}"), self.rules.period, []
        for news in self.rules.news:
            most = news.shift // period
            # Only `random` is promised to stay the same in every Python.
            dated.append((news.at + (int(rng.random() * (2 * most + 1)) - most) * period, news))
        return sorted(dated, key=lambda one: one[0])

    def line_on(self, seed: int) -> Line:
        events = [_moved(event, time) for time, news in self.news_on(seed) for event in news.event]
        document = self.line.document | {"event": [*self.line.document.get("event", []), *events]}
        return _as_line(loading.build(document, self.name, {"run.seed": seed}))

    def with_keys(self, **keys: object) -> "Season":
        return build_season(self.document | keys, self.name)


def _moved(event: Event, by: int) -> dict[str, Any]:
    times = {"at": event.at + by} | {key: getattr(event, key) for key in event.model_fields_set & {"over", "every"}}
    times |= {} if event.until is None else {"until": event.until + by}
    written = {key: getattr(event, key) for key in sorted(event.model_fields_set)}
    return written | {key: f"{time} ms" for key, time in times.items()}


def _lever(line: Line, knob: str, terms: Terms) -> Lever:
    carded = tuple(at for at, loop in enumerate(line.loops) if loop.cards == knob)
    sized = tuple(at for at, loop in enumerate(line.loops) if loop.size == knob)
    bought = [one for one in line.improvements if one.level == knob]
    uses = sum(setting == knob for setting, _, _ in line.settings())
    if sum(map(bool, (carded, sized, bought))) != 1 or uses != len(carded) + len(sized):
        raise InputError(f"lever {knob}: needs to set only loops' cards, only containers' size, or only improvements")
    for loop in (line.loops[at] for at in sized):
        if loop.kind == "withdrawal":
            raise InputError(f'lever {knob}: the containers of "{loop.name}" cannot change size during a run')
        if loop.kind == "bin" and line.spiders and line.most(knob) > line.spiders.cart:
            raise InputError(f"lever {knob}: its max needs to fit the cart, which takes {line.spiders.cart}")
    price = cents(terms.price + sum(one.price * line.knobs[knob].step for one in bought))
    return Lever("cards" if carded else "size" if sized else "improvement", price, terms.takes, carded or sized)


def _as_line(scenario: object) -> Line:
    if not isinstance(scenario, Line):
        raise InputError("scenario: needs to be a line, and not a cost model")
    return scenario


def build_season(document: dict[str, Any], name: str, folder: Path | None = None) -> Season:
    """Make a season from its tables. `folder` is where the files are that it names. With none, it may name none."""
    document = fold_keys(document)
    check_format(document, SEASON_FORMAT)
    source, changes = document.get("scenario"), document.pop("changes", {})
    if not isinstance(source, str | dict) or not isinstance(changes, dict):
        raise InputError('needs a "scenario", as a name or as tables. Any "changes" to it need to be a table')
    try:
        if isinstance(source, dict):
            tables = with_sheets_read_in(source, folder) if folder else fold_keys(source)
            line = _as_line(loading.build({"format": 1} | tables, name, changes))
        elif folder and Path(source).suffix:
            line = _as_line(open_scenario(folder / source, changes))
        else:
            line = _as_line(loading.load(pick("preset", source, loading.preset_names()), changes))
    except InputError as error:
        raise InputError(f"scenario: {error}") from None
    document["scenario"] = line.document
    if folder and isinstance(news := document.get("news"), list):
        document["news"] = [with_sheets_read_in(one, folder) if isinstance(one, dict) else one for one in news]
    rules = validate(Rules, document, Context(line.calendar.periods))
    levers = [pick("knob for a lever:", one, line.knobs) for one in rules.lever]
    held = {knob: line.knobs[knob].start for knob in line.free_knobs if knob not in levers}
    season = Season(name, rules, document, _as_line(loading.held_at_users_values(line, held)))
    _check(season)
    return season


def _check(season: Season) -> None:
    rules = season.rules
    if not season.levers:
        raise InputError("needs at least one [lever.KNOB], for the player to turn")
    if not rules.period or season.length % rules.period or not 2 <= season.length // rules.period <= MOST_PERIODS:
        raise InputError(f"period: run.length needs to be from 2 to {MOST_PERIODS} whole periods")
    if len(rules.stars) != 3 or list(rules.stars) != sorted(rules.stars) or not cents(rules.stars[0]):
        raise InputError("stars: needs three sums above 0, from least to most")
    for news in rules.news:
        latest = news.at + news.shift + max((answer.after for answer in news.answer), default=0)
        if news.shift > news.at or latest >= season.length:
            raise InputError(f'news "{news.title}": with its shift and its answers, it needs to lie within the season')
        for answer in news.answer:
            try:
                season.line.design({pick("lever", knob, season.levers): to for knob, to in answer.set.items()})
            except InputError as error:
                raise InputError(f'news "{news.title}", answer: {error}') from None
    if (events := events_per_run(season.line_on(rules.seed))) > MOST_EVENTS:
        raise InputError(f"has about {events:,.0f} events, and the limit is {MOST_EVENTS:,}: lower run.length")


def season_names() -> list[str]:
    paths = sorted(shipped("seasons").glob("*.toml"))
    return [path.stem for path in sorted(paths, key=lambda path: read_toml(path).get("order", 0))]


def find_season(reference: str | Path) -> Path | None:
    """Return the file of a shipped season's name, or of a path that holds a season."""
    if isinstance(reference, str) and reference.casefold() in season_names():
        return shipped("seasons") / f"{reference.casefold()}.toml"
    path = Path(reference)
    if not path.suffix or path.suffix.casefold() == ".json" or is_sheet(path):
        return None
    # Its levers mark it too, so that a missing or mistyped "kind" is named as such.
    keys = {key.strip().casefold(): value for key, value in read_toml(path).items()}
    return path if "lever" in keys or str(keys.get("kind")).strip().casefold() == "season" else None


def read_season(path: Path) -> Season:
    document = read_toml(path)
    try:
        return build_season(document, path.stem, path.parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def load_season(source: str | dict[str, Any], folder: Path | None = None) -> Season:
    """Load a season by a shipped season's name, by a path, or from its own tables."""
    if isinstance(source, dict):
        return build_season({"format": SEASON_FORMAT, "kind": "season"} | source, "season", folder)
    path = find_season(folder / source if folder and Path(source).suffix else source)
    return read_season(path or shipped("seasons") / f"{pick('season', source, season_names())}.toml")


def seed_of(word: str) -> int:
    digest = hashlib.sha256(" ".join(word.casefold().split()).encode(errors="replace")).digest()
    return int.from_bytes(digest[:8], "little") % FIRST_TUNING_SEED
