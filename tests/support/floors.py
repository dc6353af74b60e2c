"""Draws floors with no app, and reads them as a player would: from the picture alone."""

from random import Random

from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.floor.plan import floor_plan
from kanbanlab.game.floor.still_views import tried_view
from kanbanlab.game.floor.view import Dials
from kanbanlab.scenario.loading import load
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Canvas
from kanbanlab.tui.widgets.floor.drawing import Drawing
from kanbanlab.tui.widgets.floor.widget import arranged, draw_floor

EIGHTHS = " ▏▎▍▌▋▊▉█"
# For each line: the figure that a card should improve, its sign, and the least gain that is not noise.
GAINS = {
    "sunroof": ("throughput", 1, 0.2),
    "auto-supplier": ("service_level", 1, 0.002),
    "gas-assembly": ("parts_shortage", -1, 0.002),
}


def drawn(plan, view, width, rows, dials=None):
    layout = arranged(plan, width, rows, dials is not None, True)
    canvas = Canvas(width, layout.height)
    return canvas, draw_floor(Drawing(canvas, plan, view, dials, True), layout), layout


def text_of(canvas, area=None):
    x, y, width, height = area or (0, 0, canvas.width, canvas.height)
    return "\n".join("".join(letter for letter, _ in row[x : x + width]) for row in canvas.rows[y : y + height])


def share_of_colour(canvas, machine, colour):
    """How much of a machine's bar has a colour."""
    eighths = 0
    for letter, style in canvas.rows[machine.y + 1][machine.x : machine.x + machine.width]:
        left, _, right = style.partition(" on ")
        eighths += {left: EIGHTHS.index(letter), right: 8 - EIGHTHS.index(letter)}.get(colour, 0)
    return eighths / 8 / machine.width


def loop_by_the_rule(result):
    """The course's rule, on the picture at 80x24: blue before a pile and yellow after it, or the bins that ran out."""
    plan = floor_plan(result.scenario)
    canvas, places, layout = drawn(plan, tried_view(plan, result), 80, 15, Dials(result.design))
    for loop in plan.bins:
        shelf = places.loops[loop.name]["pile"]
        if "ran out" in text_of(canvas, (shelf.x, layout.bins_top, shelf.width, 1)):
            return loop.name

    def waits(bay, state):
        # A supplier and a truck have no bar. They are always ready.
        has_a_bar = bay.kind == "station" or (bay.kind == "customer" and result.scenario.orders)
        return share_of_colour(canvas, places.machines[bay.name], look.STATES[state]) if has_a_bar else 1

    best = max(plan.bays[:-1], key=lambda bay: min(waits(bay, "no_card"), waits(plan.bays[bay.feeds], "starved")))
    return best.loops[0].name


def random_design(name, rng):
    if name == "gas-assembly":
        sizes = {f"size{number}": rng.choice([10, 15, 20, 25]) for number in range(1, 9)}
        return sizes | {f"cards{number}": rng.randint(2, 4) for number in range(1, 9)} | {"spiders": rng.randint(1, 2)}
    if name == "sunroof":
        size = rng.randint(1, 4)
        return {"B": size} | {knob: rng.randint(1, min(14, -(-16 // size))) for knob in ("K1", "K2", "K3")}
    return {f"K{number}": rng.randint(2, 9) for number in range(1, 6)} | {"K6": rng.randint(6, 14)}


def rule_holds(name, designs, seed):
    """On how many random failed designs the rule's loop has four fifths of the best gain from one card."""
    line, rng, (metric, sign, noise) = load(name, {"run.replications": 30}), Random(seed), GAINS[name]
    referee, loops, verdicts = Referee(line), [loop for loop in line.loops if loop.cards in line.free_knobs], []
    while len(verdicts) < designs:
        result = referee.score(design := random_design(name, rng))
        has_failed = result.metrics[metric].mean >= 0.01 if line.spiders else not result.feasible
        if result.jam or not has_failed:
            continue
        with_one_more = referee.score_all([design | {loop.cards: design[loop.cards] + 1} for loop in loops])
        gains = {
            loop.name: sign * (more.metrics[metric].mean - result.metrics[metric].mean)
            for loop, more in zip(loops, with_one_more, strict=True)
        }
        if max(gains.values()) > noise:
            verdicts.append(gains[loop_by_the_rule(result)] >= 0.8 * max(gains.values()))
    return sum(verdicts)
