"""Find the design to store as a preset's `best_known`: python -m benchmarks.best_known PRESET ...

Unlike the optimizers this searches on the referee's own seeds, so it is as hard a par as a player can face.
Spaces of up to 60,000 designs are enumerated; larger ones get many long searches.
"""

import sys
from itertools import product

import numpy as np

from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.core.driver import Search
from kanbanlab.search.methods import auto, moves

MOST_ENUMERATED = 60_000


def enumerate_all(referee: Referee) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Every design, and the referee's mean of each metric for it."""
    scenario = referee.scenario
    rows = np.array(list(product(*(knob.values for knob in scenario.knobs.values()))))
    parts = [
        {
            name: values.mean(axis=1)
            for name, values in referee.sample(chunk, scenario.seed, range(scenario.replications)).items()
        }
        for chunk in np.array_split(rows, len(rows) // 500 + 1)
    ]
    return rows, {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def best_of(referee: Referee, rows: np.ndarray, means: dict[str, np.ndarray]) -> dict[str, int]:
    goal = referee.scenario.goal_in_force
    missed = sum(np.vectorize(need.shortfall, otypes=[float])(means[need.metric]) for need in goal.require)
    best = np.lexsort((goal.sign * means[goal.objective], missed + (means["throughput"] == 0)))[0]
    return dict(zip(referee.scenario.knobs, rows[best].tolist(), strict=True))


def search_long(referee: Referee, searches: int = 6) -> dict[str, int]:
    """Start from the winners of honest searches, then climb on the referee's score by single and paired moves."""
    space = problem_of(referee, 0).space
    scores = {}

    def best_among(points):
        new = [point for point in dict.fromkeys(points) if point not in scores]
        for point, result in zip(new, referee.score_all([space.design(p) for p in new]) if new else [], strict=True):
            slack = sum(result.metrics[n.metric].mean * (-1 if n.at_least else 1) for n in result.goal.require)
            scores[point] = (*result.rank, slack)
        return sorted(points, key=scores.__getitem__)

    for seed in range(100, 100 + searches):
        problem = problem_of(referee, seed)
        here = Search(problem, auto.search, 2500 if len(space.names) > 8 else 500, seed).run().point
        while True:
            singles = best_among(moves.steps(space, here, with_long_steps=False) + moves.resizings(space, here, 2))
            changes = [{knob: at for knob, at in enumerate(point) if at != here[knob]} for point in singles[:40]]
            pairs = [space.moved(here, one | other) for one, other in product(changes, repeat=2)]
            best = best_among([here, *singles, *pairs])[0]
            if best == here:
                break
            here = best
    return space.design(min(scores, key=scores.__getitem__))


if __name__ == "__main__":
    for name in sys.argv[1:]:
        referee = Referee(load(name), "compiled")
        small = problem_of(referee, 0).space.size <= MOST_ENUMERATED
        design = best_of(referee, *enumerate_all(referee)) if small else search_long(referee)
        print(name, design, referee.score(design).objective, flush=True)
