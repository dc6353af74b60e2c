"""Stars: how near a design that meets the goal comes to par."""

from kanbanlab.course.lesson import GAPS
from kanbanlab.evaluation.result import Result

# A medal goes to three stars within so many tries, with no advice.
MEDAL, TRIES_FOR_A_MEDAL = "◆", 5


def stars(result: Result, par: Result | None, gaps: tuple[float, ...] = GAPS) -> int:
    if par is None or not result.feasible:
        return 0
    gap = result.goal.sign * (result.objective - par.objective)
    return sum(gap <= allowed * abs(par.objective) + 1e-9 for allowed in gaps)


def stars_for_answers(right: int, asked: int) -> int:
    """Return one star for each third of the questions, in a lesson with nothing to tune."""
    return len(GAPS) * right // asked if asked else len(GAPS)


def star_text(count: int) -> str:
    return "★" * count + "☆" * (len(GAPS) - count)
