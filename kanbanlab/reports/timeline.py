"""The worst stretch of a design's runs, for `run --timeline`."""

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from kanbanlab.coach.timeline import Timeline, legend_of, mark_of
from kanbanlab.evaluation.watching import clock_text
from kanbanlab.reports import charts

_COLOURS = {"working": "green", "served": "green", "down": "red", "lost": "red", "no_parts": "red", "late": "red"}
_COLOURS |= {"no_card": "magenta", "starved": "yellow", "setup": "blue", "changeover": "blue"}
_MOST_NAME = 20


def timeline_report(timeline: Timeline) -> list[Text]:
    names = min(_MOST_NAME, max(cell_len(strip.name) for strip in timeline.strips(1))) + 2
    width = max(30, charts.width() - names)
    strips = timeline.strips(width)
    start, end = (clock_text(timeline.line, time) for time in (timeline.stretch.start, timeline.stretch.end))
    rows = [Text(f"The worst stretch: {timeline.when}", "bold"), Text(timeline.story), Text()]
    for name, cells in strips:
        marks = ((mark_of(cell), _COLOURS.get(cell, "")) for cell in cells)
        rows.append(Text.assemble(set_cell_size(name, names - 2), "  ", *marks))
    legend = (Text.assemble((mark_of(cell), _COLOURS[cell]), f" {words}") for cell, words in legend_of(strips))
    return [*rows, Text(" " * names + start + end.rjust(width - len(start))), Text("  ").join(legend)]
