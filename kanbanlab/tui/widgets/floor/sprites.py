"""Small pictures in half blocks, two pixels to a cell, for a large screen.

A letter is a pixel: # is steel, + is pale, and * has the colour of the machine's state. The
pixels 1 and 2 have that colour too, and take turns while the machine works.
"""

from functools import lru_cache

from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Canvas, Cell

WIDTH, ROWS, CART_ROWS = 13, 5, 3
_PICTURES = {
    "press": """
        .###########.
        .###########.
        .##..+++..##.
        .##.11111.##.
        .##.*****.##.
        .##.22222.##.
        .##.......##.
        .##.+++++.##.
        #############
        #############""",
    "drill": """
        ...#######...
        ..#########..
        ..##*#..###..
        ..####..###..
        ...++...###..
        ...**...###..
        ...22...###..
        .1....1.###..
        .++++++++##..
        .###########.""",
    "lathe": """
        .............
        .............
        ####.........
        #**#.1.2.....
        ####+.2.1.##.
        ####+****+##.
        ####+.....##.
        #############
        .##.......##.
        .##.......##.""",
    "robot": """
        .....###.....
        ....##*###...
        ...###..###..
        ..###.....++.
        .###......+..
        .#*#.....1*2.
        .###....2.+.1
        .####...+++++
        .####...#...#
        ######..#...#""",
    "oven": """
        .........1.2.
        .........2.1.
        .........##..
        ..#########..
        .###########.
        .##.......##.
        .##.1.2.1.##.
        .##*******##.
        .###########.
        .###########.""",
    "bench": """
        .............
        ...++........
        ...++........
        ..****.......
        .******11....
        .*****22..++.
        ..****....++.
        #############
        .#.**......#.
        .#.**......#.""",
    "truck": """
        .............
        .............
        ++++++++.....
        ++++++++.***.
        ++++++++.*..*
        ++++++++.****
        ++++++++.****
        #############
        .###.....###.
        ..#.......#..""",
    "storehouse": """
        ......*......
        ....*****....
        ..*********..
        *************
        .+++++++++++.
        .+..+++++..+.
        .+++++++++++.
        .++++...++++.
        .++++...++++.
        .++++...++++.""",
    "cart": """
        ++.....
        ++.....
        ***++++
        **.++++
        **.####
        *.*#..#""",
}
_PAINTS = {"#": look.FAINT, "+": "white"}


def draw_sprite(
    canvas: Canvas, x: int, y: int, name: str, colour: str, beat: int = 0, zoom: int = 1, is_dark: bool = False
) -> None:
    """Draw a picture. `beat` is 1 or 2 in turn while its machine works, and otherwise 0. A dark one is a shade."""
    for row, cells in enumerate(_cells(name, colour, beat, zoom), y):
        for column, (letter, style) in enumerate(cells, x):
            if letter != " ":
                canvas.put(column, row, "░" if is_dark else letter, look.FAINT if is_dark else style)


@lru_cache(256)
def _cells(name: str, colour: str, beat: int, zoom: int) -> list[list[Cell]]:
    paints = _PAINTS | {"*": colour, str(beat): colour}
    lines = [line for line in _PICTURES[name].split() for _ in range(zoom)]
    pixels = [[paints.get(letter) for letter in line for _ in range(zoom)] for line in lines]
    return [list(map(_cell, upper, lower)) for upper, lower in zip(pixels[::2], pixels[1::2], strict=True)]


def _cell(upper: str | None, lower: str | None) -> Cell:
    if upper and lower:
        return ("█", upper) if upper == lower else ("▀", f"{upper} on {lower}")
    if upper or lower:
        return "▀" if upper else "▄", str(upper or lower)
    return " ", ""
