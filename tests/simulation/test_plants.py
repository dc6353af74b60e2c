"""Products, assembly, batches and levelling, against sums done by hand."""

import tomllib
from collections import Counter

import pytest

import kanbanlab
from kanbanlab.coach.advice import advise
from kanbanlab.errors import InputError
from kanbanlab.evaluation.cautions import overload
from kanbanlab.evaluation.figures import goal_text
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.capacity import capacities
from kanbanlab.scenario.loading import build, load, vary
from kanbanlab.scenario.remarks import remarks_on
from kanbanlab.scenario.writing import commented
from kanbanlab.simulation.jams import foresee
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.simulation.tally import Cause
from kanbanlab.sizing.line import Sizer
from tests.simulation.test_jams import tally_of
from tests.support.commands import command, json_of
from tests.support.lines import exponential, generated_plant, line_of, means
from tests.support.places import REFERENCE

TWO = [{"name": "A", "share": 0.75}, {"name": "B", "share": 0.25}]
MINUTE = {"time": "1 min", "cards": 4}


def score(*stations, **tables):
    return Referee(line_of(*stations, **{"length": "100 h"} | tables), "compiled").score()


@pytest.mark.parametrize("control", [{}, {"kind": "conwip", "cards": 6}, {"kind": "hybrid", "cards": 3}])
def test_with_no_customer_the_mix_follows_the_shares_whatever_is_scrapped(control):
    # Three of A take 3 min, and a good B takes two tries of 3 min.
    last = MINUTE | {"product": {"B": {"time": "3 min", "scrap": 0.5}}}
    found = means(line_of({"time": "1 s", "cards": 4}, last, product=TWO, control=control))
    assert (found["A.throughput"], found["B.throughput"]) == pytest.approx((20, 20 / 3), rel=0.01)


def test_a_changeover_is_paid_for_each_change_and_a_setup_for_each_container():
    # A A B A: four containers of 2 parts, and two changeovers.
    result = score(MINUTE | {"size": 2, "setup": "1 min", "changeover": "4 min"}, product=TWO)
    assert result.metrics["throughput"].mean == pytest.approx(8 * 60 / 20)
    assert [result.stations["s1"][state].mean for state in ("changeover", "setup")] == pytest.approx([0.4, 0.2])
    assert capacities(result.scenario, result.design)["s1"] == pytest.approx(24)


@pytest.mark.parametrize("skipped", [0, 1, 2])
def test_a_product_passes_by_a_station_that_it_skips(skipped):
    stations = [{"time": "1 s", "cards": 4}] * 3
    stations[skipped] = MINUTE | {"product": {"A": {"skip": True}}}
    found = means(line_of(*stations, product=TWO, length="50 h"))
    assert (found["A.throughput"], found["B.throughput"]) == pytest.approx(
        (180, 60), rel=0.06 if skipped == 2 else 0.01
    )


def test_one_products_waiting_orders_hold_up_no_other():
    slow = MINUTE | {"machines": 2, "product": {"B": {"time": "1 h", "cards": 1}}}
    found = means(line_of(slow, product=TWO, customer={"every": "5 min", "if_short": "wait"}))
    assert (found["A.service_level"], found["B.throughput"]) == pytest.approx((1, 1), rel=0.01)
    assert found["B.service_level"] < 0.01


