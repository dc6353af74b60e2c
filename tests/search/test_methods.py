"""The optimizers, on small problems whose answers are known and on the presets."""

import itertools
import math
from random import Random
from statistics import median

import numpy as np
import pytest

from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.verdict import judge
from kanbanlab.scenario.loading import held_at_users_values, load
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.advice.optimizing import optimize
from kanbanlab.search.catalog import METHODS
from kanbanlab.search.core import pareto
from kanbanlab.search.core.driver import Search
from kanbanlab.search.core.problem import Ask, Problem
from kanbanlab.search.core.space import Space
from kanbanlab.search.methods import moga, pso, surface
from kanbanlab.search.methods.genes import Genes
from tests.support.commands import json_of
from tests.support.places import REFERENCE

SPACE = Space(("a", "b", "c"), (range(1, 16),) * 3, (13, 13, 13), families=((0, 1, 2),))


class Box:
    """The least a + b + c with a·b·c >= 120, measured with noise. The answer is 15, as in 5, 5, 5."""

    def __init__(self):
        self.runs = 0
        self.problem = Problem(SPACE, self.sample, replications=4, referee_replications=20, has_tradeoff=True)

    def sample(self, points, replications):
        self.runs += len(points) * len(replications)
        rows = SPACE.rows(points)
        luck = np.array([Random(replication).gauss(0, 0.5) for replication in replications])
        volume = rows.prod(axis=1)[:, None] + luck
        return np.stack([rows.sum(axis=1)[:, None] + 0 * luck, -volume, (119 - volume) / 119], axis=-1)


def best_sum(method, seed):
    values = SPACE.design(Search(Box().problem, METHODS[method].search, 5000, seed).run().point).values()
    assert math.prod(values) >= 120
    return sum(values)


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"moga"}))
def test_each_method_comes_within_one_step_of_a_known_optimum(method):
    assert best_sum(method, seed=1) <= (15 if method in ("auto", "exact") else 16)


def test_moga_usually_comes_within_one_step_though_its_experiment_is_far_away():
    # No design in its experiment has a sum below 33, so only the fitted models can lead it to the answer.
    assert SPACE.rows(surface.factorial(SPACE, moga.EXPERIMENTS, Random(1))).sum(axis=1).min() == 33
    assert median(best_sum("moga", seed) for seed in (1, 2, 3)) <= 16


@pytest.mark.parametrize("budget", [1, 2, 7, 60])
@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"exact"}))
def test_the_budget_is_never_exceeded(method, budget):
    box = Box()
    search = Search(box.problem, METHODS[method].search, budget, seed=2)
    search.run()
    assert 0 < box.runs == search.evaluations * 4 <= budget * 4


@pytest.mark.parametrize("method", METHODS)
def test_one_seed_gives_one_result_on_any_number_of_threads(method):
    scenario = held_at_users_values(load("sunroof"), {"K1": 3, "B": 2})
    budget = 300 if method == "exact" else 60
    one, two = (optimize(scenario, method, budget, seed=3, threads=threads).to_json() for threads in (1, 2))
    assert one == two
    assert one["metrics"] == Referee(scenario).score(one["design"]).to_json()["metrics"]


def test_exact_agrees_with_scoring_every_design():
    scenario = held_at_users_values(load("sunroof"), {"K1": 3, "B": 2})
    designs = [{"K2": k2, "K3": k3} for k2, k3 in itertools.product(range(1, 16), repeat=2)]
    best = min(Referee(scenario, "compiled").score_all(designs), key=lambda result: result.rank)
    outcome = optimize(scenario, "exact")
    assert (outcome.winner.design, outcome.designs) == (best.design, 225)


def test_a_search_never_sees_the_referees_luck():
    scenario = load("auto-supplier")
    referee = Referee(scenario, "compiled")
    problem = problem_of(referee, seed=scenario.seed)
    seen = -problem.sample([problem.space.start], range(20))[0, :, 1]
    assert (seen != referee.score().samples["service_level"][:20]).all()


def test_model_one_places_a_fixed_total_within_the_floor_space():
    goal = {"maximize": "service_level", "require": ["cards <= 43"]}
    scenario = load(
        "auto-supplier", {"goal": goal, "knobs.K2": {"start": 6, "min": 1, "max": 6}, "run.length": "60 days"}
    )
    winner = optimize(scenario, "scatter", 300).winner
    # Left free, K2 takes more than the six cards that now fit. More cards serve better, so the total is nearly used up.
    assert load("auto-supplier").best_known["K2"] > 6 >= winner.design["K2"]
    assert 42 <= sum(winner.design.values()) <= 43 and winner.design["K6"] >= 10
    even = Referee(scenario, "compiled").score(dict.fromkeys(scenario.knobs, 7) | {"K2": 6, "K6": 9})
    assert winner.objective > even.objective


