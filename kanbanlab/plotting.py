"""Charts as data, and how plotext draws them. Shared by the game and the command line."""

import math
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

XY = tuple[float, float]
Range = tuple[float, float]
# Below this, the name of the x axis has to go in the caption.
HEIGHT_FOR_AN_X_NAME = 9


@dataclass(frozen=True)
class Series:
    points: list[XY]
    colour: str
    # A character for separate marks, "line", or "area" for a line that is filled down to the axis.
    marker: str = "line"
    label: str = ""
    # A character to draw the line with, so that it differs from another by more than its colour.
    stroke: str = ""

    @property
    def is_joined(self) -> bool:
        return self.marker in ("line", "area")


@dataclass(frozen=True)
class Plot:
    title: str
    series: list[Series] = field(default_factory=list)
    x_range: Range | None = None
    y_range: Range | None = None
    # Heights to rule a line across at, each with its colour and label.
    levels: list[tuple[float, str, str]] = field(default_factory=list)
    whole_x: bool = False
    x_name: str = ""
    y_name: str = ""

    @property
    def is_empty(self) -> bool:
        return not any(series.points for series in self.series)

    @property
    def legend(self) -> list[tuple[str, str, str]]:
        """Mark, label and colour."""
        marks = [((s.stroke or "~") if s.is_joined else s.marker, s.label, s.colour) for s in self.series if s.points]
        return [entry for entry in [*marks, *(("─", label, c) for _, c, label in self.levels)] if entry[1]]


def line_marker(ascii_only: bool) -> str:
    """Return the marker for a line.

    Braille dots are four times as fine as a character, but the consoles of Linux and old Windows lack them.
    """
    if ascii_only:
        return "*"
    is_console = os.environ.get("TERM") == "linux" or (sys.platform == "win32" and "WT_SESSION" not in os.environ)
    return "hd" if is_console else "braille"


def stairs(records: Iterable[XY], end: float) -> list[XY]:
    """Return a line that stays level from each record to the next, and on to `end`."""
    points: list[XY] = []
    for x, y in records:
        points += [(x, points[-1][1]), (x, y)] if points else [(x, y)]
    return [*points, (end, points[-1][1])] if points else []


def dashed(corners: list[XY]) -> list[XY]:
    """Return points along a line, for a guide that must not hide the marks on it."""
    shares = [step / 80 for step in range(81)]
    return [(x + (x2 - x) * at, y + (y2 - y) * at) for (x, y), (x2, y2) in pairwise(corners) for at in shares]


def padded(values: Iterable[float], share: float = 0.06) -> Range:
    finite = [value for value in values if math.isfinite(value)] or [0.0, 1.0]
    low, high = min(finite), max(finite)
    room = (high - low) * share or abs(high) * 0.1 or 1.0
    return max(low - room, 0.0) if low >= 0 else low - room, high + room


def ticks(span: Range, most: int, whole: bool = False) -> tuple[list[float], list[str]]:
    """Round numbers within the span, and their labels."""
    low, high = span
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    for step in (max(power * factor, 1 if whole else 0) for factor in (1, 2, 5, 10, 20)):
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(counts) <= most:
            break
    values = [count * step for count in counts]
    if step >= 1000:
        return values, [f"{value / 1000:.0f}k" if value else "0" for value in values]
    return values, [f"{value:.{max(0, -math.floor(math.log10(step) + 1e-9))}f}" for value in values]


def draw(plt: Any, plot: Plot, width: int, height: int, ascii_only: bool = False) -> None:
    """Set up a plotext figure. Its state is global, so call this from one thread only."""
    every = [point for series in plot.series for point in series.points]
    x_range = plot.x_range or padded(x for x, _ in every)
    y_range = plot.y_range or padded([*(y for _, y in every), *(level for level, _, _ in plot.levels)])
    plt.clear_figure()
    plt.xaxes(True, False)
    plt.yaxes(True, False)
    plt.xlim(*x_range)
    plt.ylim(*y_range)
    plt.xticks(*ticks(x_range, max(3, width // 9), plot.whole_x))
    plt.yticks(*ticks(y_range, max(3, min(7, (height - 1) // 2))))
    if plot.x_name and height >= HEIGHT_FOR_AN_X_NAME:
        plt.xlabel(plot.x_name)
    # With nothing in it plotext would leave the axes out.
    plt.scatter([x_range[0]], [y_range[0]], marker=" ")
    for level, colour, _ in plot.levels:
        if y_range[0] <= level <= y_range[1]:
            plt.plot(list(x_range), [level, level], marker="─", color=_colour(colour))
    for series in plot.series:
        # plotext takes seconds over one point far outside its axes, and fails on a NaN.
        seen = [(x, y) for x, y in series.points if x_range[0] <= x <= x_range[1] and y_range[0] <= y <= y_range[1]]
        if not series.is_joined:
            across, down = width / (x_range[1] - x_range[0]), height / (y_range[1] - y_range[0])
            seen = list({(int(x * across), int(y * down)): (x, y) for x, y in seen}.values())
        if seen:
            xs, ys = map(list, zip(*seen, strict=True))
            if series.is_joined:
                stroke = series.stroke or line_marker(ascii_only)
                plt.plot(xs, ys, marker=stroke, color=_colour(series.colour), fillx=series.marker == "area")
            else:
                plt.scatter(xs, ys, marker=series.marker, color=_colour(series.colour))


def _colour(name: str) -> int:
    """Return a colour's number.

    plotext's own names stand for other colours than the terminal's, but its numbers do not.
    """
    return ("black", "red", "green", "yellow", "blue", "magenta", "cyan", "white", "bright_black").index(name)
