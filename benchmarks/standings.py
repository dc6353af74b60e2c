"""Every method, pymoo and Optuna on one budget. The peers get the same driver, margins and final recheck."""

import math
import statistics

import numpy as np

from benchmarks.tools import PRESETS, table
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.catalog import METHODS
from kanbanlab.search.core.driver import Search
from kanbanlab.search.core.problem import Ask

BUDGET = 300
SEEDS = range(1, 4)


def pymoo_ga(task):
    """pymoo's GA, set up for whole numbers as its manual says."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.evaluator import Evaluator
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.problems.static import StaticProblem

    space = task.space
    problem = Problem(n_var=len(space.levels), n_ieq_constr=1, xl=0, xu=np.array(space.levels) - 1, vtype=int)
    operator = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    first = np.array([space.start, *(space.random(task.rng) for _ in range(19))])
    algorithm = GA(pop_size=20, sampling=first, crossover=SBX(**operator), mutation=PM(**operator))
    algorithm.setup(problem, termination=NoTermination(), seed=task.rng.randrange(2**31))
    for _ in range(BUDGET):
        population = algorithm.ask()
        trials = yield Ask([tuple(map(int, x)) for x in population.get("X")])
        scores = {"F": np.array([[t.objective] for t in trials]), "G": np.array([[t.rank.violation] for t in trials])}
        Evaluator().eval(StaticProblem(problem, **scores), population)
        algorithm.tell(infills=population)


def optuna_tpe(task):
    """Optuna's default sampler, told of the constraint."""
    import warnings

    import optuna

    warnings.filterwarnings("ignore", module="optuna|benchmarks")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    space = task.space
    sampler = optuna.samplers.TPESampler(
        seed=task.rng.randrange(2**31), constraints_func=lambda trial: [trial.user_attrs["violation"]]
    )
    study = optuna.create_study(sampler=sampler)
    study.enqueue_trial(dict(zip(space.names, space.start, strict=True)))
    # A design that it asks for again costs nothing, so it may ask more often than the budget.
    for _ in range(2 * BUDGET):
        asked = study.ask()
        point = tuple(asked.suggest_int(name, 0, n - 1) for name, n in zip(space.names, space.levels, strict=True))
        (trial,) = yield Ask([point])
        asked.set_user_attr("violation", trial.rank.violation)
        study.tell(asked, trial.objective)


def median_score(name, method):
    referee = Referee(load(name), "compiled")
    winners = []
    for seed in SEEDS:
        problem = problem_of(referee, seed)
        winners.append(referee.score(problem.space.design(Search(problem, method, BUDGET, seed).run().point)))
    median = statistics.median(winner.objective if winner.feasible else math.inf for winner in winners)
    missed = sum(not winner.feasible for winner in winners)
    return f"{median:.4g}" + (f" ({missed} missed)" if missed else "")


def main():
    methods = {f"`{name}`": entry.search for name, entry in METHODS.items() if name != "exact"}
    methods |= {"pymoo GA": pymoo_ga, "Optuna TPE": optuna_tpe}
    rows = ((title, *(median_score(name, method) for name in PRESETS)) for title, method in methods.items())
    table(("Method", *PRESETS), rows)
