"""Sheets of plants: products that share stations, branches that join, and ovens."""

import tomllib
from random import Random

import pytest

from kanbanlab.errors import InputError
from kanbanlab.scenario.provenance import facts
from kanbanlab.scenario.writing import starting_full
from kanbanlab.sheets.opening import open_scenario
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.plant import read_plant
from tests.support.commands import command
from tests.support.lines import means
from tests.support.places import SHEETS


@pytest.fixture
def read(tmp_path):
    def reading(text, **options):
        (path := tmp_path / "plant.csv").write_text(text, "utf-8")
        return open_scenario(path, options=SheetOptions(**options))

    return reading


def seconds(line):
    return {one.name: round(one.table.time.mean / 1000, 6) for one in line.network.operations}


def shares(line):
    return {product.name: round(product.share, 3) for product in line.network.products}


def inputs(line):
    nodes = line.network.stations
    return {node.name: {nodes[at].name: pieces for at, pieces in node.inputs.items()} for node in nodes}


def test_a_routing():
    line = open_scenario(SHEETS / "routing.csv")
    assert shares(line) == {"left": 0.667, "right": 0.333}
    assert seconds(line) == {"press left": 12, "press right": 15, "weld left": 20, "weld right": 24}
    assert (line.stations[0].changeover.mean, 1 / line.usual_demand) == pytest.approx(
        (20 * 60_000, 8 * 3_600_000 / 1800)
    )
    assert list(line.design().values())[:4] == [12, 8, 3, 3]
    assert seconds(open_scenario(SHEETS / "routing.csv", options=SheetOptions(product="right"))) == {
        "press": 15,
        "weld": 24,
    }


def test_equal_shares_are_marked_as_assumed():
    line = open_scenario(SHEETS / "time-for-each-product.csv")
    assert shares(line) == {"small": 0.5, "large": 0.5}
    assert "equal shares" in next(fact.reason for fact in facts(line) if fact.field == "small.share")


@pytest.mark.parametrize(("name", "per_hour"), [("time-for-each-product", 90), ("feeds", 60), ("oven", 60)])
def test_the_output_of_a_plant(name, per_hour):
    assert means(open_scenario(SHEETS / f"{name}.csv"))["throughput"] == pytest.approx(per_hour, rel=0.01)


@pytest.mark.parametrize("name", ["routing", "time-for-each-product", "feeds", "oven"])
def test_new_writes_the_plant(tmp_path, name):
    assert command("new", path := tmp_path / "plant.toml", "--from", SHEETS / f"{name}.csv").code == 0
    assert tomllib.loads(path.read_text("utf-8")) == starting_full(read_plant(SHEETS / f"{name}.csv").found.document)


@pytest.mark.parametrize(
    "text",
    [
        "Station,CT A (s),CT B (s),\nsaw,30,50\ntrim,-,25\nDemand per day,300,100",
        "Times in seconds\nStation,A,B\nsaw,30,50\ntrim,,25\nMix,75%,25%",
        "Model,saw,trim,Mix\nA,30 s,,3\nB,50 s,25 s,1",
        "Product,saw (s),trim (s),Demand per day\nA,30,,300\nB,50,25,100",
        "Part,saw time (s),trim time (s),Share\nA,30,0,0.75\nB,50,25,0.25\nTotal,80,25,1",
        "Part,Seq,Operation,Work center,CT (s),Mix %\nA,10,cut,saw,30,75\nB,20,tidy,trim,25,25\nB,10,part,saw,50,25",
        "Part,Process,CT (s),Weekly demand\nA,saw,30,1500\nB,saw,50,500\n,trim,25,",
    ],
)
def test_each_layout_gives_the_same_plant(read, text):
    line = read(text)
    assert (seconds(line), shares(line)) == ({"saw A": 30, "saw B": 50, "trim B": 25}, {"A": 0.75, "B": 0.25})


def test_products_named_in_full(read):
    line = read("Process,Product A C/T (s),Product B C/T (s),Operators\nsaw,30,40,2")
    assert seconds(line) == {"saw Product A": 30, "saw Product B": 40}


def test_three_parts_on_one_press(read):
    line = read("Part,Machine,CT (s),C/O (min),Daily demand\na,press,9,15,600\nb,press,9,15,300\nc,press,12,20,300")
    assert shares(line) == {"a": 0.5, "b": 0.25, "c": 0.25} and line.stations[0].sequence == "cycle"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,cut a,weld b,weld b,cut", "opposite orders.*a goes from cut to weld"),
        ("a,cut a,weld b,saw b,glue", "share no station"),
    ],
)
def test_routes_that_cannot_be_modelled(read, rows, cause):
    text = "\n".join(["Part,Process,CT (s)", *(f"{row},30" for row in rows.split())])
    with pytest.raises(InputError, match=f"(?s){cause}.*--product a"):
        read(text)
    assert read(text, product="b").stations


