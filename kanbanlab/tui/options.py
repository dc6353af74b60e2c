"""How the game is to run. Free of Textual, so that the command line can build it cheaply."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    threads: int | None = None
    # The optimizers' seed. Each further search on one bench takes the next.
    seed: int = 1
    # Tests stop the clock, and call `tick` themselves.
    clock_runs: bool = True

    @property
    def frames_per_second(self) -> float:
        return 10

    @property
    def charts_per_second(self) -> float:
        return 1
