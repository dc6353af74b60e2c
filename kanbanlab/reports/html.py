"""HTML in which all is text unless it is marked as markup."""

from collections.abc import Iterable
from html import escape

# The policy lets a page load nothing and run nothing.
_HEAD = """<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
# For a page to read, with its tables and charts.
PAGE_STYLE = """
body { font: 17px/1.45 system-ui, sans-serif; color: #1b2430; max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h2 { border-bottom: 2px solid #1b2430; margin-top: 2.2rem; } h3 { margin-bottom: .2rem; }
table { border-collapse: collapse; } th, td { padding: .2rem 1.4rem .2rem 0; text-align: left; }
tr + tr { border-top: 1px solid #d5dae0; } .charts { display: flex; flex-wrap: wrap; gap: 1rem; }
figure { flex: 1 1 20rem; max-width: 34rem; margin: 0; } figcaption { font-size: .85em; color: #4a5563; }
svg text { font-size: 13px; } .grid { stroke: #e3e7eb; } .level { stroke: #1a7f37; stroke-dasharray: 5 4; }
polyline { fill: none; } .front, .median { stroke: #b45309; stroke-width: 3; }
.student { stroke: #0b5cad; opacity: .35; } .lead { stroke: currentColor; stroke-width: 3; }
.colour-1 { color: #b45309; } .colour-2 { color: #1a7f37; } .colour-3 { color: #8250df; } .colour-4 { color: #b42318; }
.colour-5 { color: #0e7490; } .colour-6 { color: #db2777; } .colour-7 { color: #1b2430; } .colour-0 { color: #0b5cad; }
.charts table { align-self: flex-start; }
.met { fill: #0b5cad; } .missed { fill: white; stroke: #b42318; stroke-width: 2; }
.tried { fill: #9aa5b1; opacity: .5; } .optimizer { color: #a21caf; fill: currentColor; }
.chase { stroke: #a21caf; stroke-width: 2; }
.ring { fill: none; stroke: #1b2430; }
svg .count { font-size: 11px; font-weight: bold; } .in-met { fill: white; }
section, figure { break-inside: avoid; } .feedback { break-before: page; }
@media print { body { font-size: 11pt; margin: 0; } }
"""


class Markup(str):
    """Already escaped."""


def tag(name: str, /, *inside: object, **attributes: object) -> Markup:
    """Return an HTML element. `class_` gives the attribute "class", and `text_anchor` gives "text-anchor"."""
    written = "".join(f' {key.strip("_").replace("_", "-")}="{escape(str(at))}"' for key, at in attributes.items())
    content = "".join(part if isinstance(part, Markup) else escape(str(part)) for part in inside)
    return Markup(f"<{name}{written}>{content}" + ("" if name == "input" else f"</{name}>"))


def document(first_line: str, style: str, parts: Iterable[Markup]) -> str:
    """Return a whole page. Its first line is the mark by which we know the file as ours."""
    return "\n".join([first_line, _HEAD, f"<style>{style}</style>", *parts, "</html>\n"])


def table(headings: list[str], rows: list[list[object]]) -> Markup:
    head = [tag("tr", *(tag("th", heading) for heading in headings))] if headings else []
    return tag("table", *head, *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
