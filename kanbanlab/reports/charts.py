"""Charts printed among a command's results."""

import shutil

import plotext
from rich.text import Text

from kanbanlab import plotting
from kanbanlab.plotting import Plot

_HEIGHT, _MOST_WIDTH = 14, 100


def width() -> int:
    return min(shutil.get_terminal_size().columns - 1, _MOST_WIDTH)


def chart(plot: Plot) -> Text:
    plotting.draw(plotext, plot, width(), _HEIGHT)
    plotext.theme("clear")
    plotext.limit_size(False, False)
    plotext.plot_size(width(), _HEIGHT)
    caption = Text.assemble((plot.title, "bold"))
    for mark, label, colour in plot.legend:
        caption.append(f"  {mark}", colour).append(f" {label}")
    return Text.assemble(caption, "\n", Text.from_ansi(plotext.build().rstrip()), no_wrap=True)
