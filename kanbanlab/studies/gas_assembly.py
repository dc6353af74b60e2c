"""Kundu, Rossini and Portioli-Staudacher's line feeding: four designs, two experiments and an ANOVA."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from statistics import fmean

from kanbanlab.costs.sizing import Sizer
from kanbanlab.plotting import Plot, Series
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import load
from kanbanlab.studies.anova import main_effects
from kanbanlab.studies.findings import Finding, Lab, Row, holds

COMPONENTS = range(1, 9)
# Sizes, cards, spiders and the printed stock.
PRINTED = {
    "The plant": ((50,) * 8, (3, 4, 4, 4, 4, 4, 3, 3), 3, 1450),
    "The swarm": ((10, 5, 15, 20, 20, 10, 5, 10), (5, 12, 4, 4, 4, 7, 7, 4), 2, 475),
    "Gamberini": ((15,) * 8, (4, 6, 4, 6, 6, 6, 3, 3), 4, 570),
    "Faccio": ((5,) * 8, (16, 20, 16, 20, 20, 20, 10, 10), 2, 660),
}
# With random handling times a stock-out is never impossible, so "none" is this share of the stations' time.
NO_STOCK_OUT = 0.001
MOST_CARDS = 40
FACTORS = ("cart capacity", "aisle length", "supermarket width", "distance to the line", "buffer size")
_COLOURS = ("cyan", "yellow", "magenta", "green")


def rerun(lab: Lab) -> Iterator[Finding]:
    yield four_designs(lab)
    yield swarm(lab)
    yield from sizes_spiders_and_handling(lab)
    yield buffers(lab)
    yield variance(lab)


def design_of(sizes: Sequence[int], cards: Sequence[int], spiders: int) -> Design:
    design = {f"size{n}": sizes[n - 1] for n in COMPONENTS} | {f"cards{n}": cards[n - 1] for n in COMPONENTS}
    return design | {"spiders": spiders}


def four_designs(lab: Lab) -> Finding:
    results = lab.referee(load("gas-assembly")).score_all([design_of(*own[:3]) for own in PRINTED.values()])
    rows = []
    for (name, (*_, stock)), result in zip(PRINTED.items(), results, strict=True):
        rows += [
            Row(f"{name}: stock", stock, result.metrics["bin_capacity"].mean),
            Row(f"{name}: time short of parts, %", 0, 100 * result.metrics["parts_shortage"].mean, 2),
            Row(f"{name}: cost an hour", None, result.objective, 2),
        ]
    cheapest = min(zip(results, PRINTED, strict=True), key=lambda pair: pair[0].objective)[1]
    return Finding("The four designs", rows, f"{holds(cheapest == 'The swarm')}: the swarm's is the cheapest.")


def swarm(lab: Lab) -> Finding:
    winner = lab.search(load("gas-assembly"), "pso", 7500)[0].winner
    *_, spiders, stock = PRINTED["The swarm"]
    rows = [
        Row("Stock", stock, winner.metrics["bin_capacity"].mean),
        Row("Water spiders", spiders, winner.design["spiders"]),
        Row("Cost an hour", None, winner.objective, 2),
    ]
    return Finding("The particle swarm", rows, "The bills of material and the walking speed are assumed.")


def least_stock(lab: Lab, line: Scenario, size: int, spiders: int) -> float:
    """With one size for all: cover every component for the same time, then take out what each can spare."""
    assert isinstance(line, Line)
    referee, sizer = lab.referee(line), Sizer(line, line.design())
    uses = [sizer.use(loop) for loop in sizer.bins]

    def runs_out(cards: list[int]) -> bool:
        rows = referee.rows([design_of([size] * len(cards), cards, spiders)])
        samples = referee.sample(rows, lab.seed, range(4 if lab.quick else 40))
        return bool(samples["parts_shortage"].mean() > NO_STOCK_OUT)

    ladder = [[math.ceil(most * use / max(uses)) for use in uses] for most in range(1, MOST_CARDS + 1)]
    cards = ladder[bisect_left(ladder, True, hi=len(ladder) - 1, key=lambda cards: not runs_out(cards))]
    for at in range(len(cards)):
        while cards[at] > 1 and not runs_out(fewer := [*cards[:at], cards[at] - 1, *cards[at + 1 :]]):
            cards = fewer
    return size * sum(cards)


def line_with(changes: Mapping[str, object]) -> Scenario:
    return load("gas-assembly", {f"knobs.cards{n}.max": MOST_CARDS for n in COMPONENTS} | dict(changes))


def sizes_spiders_and_handling(lab: Lab) -> Iterator[Finding]:
    sizes, counts, handlings = range(5, 51, 15 if lab.quick else 5), range(2, 6), (2, 4, 5)
    lines = {seconds: line_with({"spiders.bin_in_supermarket.mean": f"{seconds} s"}) for seconds in handlings}
    stock = {
        (size, count, seconds): least_stock(lab, lines[seconds], size, count)
        for size, count, seconds in lab.each("gas-assembly, experiment", list(product(sizes, counts, handlings)))
    }
    by_count = [fmean(stock[size, count, 4] for size in sizes) for count in counts]
    rows = [Row(f"Mean over the sizes, {n} spiders", None, mean) for n, mean in zip(counts, by_count, strict=True)]
    series = [
        Series([(size, stock[size, count, 4]) for size in sizes], colour, str(count))
        for count, colour in zip(counts, _COLOURS, strict=True)
    ]
    remark = f"{holds(by_count[-1] < by_count[0])}: more spiders allow less stock."
    plot = Plot("Least stock by bin size, at 4 s a bin. Each mark is a count of spiders", series, whole_x=True)
    yield Finding("Least stock without stock-out, by spiders", rows, remark, [plot])

    best = [min(sizes, key=lambda size: fmean(stock[size, n, seconds] for n in counts)) for seconds in handlings]
    rows = []
    for seconds, size in zip(handlings, best, strict=True):
        rows += [Row(f"{seconds} s a bin: best size", None, size)]
        rows += [Row(f"{seconds} s a bin: its mean stock", None, fmean(stock[size, n, seconds] for n in counts))]
    remark = (
        f"{holds(rows[-1].ours > rows[1].ours)}: slower handling needs more stock. "
        f"{holds(best[-1] > best[0])}: slower handling favours larger bins."
    )
    yield Finding("Least stock, by supermarket handling time", rows, remark)


def _buffers_of(places: int) -> dict[str, object]:
    return {"body.cards": places + 1, "valve.cards": places + 1}


def buffers(lab: Lab) -> Finding:
    rows, spreads = [], []
    for count in lab.each("gas-assembly, buffers", (2, 3)):
        stocks = {places: least_stock(lab, line_with(_buffers_of(places)), 10, count) for places in (1, 5, 20)}
        rows += [Row(f"{count} spiders, buffers of {places}", None, stock) for places, stock in stocks.items()]
        spreads.append(max(stocks.values()) / min(stocks.values()) - 1)
    remark = f"{holds(max(spreads) < 0.1)}: buffer size hardly matters. It moves the stock by {max(spreads):.0%}."
    return Finding("Least stock in bins of 10, by buffer size", rows, remark)


def variance(lab: Lab) -> Finding:
    """The study prints neither its levels nor its table, so the levels are ours."""
    signs, costs = list(product((-1, 1), repeat=len(FACTORS))), []
    for row in lab.each("gas-assembly, ANOVA", signs):
        cart, aisle, width, distance, buffer = (1 + sign / 2 for sign in row)
        line = line_with(
            {
                "spiders.cart": round(200 * cart),
                "spiders.walk_in_supermarket": f"{4 * 27 * aisle + 16 * width} s",
                "spiders.walk_to_line": f"{9 * distance} s",
                "spiders.walk_back": f"{12 * distance} s",
                **_buffers_of(round(5 * buffer)),
                **({"run.screening": 10, "run.replications": 10} if lab.quick else {}),
            }
        )
        costs.append(Lab(lab.quick, lab.seed, lab.threads).search(line, "auto", 300)[0].winner.objective)
    effects = dict(zip(FACTORS, main_effects(signs, costs), strict=True))
    ranked = sorted(effects, key=lambda factor: -effects[factor].f_ratio)
    rows = [
        Row(f"{factor}: F = {effects[factor].f_ratio:.1f}{'*' * effects[factor].significant}", None, share, 1)
        for factor in ranked
        for share in [100 * effects[factor].share_of_variance]
    ]
    remark = (
        "Each factor is at 50% and 150% of the plant's value, and the design is optimized for each mix; * is "
        f"significant at 5%. {holds(set(ranked[:2]) == set(FACTORS[:2]))}: cart and aisles matter most."
    )
    return Finding("ANOVA of the least cost: per cent of its variance", rows, remark)
