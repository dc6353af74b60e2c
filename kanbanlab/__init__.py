"""kanbanlab: learn manufacturing kanban by tuning real lines."""

from typing import TYPE_CHECKING

from kanbanlab.version import __version__ as __version__

__all__ = [
    "Comparison",
    "Estimate",
    "InputError",
    "Outcome",
    "Result",
    "Scenario",
    "Sizing",
    "compare",
    "load",
    "optimize",
    "simulate",
    "size",
]

if TYPE_CHECKING:
    from kanbanlab.api import compare, load, optimize, simulate, size
    from kanbanlab.errors import InputError
    from kanbanlab.evaluation.comparison import Comparison
    from kanbanlab.evaluation.intervals import Estimate
    from kanbanlab.evaluation.result import Result
    from kanbanlab.scenario.base import Scenario
    from kanbanlab.search.outcome import Outcome
    from kanbanlab.sizing.parts_list import Sizing
else:

    def __getattr__(name: str) -> object:
        """Import a public name on first use, so that --help does not wait for numpy."""
        if name not in __all__:
            raise AttributeError(f"module 'kanbanlab' has no attribute {name!r}")
        from kanbanlab import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
