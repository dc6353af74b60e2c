"""Stars: how near a design that meets the goal comes to par."""

from kanbanlab.evaluation.result import Result

# How far from par a design may be for one, two and three stars. Within 1% counts as matching it.
GAPS = (0.25, 0.08, 0.01)


def stars(result: Result, par: Result | None, gaps: tuple[float, ...] = GAPS) -> int:
    if par is None or not result.feasible:
        return 0
    gap = result.goal.sign * (result.objective - par.objective)
    return sum(gap <= allowed * abs(par.objective) + 1e-9 for allowed in gaps)


def star_text(count: int) -> str:
    return "★" * count + "☆" * (len(GAPS) - count)
