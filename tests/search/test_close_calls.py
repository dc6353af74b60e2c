"""The sequential test of a design at the edge of the goal, on runs whose results are laid down here."""

from types import SimpleNamespace

import numpy as np

from kanbanlab.search.advice.close_calls import CloseCalls

SEARCHED_RUNS = 400


def runs_to_prove(miss_in):
    """`miss_in` gives by how much the design misses the goal in a replication. Below 0, it meets it."""

    def sample(points, replications):
        return np.array([[[0.0, 0.0, miss_in(number)] for number in replications]])

    problem = SimpleNamespace(batch=1000, is_paired=False, replications=10, sample=sample)
    winner, log = SimpleNamespace(means=np.zeros(3)), SimpleNamespace(runs=SEARCHED_RUNS)
    return CloseCalls(SimpleNamespace(problem=problem, winner=winner, log=log, budget=1000)).runs_to_prove((1,))


def test_proof_takes_two_and_a_half_standard_errors():
    # With a deviation of 1, a room of 0.1 is 2.5 standard errors from 625 runs on. The runs double from 100.
    assert runs_to_prove(lambda number: -0.1 + (-1) ** number) == 800


def test_the_runs_that_chose_a_design_cannot_prove_it():
    assert runs_to_prove(lambda number: -1 if number < SEARCHED_RUNS else 1) == 0
