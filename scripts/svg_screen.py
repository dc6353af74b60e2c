"""Draws screens as SVG, still or moving. Blocks are drawn as rectangles, so that they join as in a terminal."""

from html import escape
from itertools import groupby

from rich.cells import cell_len
from rich.style import Style

from kanbanlab.tui.look import DARK_PALETTE

WIDTH, HEIGHT = 10, 19
# DejaVu Sans Mono and Menlo are exactly WIDTH wide at this size.
FONT = "font-size:16.61px;font-family:'DejaVu Sans Mono',Menlo,Consolas,monospace;white-space:pre"
# The top and the height of each block, as shares of a cell.
BLOCKS = {"▀": (0, 0.5)} | {block: (1 - eighths / 8, eighths / 8) for eighths, block in enumerate("▁▂▃▄▅▆▇█", 1)}


def colours(style):
    """The colours of the text and of what is behind it."""
    front = style.color.get_truecolor(DARK_PALETTE) if style.color else DARK_PALETTE.foreground_color
    back = style.bgcolor.get_truecolor(DARK_PALETTE, False) if style.bgcolor else DARK_PALETTE.background_color
    return (back.hex, front.hex) if style.reverse else (front.hex, back.hex)


def rectangle(x, top, cells, height, colour):
    size = f'width="{cells * WIDTH}" height="{height * HEIGHT:g}"'
    return f'<rect x="{x * WIDTH}" y="{top * HEIGHT:g}" {size} fill="{colour}"/>'


def row_of(segments):
    shapes, x = [], 0
    for text, style, _ in segments:
        style = style or Style()
        front, back = colours(style)
        if back != DARK_PALETTE.background_color.hex:
            shapes.append(rectangle(x, 0, cell_len(text), 1, back))
        for block, letters in groupby(text, key=BLOCKS.get):
            run = "".join(letters)
            if block:
                shapes.append(rectangle(x, block[0], len(run), block[1], front))
            elif words := run.strip():
                left, weight = x + run.index(words[0]), ' font-weight="bold"' if style.bold else ""
                place = f'x="{left * WIDTH}" y="15" textLength="{cell_len(words) * WIDTH}"'
                shapes.append(f'<text {place} fill="{front}"{weight}>{escape(words)}</text>')
            x += cell_len(run)
    return "".join(shapes)


def svg(screens, seconds_each=0.25):
    """Each screen is a list of rows of Rich segments. Several are shown in turn, over and over."""
    width, height = WIDTH * sum(cell_len(piece.text) for piece in screens[0][0]), HEIGHT * len(screens[0])
    rows = []
    for y in range(len(screens[0])):
        # A row is written once for each look that it has, with the screens in which it shows.
        drawn = [row_of(screen[y]) for screen in screens]
        for look in filter(None, dict.fromkeys(drawn)):
            shown = ";".join("inline" if one == look else "none" for one in drawn)
            in_turn = f'values="{shown}" dur="{len(screens) * seconds_each:g}s" repeatCount="indefinite"'
            moving = f'<animate attributeName="display" {in_turn}/>' if len(set(drawn)) > 1 else ""
            at_first = "" if look == drawn[0] else ' display="none"'
            rows.append(f'<g transform="translate(0 {y * HEIGHT})"{at_first}>{moving}{look}</g>')
    head = f'<svg xmlns="http://www.w3.org/2000/svg" xml:space="preserve" width="{width}" height="{height}"'
    background = f'<rect width="100%" height="100%" fill="{DARK_PALETTE.background_color.hex}"/>'
    style = f"<style>text{{{FONT}}}rect{{shape-rendering:crispEdges}}</style>"
    return "\n".join([f'{head} viewBox="0 0 {width} {height}">{style}{background}', *rows, "</svg>\n"])
