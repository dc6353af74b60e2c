"""How surely the optimizer's entry earns three stars, and whether any search beats par."""

from dataclasses import replace

from benchmarks.tools import table
from kanbanlab.course.lesson import GAPS, course
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.challenge import challenge
from kanbanlab.game.stars import stars
from kanbanlab.scenario.loading import load, preset_names
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.budgets import events_in_score
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.core.driver import Search
from kanbanlab.search.methods import scatter

LONGER_EVENTS = 100_000_000
SEEDS = range(1, 11)
WORDS = "otter maple anvil birch cedar delta ember fjord grove heron iris jade kelp lotus moss"
WORDS += " north olive pearl quartz raven slate thorn umber violet willow xenon yarrow zinc amber basil"


def compiled(scenario):
    return Referee(scenario, "compiled")


def exercises():
    """Each group's name, with a scenario, a method and the gaps for stars for each of its exercises."""
    yield "Challenges", ((challenge(word, compiled), "auto", GAPS) for word in WORDS.split())
    yield "Lessons", [(lesson.played_scenario, lesson.method, lesson.stars) for lesson in course() if lesson.tunes]
    yield "Presets", [(load(name), "auto", GAPS) for name in preset_names()]


def longer_search(referee):
    """Another method, with every design scored in full on the referee's own luck."""
    problem = problem_of(referee, None)
    problem = replace(problem, replications=problem.referee_replications)
    budget = min(20_000, int(LONGER_EVENTS / events_in_score(referee.scenario)))
    return referee.score(problem.space.design(Search(problem, scatter.search, budget, 1).run().point))


def measure(name, group, seeds):
    starred, ahead = [], []
    for scenario, method, gaps in group:
        referee = compiled(scenario)
        par = referee.score(scenario.best_known)
        entries = [Lineup(referee, [method], seed).run()[0].winner for seed in seeds]
        starred.append(sum(stars(entry, par, gaps) == 3 for entry in entries))
        best = min([*entries, longer_search(referee)], key=lambda entry: entry.rank)
        ahead.append(par.goal.sign * (par.objective - best.objective) / par.objective)
        if starred[-1] < len(seeds) or ahead[-1] > 0.001:
            print(
                f"<!-- {scenario.name} {scenario.title}: {starred[-1]} of {len(seeds)}, {ahead[-1]:+.2%} -->",
                flush=True,
            )
    runs = len(starred) * len(seeds)
    return name, len(starred), f"{sum(starred)} of {runs}", f"{min(starred)} of {len(seeds)}", f"{max(ahead):.2%}"


def main(seeds=SEEDS):
    rows = (measure(name, group, seeds) for name, group in exercises())
    table(("Group", "Exercises", "Three stars", "In the worst exercise", "Most ahead of par"), rows)