@pytest.mark.parametrize("words", [("--method", "moga"), ("--front",)])
def test_a_front_is_rescored_by_the_referee_and_has_no_dominated_design(words):
    report = json_of("optimize", "sunroof", "--budget", 900, *words)
    pairs = [(entry["objective"], -entry["metrics"]["throughput"]["mean"]) for entry in report["front"]]
    assert len(pairs) > 8
    assert all(less[0] < more[0] and less[1] > more[1] for less, more in itertools.pairwise(sorted(set(pairs))))
    entry = report["front"][3]
    assert entry["metrics"] == Referee(load("sunroof")).score(entry["design"]).to_json()["metrics"]


def test_moga_fitness_matches_the_papers_example():
    # A dominates B and is dominated by C and D, so it scores 1 - 2 + 5; B, dominated by all, scores 0 - 4 + 5.
    a, b, c, d, e = (3, 3), (5, 5), (2, 2), (1, 3), (4, 0)
    assert moga.fitness([a, b, c, d, e])[:2] == [4, 1]


def test_the_sun_roof_experiment_is_the_studys():
    space = problem_of(Referee(load("sunroof")), 1).space
    rows = space.rows(surface.factorial(space, 625, Random(1)))
    assert sorted(map(tuple, rows.tolist())) == list(itertools.product(range(2, 7), repeat=4))
    # The paper's own example of four bits a knob.
    assert Genes(space).encode((3, 3, 2, 6)) == 0b0100_0100_0011_0111


@pytest.mark.parametrize("levels", [2, 3, 10, 15, 16, 20, 5000])
def test_genes_can_spell_every_value(levels):
    genes = Genes(Space(("a",), (range(levels),), (0,)))
    assert all(genes.decode(genes.encode((at,))) == (at,) for at in range(levels))


def test_a_quadratic_is_fitted_only_when_a_line_is_poor():
    rows = np.array(list(itertools.product(range(-2, 3), repeat=2)), float)
    (line,) = surface.fit_well(rows, 3 + 2 * rows[:, 0] - rows[:, 1])
    assert list(line.coefficients) == pytest.approx([3, 2, -1])
    line, curve = surface.fit_well(rows, rows[:, 0] * rows[:, 1])
    assert (line.r_squared, curve.r_squared) == pytest.approx((0, 1), abs=1e-9)


def test_the_swarm_lives_on_a_torus():
    assert sorted(pso.neighbours(0)) == [1, 7, 8, 32]
    assert all(at in pso.neighbours(other) for at in range(40) for other in pso.neighbours(at))


def test_hypervolume_by_hand():
    assert pareto.hypervolume([(1, 3), (2, 1), (3, 2), (9, 0)], (4, 4)) == 3 * 1 + 2 * 2


def test_verdicts():
    referee = Referee(load("sunroof"))
    plant, good, best = referee.score_all([{}, {"K3": 4}, referee.scenario.best_known])
    assert judge(best, good).winner == "player" and "noise" not in judge(best, good).headline
    assert judge(good, good).winner == "tie"
    # The plant holds less stock, but it misses the goal.
    assert plant.objective < good.objective and "3.08 short" in judge(plant, good).reason


def test_a_verdict_within_the_noise_says_so():
    changes = {"goal": {"maximize": "throughput"}, "run.length": "300 min", "run.warmup": "0 s"}
    referee = Referee(load(REFERENCE / "six-balanced.toml", changes))
    # On a balanced line, a design and its mirror image have the same throughput.
    assert "may be chance" in judge(*referee.score_all([{"K2": 3, "K4": 5}, {"K2": 5, "K4": 3}])).reason


def test_the_recheck_replaces_a_leader_that_was_only_lucky():
    """The first design costs 10 on the search's four runs, and 14 on all others. The second always costs about 11."""
    space = Space(("a",), (range(2),), (0,))

    def sample(points, replications):
        def cost(point, number):
            return (11 if point[0] else 10 if number < 4 else 14) + Random(f"{point} {number}").gauss(0, 1)

        return np.array([[[cost(point, number), 0.0, -1.0] for number in replications] for point in points])

    def try_both(task):
        yield Ask([(0,), (1,)])

    problem = Problem(space, sample, replications=4, referee_replications=40)
    assert Search(problem, try_both, 200, seed=1).run().point == (1,)
