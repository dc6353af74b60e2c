"""The problem's own solver where it has one. Else full enumeration, where there are few enough designs."""

import math
from itertools import islice, product

from kanbanlab.errors import InputError
from kanbanlab.search.core.problem import Ask, Steps, Task

_AT_ONCE = 1000


def search(task: Task) -> Steps:
    """Ask for each design that the solver gives or, with no solver, for every design there is."""
    if task.problem.solve:
        task.stage = "solving"
        yield Ask([task.space.start])
        for point in task.problem.solve():
            yield Ask([point])
    else:
        yield from enumerate_all(task)
    # With noise, even the best of all designs is only the best on these runs.
    task.notes["optimal"] = not task.problem.noisy


def enumerate_all(task: Task) -> Steps:
    """Try every design, or refuse at once if the budget does not cover them all."""
    size = task.space.size
    if size > task.budget:
        count = f"{size:,}" if size < 10**15 else f"about 10^{math.log10(size):.0f}"
        raise InputError(
            f"exact cannot try all {count} designs: the budget covers {int(task.budget):,}. "
            "Narrow the knobs, raise --budget, or use --method auto."
        )
    points = product(*map(range, task.space.levels))
    done = 0
    while batch := list(islice(points, _AT_ONCE)):
        task.stage = f"design {done + 1:,} of {size:,}"
        yield Ask(batch)
        done += len(batch)
    task.notes["enumerated"] = size
