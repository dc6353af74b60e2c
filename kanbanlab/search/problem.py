"""The optimizer interface, under the name that users' own methods import it by. It lives in core/problem.py."""

from kanbanlab.search.core.problem import (
    FIRST_REQUIREMENT,
    OBJECTIVE,
    TRADEOFF,
    Ask,
    Method,
    Optimizer,
    Problem,
    Samples,
    Steps,
    Task,
    Trial,
)
from kanbanlab.search.core.space import Point, Space

__all__ = ["FIRST_REQUIREMENT", "OBJECTIVE", "TRADEOFF"]
__all__ += ["Ask", "Method", "Optimizer", "Point", "Problem", "Samples", "Space", "Steps", "Task", "Trial"]
