"""Lines for tests: small ones by hand, and generated ones that use every feature."""

import copy
from random import Random

from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import build, vary
from tests.support.places import LINES

CASES = LINES


def exponential(mean):
    return {"dist": "exponential", "mean": mean}


def line_of(*stations, length="1000 h", warmup="10 h", replications=4, **tables):
    named = [{"name": f"s{number}"} | station for number, station in enumerate(stations, 1)]
    run = {"length": length, "warmup": warmup, "replications": replications}
    return build({"format": 1, "run": run, "station": named} | tables, "test")


def means(line, design=None, engine="compiled"):
    return {name: value.mean for name, value in Referee(line, engine).score(design).metrics.items()}


def generated_line(seed, warmup=True):
    """Every third line has only constant times of a few whole seconds, so that events tie all the time."""
    rng = Random(seed)
    ties = seed % 3 == 0
    knobs = {}

    def chance(share):
        return rng.random() < share

    def time(scale=1):
        mean = rng.randint(1, 4) * scale
        if ties:
            return f"{mean} s"
        return rng.choice(
            [
                f"{mean} s",
                exponential(f"{mean} s"),
                exponential(f"{mean} s") | {"plus": "0.5 s"},
                {"dist": "uniform", "min": "0 s", "max": f"{2 * mean} s"},
                {"dist": "triangular", "min": "0.2 s", "mode": f"{mean} s", "max": f"{2 * mean} s"},
                {"dist": "gamma", "mean": f"{mean} s", "cv": rng.choice([0.3, 1.5])},
                {"dist": "lognormal", "mean": f"{mean} s", "cv": 0.7},
                [f"{mean} s", f"{mean + 1} s", "0.7 s"],
            ]
        )

    def count(most):
        value = rng.randint(1, most)
        if chance(0.5):
            return value
        knobs[name := f"X{len(knobs)}"] = {"start": value, "min": 1, "max": most + 1}
        return name

    def loop(cards=4, size=3):
        return {"cards": count(cards), "size": count(size), "release": rng.choice(["opened", "emptied"])}

    def visits(scale):
        return {"at": [f"{at} s" for at in rng.sample(range(0, 61, 5), 4)]} if chance(0.3) else {"every": time(scale)}

    def maybe(share, **keys):
        return keys if chance(share) else {}

    stations = [
        {"name": f"s{number}", "time": time(), **loop()}
        | maybe(0.3, delay=time(3))
        | maybe(0.3, scrap=0.15)
        | maybe(0.3, rework=0.2)
        | maybe(0.3, uptime=time(5), repair=time(2))
        | maybe(0.3, machines=count(3))
        | maybe(0.3, setup=time())
        | maybe(0.25, withdrawal={"cards": count(3), "travel": time(2)})
        for number in range(rng.randint(1, 5))
    ]
    document = {
        "format": 1,
        "run": {"length": "15 min", "warmup": "2 min" if warmup else "0 s", "replications": 2},
        "calendar": {"day": "1 min" if chance(0.4) else "24 h"},
        "station": stations,
    }
    if chance(0.3):
        document["control"] = rng.choice([{"kind": "push"}, {"kind": "conwip", "cards": count(14)}])
    if chance(0.35):
        refill = rng.choice([visits(6), {"delay": time(4)}, visits(6) | {"delay": time(4)}])
        document["supplier"] = loop() | {"pack": rng.randint(1, 3)} | refill
    if chance(0.2):
        document["customer"] = {"kind": "pickups"} | visits(4)
    elif chance(0.7):
        quantity = rng.choice([1, 1, 2, 1.4, {"dist": "uniform", "min": 1, "max": 3}])
        orders = {"kind": "orders", "quantity": quantity, "if_short": rng.choice(["leave", "wait"])}
        document["customer"] = orders | visits(3) | maybe(0.6, due=time(3))
    if chance(0.4):
        names = [f"c{number}" for number in range(rng.randint(1, 4))]
        document["component"] = [{"name": n, "station": rng.choice(stations)["name"], **loop(4, 8)} for n in names]
        if chance(0.6):
            document["variant"] = [
                {"name": name, "share": share, "uses": {n: rng.choice([0, 0.5, 1, 1, 2]) for n in names}}
                for name, share in (("A", 0.3), ("B", 0.45), ("C", 0.25))
            ]
        walks = ("walk_to_line", "walk_per_station", "walk_back", "walk_in_supermarket")
        document["spiders"] = (
            {
                "count": count(4),
                "cart": rng.randint(9, 30),
                "bin_at_line": time(),
                "bin_in_supermarket": time(),
            }
            | {walk: f"{rng.randint(0, 3)} s" for walk in walks}
            | maybe(0.4, interval=rng.choice(["0 s", "6 s"]))
        )
    document["improvement"] = [
        {"name": f"{s['name']} {key}", "station": s["name"], "shortens": key, "by": 0.5, "level": count(2)}
        for s in stations
        for key in ("repair", "setup")
        if key in s and chance(0.4)
    ]
    return build(document | {"knobs": knobs}, f"generated-{seed}")


