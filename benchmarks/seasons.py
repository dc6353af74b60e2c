"""Each season over 20 lucks: who beats the best fixed design. Then its screen on a pseudo-terminal of 80x24."""

import statistics
import tempfile
import time

from benchmarks.tools import table, timed
from kanbanlab.course.season import load_season, season_names
from kanbanlab.game.seasons import checking
from kanbanlab.game.seasons.money import money, stars_for
from kanbanlab.game.seasons.rivals import cash_of_rivals
from tests.support.terminals import Terminal

# Not those of `check`, nor those on which the rivals were tuned.
LUCKS = range(1001, 1021)


def contest(season):
    policies = {"answering the news": checking.answering, **checking.THOUGHTLESS}
    leads = {name: checking.leads(season, policy, LUCKS) for name, policy in policies.items()}
    leads["adaptive kanban"] = [
        adaptive - fixed for fixed, adaptive in (cash_of_rivals(season, seed) for seed in LUCKS)
    ]
    for name, own in leads.items():
        starred = sum(stars_for(season, lead) > 0 for lead in own)
        yield season.name, name, sum(lead > 0 for lead in own), starred, money(round(statistics.median(own)), True)


def screen(name):
    """With an empty cache, so the compiled engine is not ready."""
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        with Terminal("play", name, KANBANLAB_HOME=home, NUMBA_CACHE_DIR=home) as game:
            game.wait_for("begin")
            first = time.perf_counter() - began
            game.press("\r", "space go")
            game.press(" ")
            game.listen(1)
            rate, waits = game.listen(8) / 8000, []
            for _ in range(8):
                waits.append(1000 * timed(lambda: game.press("\x1b[C", "enter: pay"))[0])
                game.press("u")
                game.listen(0.4)
    return name, f"{first:.2f}", f"{rate:.1f}", f"{statistics.median(waits):.0f}, {max(waits):.0f}"


def main():
    rows = [row for name in season_names() for row in contest(load_season(name))]
    table(("Season", "Play", f"Wins of {len(LUCKS)}", "With a star", "Median lead"), rows)
    table(("Season", "First screen, s", "kB/s", "Key, ms: median, most"), map(screen, season_names()))
