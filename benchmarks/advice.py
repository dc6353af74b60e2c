"""Whether `optimize` gives advice that holds, on generated lines that it was not tuned on."""

from itertools import product
from random import Random

import numpy as np

from benchmarks.tools import table
from kanbanlab.evaluation.referee import KEEP_OF_START, Referee
from kanbanlab.scenario.loading import build
from kanbanlab.search.advice.optimizing import optimize

# The search was tuned on lines 0 to 29, and lines up to 59 have been looked at. Tune on those, and never on these.
LINES = range(1000, 1030)
FRESH_RUNS, FRESH_SEED = 300, 987_654
# Of many designs at the edge of the goal, some meet it on 300 runs by luck alone.
RUNS_FOR_THE_TRUTH = 3000
MOST_ENUMERATED = 3


def generated(number, stations=None):
    """Every second line has a customer. Every third has a goal of its own, and the rest keep today's output."""
    rng, tables = Random(number), []
    for at in range(stations or (3, 3, 4, 5, 3, 6, 8, 4, 10, 12)[number % 10]):
        time = {"dist": "gamma", "mean": f"{rng.randint(35, 55)} s", "cv": rng.choice([0.2, 0.4, 0.7, 1])}
        stops = {"uptime": "93%", "repair": {"dist": "exponential", "mean": f"{rng.randint(2, 8)} min"}}
        extras = rng.choice([{}, {}, stops, {"scrap": 0.02}, {"rework": 0.05}])
        tables.append({"name": f"s{at + 1}", "time": time, "cards": rng.randint(4, 8)} | extras)
    document = {"format": 1, "run": {"length": "16 h", "warmup": "4 h", "replications": 20, "screening": 4}}
    if number % 2:
        document["customer"] = {"every": {"dist": "exponential", "mean": "80 s"}}
    if number % 3 == 0 and not stations:
        document["goal"] = {
            "minimize": "stock",
            "require": ["service_level >= 0.93" if number % 2 else "throughput >= 54"],
        }
    return build(document | {"station": tables}, f"line-{number}")


def measure(line):
    winner = optimize(line).winner
    referee, (need,) = Referee(winner.scenario, "compiled"), winner.goal.require

    def fresh(designs, runs=FRESH_RUNS):
        found = referee.sample(referee.rows(designs), FRESH_SEED, range(runs))
        return found[need.metric].mean(axis=1), found["stock"].mean(axis=1)

    (today, output), _ = fresh([line.design(), winner.design])
    bound = need.bound if line.goal else KEEP_OF_START * today
    fewer = [winner.design | {name: cards - 1} for name, cards in winner.design.items() if cards > 1]
    outputs, stocks = fresh([winner.design, *fewer])
    idle = int(np.sum((outputs[1:] > 0.9999 * outputs[0]) & (stocks[1:] <= stocks[0])))
    gap = None
    if len(line.stations) <= MOST_ENUMERATED:
        # Every design of up to 4 cards more than the most that the winner has anywhere, sifted on ever more runs.
        reach = range(1, max(winner.design.values()) + 5)
        last = reach if line.customer else [winner.design[list(line.knobs)[-1]]]
        designs = [dict(zip(line.knobs, cards, strict=True)) for cards in product(reach, reach, last)]
        designs = [design for design in designs if max(design.values()) <= 20]
        for runs, slack in ((1, 0.03), (8, 0.008), (40, 0.003), (FRESH_RUNS, 0.002)):
            outputs, stocks = fresh([winner.design, *designs], runs)
            near = (outputs[1:] - outputs[0] + output > bound * (1 - slack)) & (
                stocks[1:] < stocks[0] * (1 + 2 * slack)
            )
            designs = [design for design, is_near in zip(designs, near, strict=True) if is_near]
        outputs, stocks = fresh([line.design(), winner.design, *designs], RUNS_FOR_THE_TRUTH)
        truly_meets = outputs >= (need.bound if line.goal else KEEP_OF_START * outputs[0])
        gap = stocks[1] / min(stocks[truly_meets], default=stocks[1]) - 1
    print(f"<!-- {line.name} {winner.design} room {output / bound - 1:+.2%} idle {idle} gap {gap} -->", flush=True)
    return output >= bound, idle, gap


def main():
    met, idle, gaps = zip(*(measure(generated(number)) for number in LINES), strict=True)
    gaps = [gap for gap in gaps if gap is not None]
    near = f"{sum(gap <= 0.02 for gap in gaps)} of {len(gaps)}"
    table(
        ("Meet the goal", "Idle cards", "Within 2% of the best", "Largest gap"),
        [(f"{sum(met)} of {len(LINES)}", sum(idle), near, f"{max(gaps):.1%}")],
    )