def tight_line(seed):
    """A generated line with large orders, few CONWIP cards, a small cart or odd uses, so that it may well jam."""
    rng, line = Random(seed), generated_line(seed)
    changes = {}
    if rng.random() < 0.5:
        quantity = rng.choice([3, 2.5, exponential(1.5), {"dist": "uniform", "min": 2, "max": 4}, [2, 3, 5]])
        every = exponential(rng.choice(["10 s", "10 min"]))
        changes["customer"] = {"every": every, "quantity": quantity, "if_short": rng.choice(["leave", "wait"])}
    if rng.random() < 0.3:
        changes["control"] = {"kind": "conwip", "cards": rng.randint(2, 6)}
    if line.spiders and rng.random() < 0.2:
        changes["spiders.cart"] = rng.randint(4, 8)
    if line.spiders and rng.random() < 0.5:
        uses = [{c.name: rng.choice([0, 1, 1.5, 2, 3]) for c in line.components} for _ in range(2)]
        changes["variant"] = [{"name": f"v{at}", "share": 0.5, "uses": own} for at, own in enumerate(uses)]
    return vary(line, changes)


def generated_plant(seed, warmup=True):
    """A generated line, with products, branches, batches, levelling and hybrid control mixed into it."""
    rng, line = Random(-seed - 1), generated_line(seed, warmup)
    document = copy.deepcopy(line.document) | {"run": line.document["run"] | {"length": "8 min"}}
    stations, knobs = document["station"], document["knobs"]

    def chance(share):
        return rng.random() < share

    def count(least, most):
        value = rng.randint(least, most)
        if chance(0.6):
            return value
        knobs[name := f"Y{len(knobs)}"] = {"start": value, "min": 1, "max": most + 1}
        return name

    def time():
        return rng.choice(stations)["time"]

    def some(**keys):
        return {key: value() for key, value in keys.items() if chance(0.35)}

    inputs = [{} for _ in stations]
    for at, station in enumerate(stations[:-1]):
        taker = rng.randrange(at + 1, len(stations)) if chance(0.4) else at + 1
        inputs[taker][station["name"]] = rng.choice([1, 1, 1, 2])
    heads = [station["name"] for station, own in zip(stations, inputs, strict=True) if not own]
    if "supplier" in document and len(heads) > 1:
        other = {"name": "other", "station": heads[-1], "cards": count(2, 4), "size": 2}
        document["supplier"] = [document["supplier"], other | rng.choice([{"delay": time()}, {"every": time()}])]
    shares = rng.choice([[], [1], [0.5, 0.5], [0.7, 0.3], [0.2, 0.5, 0.3], [0.2, 0.5, 0.3]])
    names = [f"p{number}" for number in range(len(shares))]
    document["product"] = [{"name": name, "share": share} for name, share in zip(names, shares, strict=True)]
    for station, own in zip(stations, inputs, strict=True):
        station |= {"inputs": own} | ({"batch": count(2, 3)} if chance(0.2) else {})
        station |= some(changeover=time, trigger=lambda: count(1, 2), sequence=lambda: "cycle")
        station |= {"cards": count(4, 7)} if chance(0.7) else {}
        station["product"] = {
            name: some(time=time, cards=lambda: count(3, 6), size=lambda: count(1, 3), changeover=time)
            | some(scrap=lambda: 0.1, rework=lambda: 0.3, trigger=lambda: count(1, 3))
            for name in names
        }
        if len(names) > 1 and len(own) < 2 and len(stations) > 1 and chance(0.3):
            station["product"][rng.choice(names)] = {"skip": True}
        if "changeover" in station and chance(0.3):
            quicker = {"station": station["name"], "shortens": "changeover", "by": 0.5, "level": count(1, 2)}
            document["improvement"].append({"name": f"{station['name']} changeover"} | quicker)
    for name in names:
        if all("skip" in station["product"][name] for station in stations):
            stations[0]["product"][name] = {}
    if chance(0.35):
        document["control"] = {"kind": rng.choice(["hybrid", "hybrid", "conwip"]), "cards": count(4, 30)}
    if chance(0.25):
        document["levelling"] = {"pitch": f"{rng.randint(2, 6)} s", "pattern": names + names[:1]}
    return build(document, f"plant-{seed}")


