"""Lines that change over time, and adaptive kanban."""

import copy
from random import Random

import numpy as np
import pytest

from kanbanlab.errors import InputError
from kanbanlab.evaluation.cautions import cautions
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import build
from kanbanlab.sheets.opening import open_scenario
from tests.simulation.test_engines_agree import assert_same_tallies, on_both_engines
from tests.support.lines import exponential, generated_line, generated_plant, line_of, means

QUICK = {"time": "1 s", "cards": 50}


def with_events(line, seed):
    rng, document = Random(seed), copy.deepcopy(line.document)
    things = ["demand"] * 3 * bool(line.orders) + ["spiders.bin_at_line"] * bool(line.spiders)
    for operation in line.network.operations:
        keys = ("time", "setup", "uptime", "repair", "delay", "changeover")
        things += [f"{operation.table.name}.{key}" for key in keys if getattr(operation.table, key)]
    things += [f"{one.name}.delay" for one in line.suppliers if one.delay]
    for mix in (line.variants, line.products if line.orders else ()):
        things += [f"{one.name}.share" for one in mix if len(mix) > 1] * 3
    seconds, document["event"] = line.run.length // 1000, []
    for thing in rng.choices(things, k=4):
        at = rng.randrange(seconds // 2)
        ramp = {"factor": rng.choice([0.5, 2, 0 if thing == "demand" else 1.3]), "over": f"{rng.choice([0, 20])} s"}
        document["event"].append({"changes": thing, "at": f"{at} s", "until": f"{at + 20 + seconds // 3} s"} | ramp)
    suppliers = document.get("supplier", [])
    suppliers = suppliers if isinstance(suppliers, list) else [suppliers]
    for table in [*document["station"], *suppliers, *document.get("component", [])]:
        if rng.random() < 0.5:
            table["adaptive"] = {"extra": rng.randint(0, 4), "release": rng.randint(1, 2), "capture": rng.randint(1, 4)}
    return build(document, "changing")


@pytest.mark.parametrize("generate", [generated_line, generated_plant])
def test_the_engines_agree(generate):
    moved = adapted = 0
    for seed in range(60):
        line = with_events(generate(seed), seed)
        tallies = on_both_engines(line, [line.design()], seed, range(1))
        assert_same_tallies(*tallies)
        moved += tallies[0].counts["delivered"].any()
        adapted += tallies[0].ends["extra"].any()
    assert moved > 30 and adapted > 10


@pytest.mark.parametrize(
    ("event", "mean_factor"),
    [
        ({"at": "50 h", "factor": 3}, 2),
        ({"at": "20 h", "over": "40 h", "factor": 2}, 1.6),
        ({"at": "10 h", "until": "40 h", "factor": 0}, 0.7),
        ({"history": [300, 900, 0, 1200], "every": "25 h"}, 2),
    ],
)
@pytest.mark.parametrize("customer", [{"every": exponential("5 min")}, {"at": ["0 h"], "quantity": 288}])
def test_demand_is_the_area_under_its_factor(event, mean_factor, customer):
    if "at" in customer:
        customer = {"at": [f"{hour}.5 h" for hour in range(24)], "quantity": 12}
    line = line_of(QUICK, length="100 h", replications=40, customer=customer, event=[event])
    assert means(line)["throughput"] == pytest.approx(12 * mean_factor, rel=0.015)


def test_a_station_slows_down_on_its_date():
    event = {"changes": "s1.time", "at": "4 h", "factor": 2}
    assert means(line_of({"time": "1 min", "cards": 1}, length="10 h", event=[event]))["throughput"] == (240 + 180) / 10


def test_the_mix_shifts():
    tables = {"product": [{"name": "a"}, {"name": "b"}], "customer": {"every": "1 min"}}
    line = line_of(QUICK, length="200 h", event=[{"changes": "a.share", "at": "100 h", "factor": 3}], **tables)
    assert means(line)[line.metric_names[-5]] == pytest.approx(60 * (1 / 2 + 1 / 4) / 2, rel=0.02)


def test_adaptive_kanban_equals_its_markov_chain():
    cards, extra, release, capture, demand = 3, 2, 1, 3, 0.9
    states = [(full, added) for added in range(extra + 1) for full in range(cards + added + 1)]
    rates = np.zeros((len(states), len(states)))
    for at, (full, added) in enumerate(states):
        if full < cards + added:
            rates[at, states.index((full + 1, added))] = 1
        if full:
            after = min(extra, added + 1) if full <= release else max(0, added - 1) if full > capture else added
            rates[at, states.index((full - 1, after))] = demand
    balance = np.vstack([(rates - np.diag(rates.sum(axis=1))).T, np.ones(len(states))])
    shares = np.linalg.lstsq(balance, np.eye(len(balance))[-1], rcond=None)[0]
    rule = {"extra": extra, "release": release, "capture": capture}
    station = {"time": exponential("54 s"), "cards": cards, "adaptive": rule}
    found = means(line_of(station, customer={"every": exponential("60 s")}))
    assert found["service_level"] == pytest.approx(shares @ [full > 0 for full, _ in states], abs=0.004)


def test_a_peak_is_warned_of_and_not_taken_for_a_short_warmup():
    def warnings(factor):
        event = {"at": "500 h", "until": "750 h", "factor": factor}
        line = line_of({"time": "1 min", "cards": 5}, customer={"every": exponential("2 min")}, event=[event])
        return cautions(Referee(line, "compiled").score())

    assert warnings(1.8) == []
    (warning,) = warnings(3)
    assert "for 25% of the run" in warning and "90.00" in warning and "60.00" in warning


def test_a_history_from_a_sheet_stays_in_the_scenario(tmp_path):
    sheet, file = tmp_path / "sales.csv", tmp_path / "line.toml"
    sheet.write_text("Week;Sold\n1;1 200\n2;600\n")
    file.write_text(
        'format = 1\nrun.length = "20 h"\ncustomer.every = "1 min"\nstation = [{name = "a", time = "1 s", cards = 5}]\n'
        'event = [{history = "sales.csv", every = "10 h"}]'
    )
    assert means(build(open_scenario(file).document, "copy"))["throughput"] == 90
    sheet.write_text("Week;Sold\n1;1 200\n2;n/a\n")
    with pytest.raises(InputError, match=r"sales\.csv: row 3"):
        open_scenario(file)


@pytest.mark.parametrize(
    ("event", "words"),
    [
        ({"factor": 2}, "only where a .customer."),
        ({"changes": "s1.repair", "factor": 2}, "s1.time"),
        ({"changes": "s1.time", "factor": 0}, "a factor comes to 0"),
        ({"changes": "s1.time"}, "either"),
        ({"changes": "s1.time", "factor": 2, "at": "2 h", "until": "1 h"}, "later than"),
    ],
)
def test_a_bad_event_is_named(event, words):
    with pytest.raises(InputError, match=words):
        line_of(QUICK, event=[event])


def test_an_adaptive_rule_gets_knobs_for_each_product():
    station = QUICK | {"adaptive": {"extra": 0, "release": 2, "capture": 3}}
    line = line_of(station, product=[{"name": "a"}, {"name": "b"}])
    assert line.design() == {"K1": 50, "K2": 50, "E1": 0, "R1": 2, "C1": 3, "E2": 0, "R2": 2, "C2": 3}
    assert [loop.adaptive.capture for loop in line.loops] == ["C1", "C2"]
