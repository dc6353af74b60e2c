"""The two rivals that run beside the player: the best fixed design, and adaptive kanban."""

from kanbanlab.course.season import Season
from kanbanlab.errors import InputError
from kanbanlab.game.seasons.managed import ManagedRun
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary

# The keys of an adaptive loop, which become knobs.
ADAPTIVE_KEYS = ("extra", "release", "capture")


def adaptable_levers(season: Season) -> dict[str, list[str]]:
    """Return each lever of cards, with the tables of its loops. A withdrawal loop cannot be adaptive."""
    loops, found = season.line.loops, {}
    for knob, lever in season.levers.items():
        tables = [loops[at].field.removesuffix(".cards") for at in lever.loops if loops[at].kind != "withdrawal"]
        if lever.kind == "cards" and tables:
            found[knob] = tables
    return found


def adaptive_line(season: Season, seed: int) -> Line:
    """Return the season's line with adaptive loops. A lever K gains the knobs K_extra, K_release and K_capture."""
    changes: dict[str, object] = {}
    for knob, tables in adaptable_levers(season).items():
        for key, least in zip(ADAPTIVE_KEYS, (0, 1, 1), strict=True):
            changes[f"knobs.{knob}_{key}"] = {"start": least, "min": least, "max": season.line.most(knob)}
        changes |= {f"{table}.adaptive": {key: f"{knob}_{key}" for key in ADAPTIVE_KEYS} for table in tables}
    line = vary(season.line_on(seed), changes)
    assert isinstance(line, Line)
    return line


def rivals_on(season: Season, seed: int) -> tuple[ManagedRun, ManagedRun]:
    """Return the fixed design and adaptive kanban, at the start of the season."""
    if not (rivals := season.rules.rivals):
        raise InputError("has no [rivals] yet: kanbanlab check finds them")
    try:
        fixed = ManagedRun(season, season.line_on(seed), rivals.fixed)
        return fixed, ManagedRun(season, adaptive_line(season, seed), rivals.adaptive)
    except InputError as error:
        raise InputError(f"rivals: {error}") from None


def cash_of_rivals(season: Season, seed: int) -> tuple[int, int]:
    fixed, adaptive = rivals_on(season, seed)
    fixed.advance_to(season.length)
    adaptive.advance_to(season.length)
    return fixed.ledger.cash, adaptive.ledger.cash