def staffed_plant(seed, warmup=True):
    """A generated line or plant, with resources, hours, weekdays, stated demand, lots and a full start mixed in."""
    rng, line = Random(f"staffed {seed}"), (generated_plant if seed % 4 else generated_line)(seed, warmup)
    document = copy.deepcopy(line.document)
    stations, knobs, products = document["station"], document["knobs"], document.get("product", [])
    document["calendar"] = {"day": "4 min", "opens": "23:58", "week": 2} if rng.random() < 0.8 else {}
    document["run"] |= {"length": "14 min", "start": rng.choice(["empty", "full"])}

    def chance(share):
        return rng.random() < share

    def count(most):
        value = rng.randint(1, most)
        if chance(0.6):
            return value
        knobs[name := f"Z{len(knobs)}"] = {"start": value, "min": 1, "max": most + 1}
        return name

    def hours(share):
        # All of them include Monday from 00:00 to 00:01, so that a station always meets its resources.
        spans = rng.choice([["23:58-00:01"], ["00:00-00:02"], ["23:58-23:59", "00:00-00:01"], ["23:59-00:02"]])
        return ({"works": spans} if chance(share) else {}) | ({"days": "Mon"} if chance(share / 3) else {})

    names = [f"r{number}" for number in range(rng.randint(1, 3))]
    document["resource"] = [{"name": name, "count": count(2)} | hours(0.25) for name in names]
    for station in stations:
        work, setup, repair = rng.choice(names), rng.choice(names), rng.choice(names)
        # No two resources repair for each other.
        by_task = {"work": work, "setup": setup, "repair": max(work, repair)}
        needs = rng.choice([work, {task: name for task, name in by_task.items() if chance(0.7)}])
        station |= ({"needs": needs} if chance(0.7) else {}) | hours(0.3)
        station |= {"sequence": "cycle", "lot": count(3)} if products and chance(0.4) else {}
    for visitor in [document.get("customer"), *(one if isinstance(one := document.get("supplier"), list) else [one])]:
        if visitor and "at" in visitor and chance(0.3):
            visitor["days"] = rng.choice(["Mon", "Tue", "Mon-Tue"])
    if (customer := document.get("customer")) and "every" in customer:
        customer |= hours(0.3)
    if customer and customer["kind"] == "orders" and chance(0.6):
        del customer["every" if "every" in customer else "quantity"]
        customer |= {"cv": rng.choice([0, 0, 0.5, 1])}
        for table in products if products and chance(0.5) else [customer]:
            table.pop("share", None)
            table["demand"] = f"{rng.choice([2, 3, 5, 7.5])}/min"
    return build(document, f"staffed-{seed}")
