"""Seeded plant tables that use every column and figure, with names that a spreadsheet might mangle."""

from random import Random

from kanbanlab.plant.table import PlantTable, Record

NAMES = ["saw", "=1+1", "007", "1e3", "Säge, groß", "切断", "a; b", "12:30", "50%", "Total", "+x", "2 × 4", "TRUE"]
TIMES = ["45 s", "67.5 s", "1.25 min", "0.0125 h", "1 min 20 s", "12.345 s", "33.3333333333 s"]
VARYING = ["uniform(40 s, 1 min)", "triangular(1.5 s, 2 s, 9 s)", "readings(41 s, 44.5 s)", "normal(45 s, 10%)"]
OPTIONAL = {
    "machines": ["1", "2", "12"],
    "cards": ["3", "40", "1200"],
    "size": ["1", "10"],
    "uptime": ["90%", "97.5%", "400 min", "2.5 h"],
    "scrap": ["2%", "0.05%"],
    "rework": ["1.5%"],
    "run": ["20", "200"],
    "batch": ["2", "4"],
    "delay": ["2 h", "1.5 day"],
    "needs": ["Ann", "fitter 2"],
    "works": ["06:00-14:00", "06:00-10:00, 10:30-14:00"],
    "days": ["Mon-Wed", "Tue, Thu"],
}


def generated_table(seed):
    rng = Random(seed)
    names, products = rng.sample(NAMES, rng.randint(1, 5)), rng.choice([[""], [""], ["left", "0042"]])
    rows = []
    for at, name in enumerate(names):
        shared = {key: rng.choice(cells) for key, cells in OPTIONAL.items() if rng.random() < 0.25}
        shared |= {"repair": "7.5 min"} if "uptime" in shared and rng.random() < 0.5 else {}
        shared |= {"changeover": rng.choice(["5 min", "90 s"])} if "run" in shared else {}
        if seed % 3 == 0 and len(names) > 2 and at in (1, 2):
            shared["inputs"] = ["(none)", f"{names[0]}, 2 × {names[1]}"][at - 1]
        for product in products:
            time = {"time": rng.choice(TIMES + VARYING)}
            time |= {"cv": "30%"} if "(" not in time["time"] and rng.random() < 0.5 else {}
            rows.append(Record({"name": name} | shared | time | ({"product": product} if product else {})))
    figures = {"title": rng.choice(NAMES), "day": "16 h", "week": "5", "opens": "06:00"}
    if len(products) > 1:
        own = rng.choice([["60/day", "12.5/day"], ["25%", "75%"]])
        figures |= {f"Demand for {product}": demand for product, demand in zip(products, own, strict=True)}
    elif rng.random() < 0.7:
        figures |= {"demand": rng.choice(["40/day", "2.5/h", "every 15 min"]), "cv": "100%", "goal": "95%"}
    figures |= {"Count of Ann": "2"} if any(row["needs"] == "Ann" for row in rows) else {}
    return PlantTable(tuple(rows), Record(figures))