def test_a_column_of_feeds():
    assert inputs(open_scenario(SHEETS / "feeds.csv")) == {
        "cut": {},
        "weld": {"cut": 1},
        "wind": {},
        "final": {"weld": 1, "wind": 1},
    }


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("Process;CT (s);Feeds;Qty per unit\nfit;50;customer;1\nframe;40;fit;1\nwheel;20;fit;2", 2),
        ("ID;Task;CT (s);Predecessors\nA;frame;40;-\nB;wheel;20;\nC;fit;50;A, B", 1),
    ],
)
def test_branches_that_join(read, text, pieces):
    assert inputs(read(text))["fit"] == {"frame": 1, "wheel": pieces}


@pytest.mark.parametrize(
    ("feeds", "cause"),
    [("b+c c -", "a feeds b and c"), ("b c a", "in a circle"), ("b x -", '"x", which is no station')],
)
def test_feeds_that_are_no_tree(read, feeds, cause):
    with pytest.raises(InputError, match=cause):
        read("\n".join(["Process,CT (s),Feeds", *(f"{n},30,{f}" for n, f in zip("abc", feeds.split(), strict=True))]))


def test_tasks_that_part_and_meet_again_run_as_a_chain(read):
    line = read("Task;CT (s);Predecessors\na;30;\nd;30;b,c\nb;30;a\nc;30;a")
    assert list(seconds(line)) == list("abcd") and "a feeds b and c" in line.source.assumed["run"]


def test_cavities_are_filled_together(read):
    line = read("Op,CT (s),Cavities\nmould,60,4")
    assert line.stations[0].batch == 4 and means(line)["throughput"] == pytest.approx(240, rel=0.001)


def test_an_oven_has_room_for_its_load(read):
    oven = open_scenario(SHEETS / "oven.csv").stations[1]
    assert (oven.batch, oven.size, oven.time.mean) == (50, 50, 45 * 60_000)
    starved = read("Process,CT (min),Parts per cycle,Cards\nsaw,1,1,4\noven,45,50,3").stations[1]
    assert (starved.batch, starved.time.mean) == (1, 54_000)


@pytest.mark.parametrize("seed", range(12))
def test_assumed_cards_do_not_set_the_pace_of_products(read, seed):
    rng, rows = Random(seed), []
    has_demand, batch = seed % 3 > 0, "" if seed % 3 == 1 else 20
    changeovers = [rng.choice([0, 3, 10]) for _ in range(rng.randint(1, 3))]
    demands = {product: rng.randint(80, 150) if has_demand else 1 for product in "abc"[: rng.randint(2, 3)]}
    work = [0] * len(changeovers)
    for product, demand in demands.items():
        for at, changeover in enumerate(changeovers):
            if not at or product != "c" or rng.random() < 0.5:
                time = rng.randint(30, 60)
                figures = [time, rng.choice([0, 0.5]), changeover, batch, demand if has_demand else ""]
                rows.append(",".join(map(str, [product, f"s{at}", *figures])))
                work[at] += (time + (60 * changeover / batch if batch else 0)) * demand / sum(demands.values())
    line = read("\n".join(["Part,Process,CT (s),CV,C/O (min),Batch,Daily demand", *rows]))
    most = min(3600 / max(work), sum(demands.values()) / 8 if has_demand else 3600)
    assert means(line)["throughput"] == pytest.approx(most, rel=0.015)


@pytest.mark.parametrize("seed", range(6))
def test_assumed_cards_do_not_set_the_pace_of_branches_and_ovens(read, seed):
    rng, rows = Random(seed), []
    for at in range(5):
        load, feeds = rng.choice([1, 1, 12]), f"s{rng.randint(at + 1, 4)}" if at < 4 else ""
        rows.append(f"s{at},{load * rng.randint(40, 60)},{rng.choice([0, 0.5])},{load},{feeds}")
    line = read("\n".join(["Process,CT (s),CV,Parts per cycle,Feeds", *rows]))
    tripled = {knob: 3 * cards for knob, cards in line.design().items()}
    assert means(line)["throughput"] > 0.985 * means(line, tripled)["throughput"]
