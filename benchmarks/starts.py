"""Whether `optimize` finds the good region from any start, on generated plants that it was not tuned on."""

from random import Random

from benchmarks.tools import table
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import build, vary
from kanbanlab.search.advice.optimizing import optimize
from kanbanlab.search.budgets import quick_budget

# The search was tuned on plants 0 to 11. Tune on those, and never on these.
PLANTS = range(1000, 1030)
FRESH_RUNS, FRESH_SEED = 300, 987_654
MOST_CARDS, NEAR = 40, 0.05
# The long search has this many times the usual budget.
LONG = 8


def generated(number):
    """Two to four products, changeovers and triggers, and in some a second branch or a shared operator."""
    rng = Random(number)
    shares = rng.choice([(0.7, 0.3), (0.5, 0.3, 0.2), (0.6, 0.3, 0.1), (0.4, 0.3, 0.2, 0.1)])

    def station(name, least=3.0, most=7.5, **more):
        time = {"dist": "gamma", "mean": f"{rng.uniform(least, most):.1f} min", "cv": rng.choice([0.2, 0.5, 0.8])}
        return {"name": name, "time": time, "cards": 10} | more

    stops = rng.choice([{}, {"uptime": "94%", "repair": {"dist": "exponential", "mean": "20 min"}}])
    changeover = f"{rng.choice([10, 20, 40])} min"
    stations = [station("press", 4, 6, changeover=changeover, sequence="cycle", size=rng.choice([1, 2]), **stops)]
    document = {}
    if number % 2:
        stations += [station("saw", inputs={}), station("fit", inputs={"press": 1, "saw": 1})]
    if number % 3 == 0:
        stations += [station(name, 2, 3.5, needs="operator") for name in ("drill", "tap")]
        document["resource"] = [{"name": "operator", "count": 1}]
    if len(stations) == 1 or rng.random() < 0.3:
        stations.append(station("pack"))
    document |= {
        "format": 1,
        "run": {"length": "240 h", "warmup": "48 h", "replications": 10, "screening": 4, "start": "full"},
        "customer": {"every": {"dist": "exponential", "mean": "10 min"}},
        "product": [{"name": "abcd"[at], "share": share} for at, share in enumerate(shares)],
        "station": stations,
        "goal": {"minimize": "stock", "require": ["*.service_level >= 95%"]},
    }
    line = build(document, f"plant-{number}")
    return vary(line, {f"knobs.{name}.max": MOST_CARDS for name in line.knobs})


def starts(line, number):
    """A design with far too few cards, one with far too many and long runs, and one drawn at random."""
    rng = Random(number)
    lopsided = {name: rng.randint(2, MOST_CARDS) for name in line.knobs}
    for operation, loop in zip(line.network.operations, line.loops, strict=False):
        if operation.trigger:
            lopsided[operation.trigger] = rng.randint(1, lopsided[loop.cards])
    fat = {name: 36 if name.startswith("K") else 24 for name in line.knobs}
    return [dict.fromkeys(line.knobs, 1), fat, lopsided]


def begun_at(line, design):
    return vary(line, {f"knobs.{name}.start": value for name, value in design.items()})


def on_fresh_luck(line, designs):
    """Each design's stock, and whether it meets the goal."""
    referee = Referee(line, "compiled")
    found = referee.sample(referee.rows(designs), FRESH_SEED, range(FRESH_RUNS))
    needs = line.goal.require
    meets = [all(found[need.metric][at].mean() >= need.bound for need in needs) for at in range(len(designs))]
    return found["stock"].mean(axis=1).tolist(), meets


def measure(number):
    line = generated(number)
    winners = [optimize(begun_at(line, start)).winner for start in starts(line, number)]
    leader = min(winners, key=lambda winner: winner.rank).design
    longer = optimize(begun_at(line, leader), budget=LONG * quick_budget(line), seed=2).winner
    stocks, meets = on_fresh_luck(line, [winner.design for winner in (*winners, longer)])
    best = min((stock for stock, met in zip(stocks, meets, strict=True) if met), default=min(stocks))
    gaps = [stock / best - 1 for stock in stocks[:3]]
    print(f"<!-- {line.name} {' '.join(f'{gap:+.1%}' for gap in gaps)} {meets} -->", flush=True)
    return max(gaps), sum(meets[:3])


def main():
    gaps, met = zip(*map(measure, PLANTS), strict=True)
    near = f"{sum(gap <= NEAR for gap in gaps)} of {len(PLANTS)}"
    table(
        ("All three within 5% of the best", "Largest gap", "Winners that meet the goal"),
        [(near, f"{max(gaps):.1%}", f"{sum(met)} of {3 * len(PLANTS)}")],
    )
