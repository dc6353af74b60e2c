"""The game's floor, drawn for a web page."""

from itertools import groupby
from operator import itemgetter

from rich.style import Style

from kanbanlab.game.floor.plan import FloorPlan
from kanbanlab.game.floor.view import FloorView
from kanbanlab.reports.html import Markup, tag
from kanbanlab.tui.look import DARK_PALETTE
from kanbanlab.tui.widgets.canvas import Canvas
from kanbanlab.tui.widgets.floor.drawing import Drawing
from kanbanlab.tui.widgets.floor.widget import arranged, draw_floor

_COLUMNS, _ROWS = 80, 14


def floor(plan: FloorPlan, view: FloorView) -> Markup:
    arrangement = arranged(plan, _COLUMNS, _ROWS, has_knobs=False, is_fine=True)
    canvas = Canvas(_COLUMNS, arrangement.height)
    draw_floor(Drawing(canvas, plan, view, None, is_fine=True), arrangement)
    spans = [
        tag("span", "".join(map(itemgetter(0), cells)), style=Style.parse(style).get_html_style(DARK_PALETTE))
        for row in canvas.rows
        for style, cells in groupby([*row, ("\n", "")], key=itemgetter(1))
    ]
    return tag("pre", *spans, class_="floor")
