"""The rows under the floor: the latest orders, and what the marks mean."""

import re

from kanbanlab.coach.states import FATES, STATES
from kanbanlab.game.floor.plan import FloorPlan
from kanbanlab.game.floor.view import FloorView
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Canvas, Cell, fit, width_of
from kanbanlab.tui.widgets.floor import marks, tags

# The whole legend, for the help page.
MEANINGS = (
    (marks.FREE[0], "a free card. After a try: the rest of the cards"),
    (marks.FILLING[0], "a container that is being filled"),
    (marks.AWAY[0], "a card that is away: drying, on the road or with a spider"),
    (marks.FULL[0], "a full container. After a try: the average stock"),
    (marks.OPENED[0], "an opened container that keeps its card"),
    (marks.PART[0], "a part with no card of its own"),
    (f"{tags.NEEDS[0]} {tags.SPARES[0]}", "the best loop for one more card, and one that can spare a card"),
    ("work 56% +4", "how much of the time a station worked, and the change since the try before"),
)
_CHANGES = {"+ -": r"% [-+]\d", "↑ ↓": "%[↑↓]"}


def _whole_sentences(text: str, room: int) -> str:
    """Shorten a text to fit. The last sentences, or the last items of a list, give way whole."""
    while len(text) > room and (end := max(text.rfind(". "), text.rfind(", "))) > 0:
        text = f"{text[:end]}."
    return fit(text, room)


def draw_orders(canvas: Canvas, y: int, plan: FloorPlan, view: FloorView) -> None:
    """Draw the latest orders. The newest is on the right, under the customer."""
    if view.demand:
        canvas.put(1, y, _whole_sentences(view.demand, canvas.width - 2), look.FAINT if view.stale else "")
        return
    start, end = canvas.put(1, y, "orders ", look.FAINT), canvas.width - 1
    for order in reversed(view.orders):
        letter = plan.products[order.product][0] if order.product is not None else ""
        what = f"{order.quantity if order.quantity > 1 else ''}{letter}"
        words = {"open": f"wants {what or 1}", "served": f"{FATES['served']}{what}", "late": f"{what} late".strip()}
        text = words.get(order.fate) or f"{FATES[order.fate]}{what} {order.fate}"
        if end - len(text) < start:
            break
        end = canvas.right(end, y, text, look.FATES[order.fate]) - 1


def legend(plan: FloorPlan, view: FloorView, widths: list[int], drawn: str) -> list[list[Cell]]:
    """Return only the marks of this plant, the most needed first, and as many as fit in rows of these widths.

    `drawn` is the floor's text, which shows a change only where there is room for it.
    """
    loops, products = plan.loops, enumerate(plan.products)
    carded = [view.loops[loop.name] for loop in loops if loop.most_cards]
    full = [((letter, f"bold {look.PRODUCTS[at % len(look.PRODUCTS)]}"), name) for at, (letter, name) in products]
    full = [(mark, f"product {name}" if len(name) == 1 else name) for mark, name in full]
    entries: list[tuple[Cell, str]] = []
    if view.moment == "tried":
        states = [state for state in STATES if any(box.shares.get(state, 0) >= 0.005 for box in view.boxes)]
        entries += [((STATES[state].mark, look.STATES[state]), STATES[state].words) for state in states]
        entries += [*(full[:4] or [(marks.FULL, "average stock")]), (marks.FREE, "other cards")] * bool(carded)
        needs = {loop.need for loop in carded}
        entries += [(tags.NEEDS, "needs a card")] * (1 in needs) + [(tags.SPARES, "can spare one")] * (-1 in needs)
        shown = [view.loops[loop.name] for loop in loops if not loop.sold_at_once]
        shares = [share for seen in shown for share in (seen.empty, seen.full) if share]
        entries += [(("empty:", ""), "time with no full container"), (("full:", ""), "all of them full")] * bool(shares)
        changes = " ".join(mark for mark, pattern in _CHANGES.items() if re.search(pattern, drawn))
        entries += [((changes, ""), "change since the last try")] * bool(changes)
    elif carded:
        has_own = any(loop.most_cards for bay in plan.bays for loop in bay.loops)
        entries += [(marks.FREE, "free card"), *[(marks.FILLING, "being filled")] * has_own]
        entries += full[:4] or [(marks.FULL, "full" if has_own else "card on a job")]
        entries += [(marks.AWAY, "on its way" if has_own else "waits to start")] * plan.has_delays
        entries += [(marks.OPENED, "opened")] * any(loop.size > 1 for loop in carded)
        entries += [(("@", "bold reverse"), "spider")] * bool(plan.bins)
    entries += [(marks.PART, "part")] * (len(carded) < len(loops))
    rows: list[list[Cell]] = [[] for _ in widths]
    at = 0
    for mark, words in entries:
        # Its words lean on those of "empty".
        if mark[0] == "full:" and not any(cell[0] == "empty:" for row in rows for cell in row):
            continue
        entry = [mark, (f" {words}  ", look.FAINT)]
        if at + 1 < len(rows) and width_of(rows[at] + entry) - 2 > widths[at]:
            at += 1
        if width_of(rows[at] + entry) - 2 <= widths[at]:
            rows[at] += entry
    return [[*row[:-1], (row[-1][0].rstrip(), look.FAINT)] if row else [] for row in rows]
