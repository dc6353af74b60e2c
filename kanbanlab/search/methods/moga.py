"""Hou and Hu's multi-objective genetic algorithm, from their study of the sun roof line.

`search` is the study's way: experiment, fit, evolve on the fitted models, then simulate what they propose.
`search_directly` evolves on the simulator itself.
"""

from collections.abc import Callable, Generator
from random import Random

import numpy as np

from kanbanlab.search.core.pareto import Pair, dominates, front
from kanbanlab.search.core.problem import OBJECTIVE, TRADEOFF, Ask, Steps, Task, Trial
from kanbanlab.search.core.space import Point
from kanbanlab.search.methods import surface
from kanbanlab.search.methods.genes import Genes

# The study's settings.
GENERATIONS = 150
POPULATION = 30
ARCHIVE = 6
CROSSOVER = 0.7
MUTATION = 0.01
EXPERIMENTS = 625
# One evolution leaves at most ARCHIVE elites, too few to draw a front, so several are pooled.
EVOLUTIONS = 10

# The rest of the budget is kept for simulating what the fitted models propose.
_SHARE_FOR_EXPERIMENTS = 0.8

# Gives the two objectives of each point, from the fitted models or from the simulator.
Judge = Callable[[list[Point]], Generator[Ask, list[Trial], list[Pair]]]


def fitness(scores: list[Pair]) -> list[int]:
    """Return the study's p - q + c: those that a design dominates, less those that dominate it, plus a constant."""
    beats = [[dominates(one, other) for other in scores] for one in scores]
    beaten = [sum(column) for column in zip(*beats, strict=True)]
    return [sum(row) - q + len(scores) for row, q in zip(beats, beaten, strict=True)]


def evolve(genes: Genes, judge: Judge, rng: Random) -> Generator[Ask, list[Trial], list[Point]]:
    """Run the algorithm once, and return the non-dominated designs of its last generation and its archive."""
    population = [genes.random(rng) for _ in range(POPULATION)]
    elites: list[tuple[int, Pair]] = []
    best: list[tuple[int, Pair]] = []
    for _ in range(GENERATIONS):
        scores = yield from judge([genes.point(chromosome) for chromosome in population])
        best = front([*elites, *zip(population, scores, strict=True)], lambda member: member[1])
        elites = rng.sample(best, min(ARCHIVE, len(best)))

        from_elites = min(int(POPULATION * rng.random()), len(elites))
        parents = rng.choices(population, fitness(scores), k=POPULATION - from_elites)
        parents += [chromosome for chromosome, _ in rng.sample(elites, from_elites)]
        rng.shuffle(parents)
        population = genes.breed(parents, CROSSOVER, MUTATION, rng)
    return [genes.point(chromosome) for chromosome, _ in best]


def search(task: Task) -> Steps:
    """Simulate a factorial experiment, fit a model of each objective, and simulate what evolves on those models."""
    space = task.space
    task.stage = "trying a grid"
    trials = yield Ask(
        surface.factorial(space, max(1, min(EXPERIMENTS, int(task.budget * _SHARE_FOR_EXPERIMENTS))), task.rng)
    )

    rows = space.rows([trial.point for trial in trials]).astype(float)
    fits = [surface.fit_well(rows, np.array([t.means[at] for t in trials])) for at in (OBJECTIVE, TRADEOFF)]
    task.notes["r_squared"] = [
        {"quadratic" if fit.quadratic else "linear": fit.r_squared for fit in tried} for tried in fits
    ]

    def by_models(points: list[Point]) -> Generator[Ask, list[Trial], list[Pair]]:
        """Predict both objectives. It asks for nothing, which lets a game answer keys between generations."""
        yield Ask([])
        first, second = (tried[-1].predict(space.rows(points).astype(float)).tolist() for tried in fits)
        return list(zip(first, second, strict=True))

    for _ in range(EVOLUTIONS):
        proposed = yield from evolve(Genes(space), by_models, task.rng)
        # A fitted model promises the impossible away from its data, so its front is never taken on trust.
        task.stage = "testing its guesses"
        yield Ask(proposed)


def search_directly(task: Task) -> Steps:
    """Evolve on the simulator, again and again, until the budget is spent."""

    def by_simulation(points: list[Point]) -> Generator[Ask, list[Trial], list[Pair]]:
        trials = yield Ask(points)
        return [(trial.means[OBJECTIVE], trial.means[TRADEOFF]) for trial in trials]

    for evolution in range(10 * EVOLUTIONS):
        task.stage = f"breeding generation {evolution + 1}"
        yield from evolve(Genes(task.space), by_simulation, task.rng)
