"""Kundu, Rossini and Portioli-Staudacher's line feeding: four designs, its swarm, two experiments and an ANOVA."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from statistics import fmean

from kanbanlab.evaluation.intervals import Estimate, estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.plotting import Plot, Series
from kanbanlab.quantities.units import HOUR
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import load
from kanbanlab.sizing.line import Sizer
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
LONG_HOURS = 40
FACTORS = ("cart capacity", "aisle length", "supermarket width", "distance to the line", "buffer size")
_COLOURS = ("cyan", "yellow", "magenta", "green")


def rerun(lab: Lab) -> Iterator[Finding]:
    yield four_designs(lab)
    winner = lab.search(load("gas-assembly"), "pso", 7500)[0].winner
    yield swarm(winner)
    yield from sizes_spiders_and_handling(lab)
    yield buffers(lab)
    yield variance(lab)
    yield longer_run(lab, winner.design)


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
    simulated = max(r.objective - r.metrics["stock_cost"].mean - r.metrics["spider_cost"].mean for r in results)
    shortage = max(result.metrics["parts_shortage"].mean for result in results)
    remarks = (
        "The stock and the price of bins and spiders are sums of the printed inputs, so they are not a reproduction.",
        f'The simulation adds at most {simulated:.2f} an hour to them. The cheapest design is "{cheapest}".',
        holds(shortage <= NO_STOCK_OUT, "these designs run without stock-outs"),
        "That rests on our assumed bills of material.",
    )
    return Finding("The four designs", rows, " ".join(remarks))


def swarm(winner: Result) -> Finding:
    *_, spiders, stock = PRINTED["The swarm"]
    rows = [
        Row("Stock", stock, winner.metrics["bin_capacity"].mean),
        Row("Water spiders", spiders, winner.design["spiders"]),
        Row("Cost an hour", None, winner.objective, 2),
    ]
    same = all(row.ours == row.published for row in rows[:2])
    remark = holds(same, f"the best design has {spiders} spiders and {stock} pieces")
    return Finding("The particle swarm", rows, f"{remark} The bills of material and the walking speed are assumed.")


def longer_run(lab: Lab, swarmed: Design) -> Finding:
    """Check the design on a longer run.

    The bins start full and the buffers empty, so a short run can flatter a design that is sometimes held up.
    """
    line = load("gas-assembly")
    assert isinstance(line, Line) and line.best_known
    designs = {
        "The best known design": line.best_known,
        "Our swarm's design": swarmed,
        "The study's swarm design": design_of(*PRINTED["The swarm"][:3]),
    }
    cut_down = {"run.replications": 20} if lab.quick else {}
    short, long = (
        lab.referee(load("gas-assembly", cut_down | length)).score_all(list(designs.values()))
        for length in ({}, {"run.length": f"{LONG_HOURS} h"})
    )
    hours, rows, remarks = f"{line.run.length / HOUR:g} h", [], []
    for name, before, after in zip(designs, short, long, strict=True):
        rows += [Row(f"{name}: over {hours}", None, before.objective, 2)]
        rows += [Row(f"{name}: over {LONG_HOURS} h", None, after.objective, 2)]
        remarks.append(length_remark(name, estimate(after.samples["cost"] - before.samples["cost"])))
    opening = f"The study runs for {hours}, and so do our searches. Every run starts with full bins and empty buffers."
    return Finding("Cost an hour, by the length of the run", rows, " ".join([opening, *remarks]))


def length_remark(name: str, change: Estimate) -> str:
    # A change too small to show in the table is not worth a claim.
    if not change.differs_from_zero or abs(change.mean) < 0.005:
        return f"{name} shows no clear change over {LONG_HOURS} h."
    return f"{name} costs {abs(change.mean):.2f} an hour {'more' if change.mean > 0 else 'less'} over {LONG_HOURS} h."


def least_stock(lab: Lab, line: Scenario, size: int, spiders: int) -> float:
    """Return the least stock with one size for all: cover each component equally, then take out what each can spare."""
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
    remark = holds(by_count[-1] < by_count[0], "more spiders allow less stock")
    plot = Plot("Least stock by bin size, at 4 s a bin. Each mark is a count of spiders", series, whole_x=True)
    yield Finding("Least stock without stock-out, by spiders", rows, remark, [plot])

    best = [min(sizes, key=lambda size: fmean(stock[size, n, seconds] for n in counts)) for seconds in handlings]
    rows = []
    for seconds, size in zip(handlings, best, strict=True):
        rows += [Row(f"{seconds} s a bin: best size", None, size)]
        rows += [Row(f"{seconds} s a bin: its mean stock", None, fmean(stock[size, n, seconds] for n in counts))]
    remarks = (
        holds(rows[-1].ours > rows[1].ours, "slower handling needs more stock"),
        holds(best[-1] > best[0], "slower handling favours larger bins"),
    )
    yield Finding("Least stock, by supermarket handling time", rows, " ".join(remarks))


def _buffers_of(places: int) -> dict[str, object]:
    return {"body.cards": places + 1, "valve.cards": places + 1}


def buffers(lab: Lab) -> Finding:
    rows, spreads = [], []
    for count in lab.each("gas-assembly, buffers", (2, 3)):
        stocks = {places: least_stock(lab, line_with(_buffers_of(places)), 10, count) for places in (1, 5, 20)}
        rows += [Row(f"{count} spiders, buffers of {places}", None, stock) for places, stock in stocks.items()]
        spreads.append(max(stocks.values()) / min(stocks.values()) - 1)
    return Finding("Least stock in bins of 10, by buffer size", rows, buffer_remark(line_with({}), max(spreads)))


def buffer_remark(line: Scenario, spread: float) -> str:
    assert isinstance(line, Line)
    moves = f"Buffer size moves the stock by {spread:.0%}."
    if len({limit for station in line.stations for limit in station.time.bounds}) == 1:
        return (
            f"{moves} The study finds that it hardly matters, but this is not a test of that finding: every station "
            "takes the same constant time, so a buffer has almost nothing to even out."
        )
    return f"{moves} {holds(spread < 0.1, 'buffer size hardly matters')}"


def variance(lab: Lab) -> Finding:
    """Repeat the analysis of variance. The study prints neither its levels nor its table, so the levels are ours."""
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
        "significant at 5%. These levels are ours, and the ranking depends on them. "
    ) + holds(set(ranked[:2]) == set(FACTORS[:2]), "cart capacity and aisle length matter most")
    return Finding("ANOVA of the least cost: per cent of its variance", rows, remark)
