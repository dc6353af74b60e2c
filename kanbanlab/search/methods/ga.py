"""A binary genetic algorithm, as Tahsiri and Rahbari used it on the supply chain."""

from kanbanlab.search.core.problem import Ask, Steps, Task
from kanbanlab.search.methods.genes import Genes

# The study's settings.
POPULATION = 200
GENERATIONS = 200
CROSSOVER = 0.9
MUTATION = 0.1
ELITES = 2
# The best design's slice of the roulette wheel is twice that of one which costs this share more.
_HALVING_GAP = 0.05


def search(task: Task) -> Steps:
    """Breed each generation from parents drawn by a roulette wheel. The best few go on unchanged."""
    rng, genes = task.rng, Genes(task.space)
    # On a small budget the study's population would not get past its first generation.
    size = min(POPULATION, max(10, int(task.budget) // 10))
    population = [genes.encode(task.space.start), *(genes.random(rng) for _ in range(size - 1))]
    for generation in range(GENERATIONS):
        task.stage = f"breeding generation {generation + 1}"
        trials = yield Ask([genes.point(chromosome) for chromosome in population])
        ranked = sorted(range(size), key=lambda member: trials[member].rank)
        scale = abs(trials[ranked[0]].objective) or 1.0
        costs = [trial.penalized(scale) for trial in trials]
        # The wheel favours low costs. Shifting by the least keeps it sharp, and allows negative ones.
        least = min(costs)
        fitness = [1 / (cost - least + _HALVING_GAP * scale) for cost in costs]
        parents = rng.choices(population, fitness, k=size - ELITES)
        population = [population[member] for member in ranked[:ELITES]]
        population += genes.breed(parents, CROSSOVER, MUTATION, rng)
