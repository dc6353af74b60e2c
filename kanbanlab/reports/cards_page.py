"""Kanban cards to print and cut. Eight fit on a sheet of A4 or of Letter."""

from collections.abc import Sequence

import segno

from kanbanlab.errors import InputError, printable
from kanbanlab.file_kinds import CARDS_START
from kanbanlab.reports.card_loops import CardLoop
from kanbanlab.reports.html import Markup, document, tag
from kanbanlab.sentences import quoted

MOST_CARDS = 2000
_ON_A_SHEET = 8
# A longer name gets smaller letters, and one beyond the second length would not fit the card or its code.
_LONG_NAME, _LONGEST_NAME = 16, 120
_STYLE = """
@page { margin: 10mm; } body { font: 11pt/1.2 system-ui, sans-serif; margin: 0; }
.sheet { display: grid; grid-template-columns: 92mm 92mm; grid-auto-rows: 62mm; justify-content: center;
  break-after: page; } .sheet:last-of-type { break-after: auto; }
.card { display: grid; grid-template: auto auto 1fr / 1fr 32mm; gap: 1mm 2mm; padding: 4mm; overflow: hidden;
  border: .2mm dashed #777; overflow-wrap: anywhere; }
header { grid-column: 1 / 3; display: flex; justify-content: space-between; align-items: baseline; }
h2 { grid-column: 1 / 3; border-bottom: .6mm solid; font-size: 20pt; margin: 0; }
h2.long { font-size: 9.5pt; }
small, dt { font-size: 8pt; text-transform: uppercase; color: #444; }
dl { display: grid; grid-template-columns: auto 1fr; gap: 1.5mm 2mm; align-items: baseline;
  align-content: center; margin: 0; }
dd { margin: 0; font-weight: 600; } dd.long { font-size: 7pt; } dd:empty { border-bottom: .2mm solid; height: 5mm; }
dd:first-of-type { font-size: 18pt; } svg { width: 32mm; height: 32mm; align-self: center; }
"""


def cards_page(title: str, loops: Sequence[CardLoop]) -> str:
    if (count := sum(loop.cards for loop in loops)) > MOST_CARDS:
        raise InputError(f"this would print {count:,} cards, and the limit is {MOST_CARDS:,}. --csv gives their table")
    if too_long := [loop.part for loop in loops if len(loop.part) > _LONGEST_NAME]:
        raise InputError(f"the name {quoted(too_long[0])} does not fit a card: the limit is {_LONGEST_NAME} letters")
    cards = [_card(loop, number) for loop in loops for number in range(1, loop.cards + 1)]
    sheets = [tag("div", *cards[at : at + _ON_A_SHEET], class_="sheet") for at in range(0, count, _ON_A_SHEET)]
    return document(CARDS_START, _STYLE, [tag("title", f"Kanban cards: {title}"), *sheets])


def facts_on(loop: CardLoop, number: int) -> dict[str, str]:
    """Return what a card says, in words and in its code."""
    facts = {"Part": loop.part, "Quantity": f"{loop.quantity:.12g}", "From": loop.source, "To": loop.destination}
    return {name: printable(text) for name, text in facts.items()} | {"Card": f"{number} of {loop.cards}"}


def _card(loop: CardLoop, number: int) -> Markup:
    facts = facts_on(loop, number)
    code = segno.make_qr("\n".join(f"{name}: {text}" for name, text in facts.items() if text), "M", encoding="utf-8")

    def sized(element: str, name: str) -> Markup:
        return tag(element, facts[name], class_="long" if len(facts[name]) > _LONG_NAME else "")

    return tag(
        "div",
        tag("header", tag("small", f"{loop.kind} kanban"), tag("b", facts["Card"])),
        sized("h2", "Part"),
        tag("dl", *(cell for name in ("Quantity", "From", "To") for cell in (tag("dt", name), sized("dd", name)))),
        Markup(code.svg_inline(omitsize=True)),
        class_="card",
    )