def test_levelling_releases_its_pattern_at_its_pitch():
    line = line_of(MINUTE, product=TWO, levelling={"pitch": "5 min", "pattern": ["B", "A", "A"]}, warmup="0 s")
    run, heard = Run(line, line.design(), 1, 0), []
    run.clock.listener = heard.append
    run.advance_to(22 * 60_000)
    made = [(one.time // 60_000, one.who) for one in heard if one.what == "ready"]
    assert made == [(6, "s1 B"), (11, "s1 A"), (16, "s1 A"), (21, "s1 B")]


def test_an_assembly_counts_its_pieces_and_dates_from_the_earliest():
    # Each 10 min, final takes a frame and two wheels, and their cards start the next ones. With one in final, 4 are in.
    frame, wheel = {"time": "3 min", "cards": 1}, {"time": "2 min", "cards": 2, "inputs": {}}
    result = score(frame, wheel, {"time": "10 min", "cards": 1, "inputs": {"s1": 1, "s2": 2}})
    found = {name: value.mean for name, value in result.metrics.items()}
    assert (found["throughput"], found["lead_time"] * 60, found["wip"]) == pytest.approx((6, 20, 3.8))
    assert [result.loops["s2"][what].mean for what in ("empty", "full")] == pytest.approx([0.2, 0.6])


def test_each_branch_may_have_its_supplier():
    suppliers = [{"cards": 5, "every": "1 h"}, {"name": "tyres", "station": "s2", "cards": 6, "every": "1 h"}]
    stations = MINUTE, MINUTE | {"inputs": {}}, MINUTE | {"inputs": {"s1": 1, "s2": 2}}
    assert score(*stations, supplier=suppliers).metrics["throughput"].mean == pytest.approx(3)


@pytest.mark.parametrize(("oven", "rate"), [({"cards": 1, "size": 10}, 20), ({"cards": 20, "machines": 2}, 40)])
def test_an_oven_does_a_batch_in_one_time(oven, rate):
    result = score({"time": "1 min", "cards": 20}, {"time": "30 min", "batch": 10} | oven)
    assert result.metrics["throughput"].mean == pytest.approx(rate)
    assert (result.loops["s2"]["stock"].mean, result.loops["s2"]["waiting"].mean) == pytest.approx((rate / 2, 0))


def test_a_batch_stays_until_its_last_part_is_good():
    # The longer of two tosses for a head takes 8/3 throws.
    result = score(MINUTE | {"batch": 2, "rework": 0.5}, length="1000 h")
    assert result.metrics["throughput"].mean == pytest.approx(45, rel=0.01)
    assert capacities(result.scenario, result.design)["s1"] == pytest.approx(45)


def test_empty_and_full_are_those_of_the_queue():
    # The free cards are an M/M/1/3 queue with a load of a half.
    station, customer = {"time": exponential("1 min"), "cards": 3}, {"every": exponential("2 min")}
    loop = score(station, customer=customer, length="3000 h").loops["s1"]
    assert (loop["empty"].mean, loop["full"].mean) == pytest.approx((1 / 15, 8 / 15), rel=0.02)


ORDERS = {"every": "9 min", "if_short": "wait"}
CYCLE = MINUTE | {"sequence": "cycle"}


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
@pytest.mark.parametrize(
    ("stations", "tables", "reason"),
    [
        (
            [CYCLE | {"trigger": 5}],
            {"product": TWO, "customer": ORDERS},
            "waits for 5 free cards, but its loop has only 4",
        ),
        ([CYCLE | {"trigger": 4}], {"product": TWO, "customer": ORDERS | {"quantity": 3}}, "but only 3 come free"),
        ([MINUTE | {"batch": 5}], {}, "is 5 parts, but its cards leave room for only 4"),
        ([MINUTE | {"batch": 3}], {"customer": ORDERS | {"quantity": 4}}, "leave room for only 1"),
        (
            [MINUTE, MINUTE | {"batch": 5, "cards": 5}],
            {},
            '"s2" takes 5 from "s1" at once, but the cards of "s1" cover only 4',
        ),
        ([MINUTE, MINUTE | {"inputs": {"s1": 6}}], {}, "a set of pieces larger than the loop"),
        ([MINUTE | {"batch": 3}], {"supplier": {"cards": 2, "delay": "1 h"}}, 'takes 3 from "supplier" at once'),
        ([MINUTE | {"batch": 3}], {"control": {"kind": "conwip", "cards": 2}}, "CONWIP allows only 2"),
        (
            [MINUTE | {"batch": 2}, MINUTE | {"batch": 3}],
            {"control": {"kind": "hybrid", "cards": 3}},
            "3 cards are tied up",
        ),
        (
            [MINUTE],
            {"product": TWO, "control": {"kind": "conwip", "cards": 4}, "customer": ORDERS | {"quantity": 2}},
            'share of CONWIP\'s cards puts only 1 after "s1 B"',
        ),
    ],
)
def test_each_kind_of_jam_in_a_plant_is_explained(stations, tables, reason, engine):
    result = Referee(line_of(*stations, length="20 h", warmup="0 s", **tables), engine).score()
    assert reason in result.jam and result.stopped_runs == 4


def test_a_jam_is_found_just_where_a_far_longer_run_delivers_no_more_of_some_product():
    causes = Counter()
    for seed in range(50):
        # With a short day, no timetable leaves hours between two visits.
        line = vary(generated_plant(seed), {"calendar.day": "1 min"})
        if line.control.kind == "push":
            continue
        early, later = tally_of(line, length="1 h"), tally_of(line, warmup="3 h", length="2 h")
        for run, delivered in enumerate(later.products["delivered"][0]):
            causes[cause := early.jams["cause"][0, run]] += 1
            assert not (cause and delivered.all()), seed
            # Under a cap or in a cycle, other products may always come first. That draws a warning instead.
            may_lose_out = line.conwip or any(station.cycles for station in line.network.stations)
            if not delivered.any() or not (delivered.all() or may_lose_out):
                assert later.jams["cause"][0, run] or foresee(line, line.design()), seed
    assert causes[Cause.NOTHING] > 50 and len(causes) > 3


@pytest.mark.parametrize(
    ("stations", "tables", "words"),
    [
        ([{}, {}, {"inputs": {"s1": 1, "s2": 1}}], {}, '"s1" feeds both "s2" and "s3"'),
        ([{}, {"inputs": {}}], {}, '"s1" feeds no other station'),
        ([{"inputs": {"s2": 1}}, {}], {}, "comes later in the file"),
        ([{}, {"inputs": {"s2": 1}}], {}, "takes from itself"),
        ([{}, {"inputs": {"s9": 1}}], {}, 'unknown station in the inputs of station "s2": "s9"'),
        ([{"product": {"C": {}}}], {"product": TWO}, 'unknown product at station "s1": "C"'),
        ([{"product": {"A": {"skip": True}}}], {"product": TWO}, '"A" skips every station'),
        (
            [{}, {"inputs": {}}, {"inputs": {"s1": 1, "s2": 1}, "product": {"B": {"skip": True}}}],
            {"product": TWO},
            '"B" skips the station that joins',
        ),
        ([{}], {"product": TWO[:1]}, "add up to 1"),
        ([{}], {"product": TWO, "levelling": {"pitch": "1 min", "pattern": ["A"]}}, 'has none for "B"'),
        ([{}, {}], {"supplier": {"station": "s2", "cards": 1, "delay": "1 h"}}, "takes no raw material"),
    ],
)
def test_what_is_not_a_plant_is_refused_by_name(stations, tables, words):
    with pytest.raises(InputError, match=words):
        line_of(*(MINUTE | own for own in stations), **tables)


@pytest.mark.parametrize(
    ("station", "tables", "field"),
    [
        ({"changeover": "1 min"}, {}, "s1.changeover"),
        ({"trigger": 2}, {"product": TWO}, "s1.trigger"),
        ({"product": {"A": {"time": "1 s"}, "B": {"time": "2 s"}}}, {"product": TWO}, "s1.time"),
    ],
)
def test_a_plants_key_with_no_effect_is_reported(station, tables, field):
    (remark,) = remarks_on(line_of(MINUTE | station, **tables))
    assert remark.startswith(f"{field} has no effect")


def test_a_field_is_set_for_one_product_or_for_all():
    line = line_of(CYCLE | {"product": {"B": {"time": "2 min", "trigger": 2}}}, product=TWO)
    assert line.design() == {"K1": 4, "K2": 4, "T1": 1, "T2": 2}

    def minutes(changes):
        return [one.table.time.mean / 60_000 for one in vary(line, changes).network.operations]

    assert minutes({"s1.time": "+50%"}) == [1.5, 3] and minutes({"s1.product.a.time": "+50%"}) == [1.5, 2]
    assert minutes({"s1.product.A.time": "4 min", "s1.time": "3 min"}) == [4, 3]


def test_a_requirement_names_one_product_or_all():
    line = load(REFERENCE / "plants/two-products.toml", {"run.length": "5000 min"})
    line = vary(line, {"goal": {"minimize": "cards", "require": ["*.service_level >= 95%", "b.stock <= 9"]}})
    assert goal_text(line).startswith("Fewest cards, with service level of each product at least 95.0% and stock of B")
    assert advise(Referee(line).score()).metric == "B.service_level"
    winner = kanbanlab.optimize(line, budget=200).winner
    assert winner.feasible and min(own["service_level"].mean for own in winner.products.values()) >= 0.95


def test_the_capacity_warning_counts_changeovers():
    # Two orders in a row differ with chance 0.48, so a part takes 0.54 + 0.48 × 1.5 min.
    oldest, cycle = (
        overload(Referee(load(REFERENCE / f"plants/{name}.toml", {"run.length": "100 min"})).score())
        for name in ("changeovers", "cycle")
    )
    assert f"about {1 / 1.26:.4f} with its changeovers" in oldest.seen and "cycle" in oldest.advice and not cycle


def test_the_commands_report_each_product():
    report = json_of("run", "press", "--set", "press.product.hood.cards=2", "--replications", 2)
    products, totals = report["products"], report["metrics"]
    assert products["hood"]["stock"]["mean"] <= 2 and report["stations"]["press"]["changeover"]["mean"] > 0.1
    for metric in ("throughput", "stock"):
        assert sum(own[metric]["mean"] for own in products.values()) == pytest.approx(totals[metric]["mean"])
    assert "stock of hood" in command("compare", "press", "K3=-9", "--replications", 2, "--details").out
    assert "of roof" in command("sweep", "press", "T2=1..3", "--replications", 2).out


def test_the_optimizer_beats_toyotas_cards_on_the_press():
    line = load("press")
    toyota = Sizer(line, line.design()).by_toyota(0.1).design
    # One lot of each takes 120 min and an order comes every 18, so 0.6 × 138 / 18 × 1.1 pallets of doors are needed.
    assert toyota == {"K1": 6, "K2": 3, "K3": 1}
    assert kanbanlab.optimize(line).winner.rank < Referee(line).score(toyota).rank


def test_a_plant_is_written_as_it_was_read():
    products = [{"name": "1.5 mm"}, {"name": "é"}]
    stations = MINUTE | {"product": {"1.5 mm": {"time": "2 min"}, "é": {"skip": True}}}, MINUTE | {"inputs": {}}
    line = line_of(*stations, MINUTE | {"inputs": {"s1": 1, "s2": 2}}, product=products, title="Plant")
    document = {key: value for key, value in line.document.items() if key != "source"}
    written = tomllib.loads(commented(document)) | {"knobs": document["knobs"]}
    assert build(written, "copy").network == line.network
