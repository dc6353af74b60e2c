"""A plant table makes the scenario that it describes, and an edit is taken or refused with its cause."""

import pytest

from kanbanlab.errors import InputError
from kanbanlab.plant import edits
from kanbanlab.plant.building import line_of, scenario_of
from kanbanlab.plant.from_scenario import table_of
from kanbanlab.plant.gaps import gaps_in
from kanbanlab.plant.output import output_of
from kanbanlab.plant.table import Place, PlantTable, Record
from kanbanlab.scenario.loading import find
from kanbanlab.scenario.reading import read_toml
from tests.support.plant_tables import generated_table


def table(*rows, **figures):
    named = (Record({"name": f"s{at}", "time": "60 s"} | row) for at, row in enumerate(rows))
    return PlantTable(tuple(named), Record(figures))


def output(plant):
    return output_of(line_of(scenario_of(plant).document, ""))


@pytest.mark.parametrize(
    ("rows", "an_hour"),
    [
        ([{"machines": "3"}], 180),
        ([{"uptime": "90%"}], 54),
        ([{"uptime": "45 min", "repair": "15 min"}], 45),
        ([{}, {"time": "1 s", "scrap": "10%"}], 54),
        ([{"changeover": "30 min", "run": "60", "size": "10"}], 40),
        ([{"batch": "5"}], 300),
        ([{"needs": "Ann"}, {"needs": "ann"}], 30),
        ([{"works": "06:00-12:00"}], 15),
        ([{"time": "uniform(10 s, 50 s)"}], 120),
        ([{}, {"inputs": "(none)"}, {"time": "1 s", "inputs": "s0, 3 × s1"}], 20),
        ([{"product": "A"}, {"name": "s0", "product": "B", "time": "30 s"}, {"time": "9 s"}], 80),
    ],
)
def test_what_a_table_can_make(rows, an_hour):
    assert output(table(*rows)).most == pytest.approx(an_hour, rel=1e-5)


@pytest.mark.parametrize(
    ("figures", "wanted"),
    [({"demand": "400/day"}, 50), ({"demand": "400/day", "day": "16 h"}, 25), ({"demand": "every 90 s"}, 40)],
)
def test_what_its_customer_wants(figures, wanted):
    assert output(table({}, **figures)).wanted == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("plant", "gap"),
    [
        (table({"time": "45"}), Place(0, "time")),
        (table({}, {"name": "S0"}), Place(1, "name")),
        (table({"changeover": "5 min"}), Place(0, "run")),
        (table({"repair": "5 min"}), Place(0, "uptime")),
        (table({"uptime": "0.9%"}), Place(0, "uptime")),
        (table({}, {"inputs": "mill"}), Place(1, "inputs")),
        (table({}, goal="95%"), Place(None, "demand")),
    ],
)
def test_a_gap_is_named_and_keeps_the_table_from_running(plant, gap):
    assert list(gaps_in(plant)) == [gap]
    with pytest.raises(InputError, match=gap.column.heading):
        scenario_of(plant)


@pytest.mark.parametrize(
    ("key", "typed", "cell"),
    [
        ("time", "45", "45 s"),
        ("time", "1,5 Minutes", "1.5 min"),
        ("time", "0:01:30", "1 min 30 s"),
        ("time", "uniform(40 s,50 s)", "uniform(40 s, 50 s)"),
        ("cv", "30", "30%"),
        ("cards", "6,0", "6"),
        ("uptime", "4 h", "4 h"),
    ],
)
def test_a_cell_takes_what_people_type(key, typed, cell):
    assert edits.with_typed(table({}), Place(0, key), typed)[Place(0, key)] == cell


@pytest.mark.parametrize(
    ("key", "typed", "cause"),
    [
        ("cards", "1.000", "two ways"),
        ("cards", "2.5", "whole"),
        ("time", "1:30", "ambiguous"),
        ("scrap", "150", "100%"),
    ],
)
def test_a_cell_refuses_what_is_unclear_or_impossible(key, typed, cause):
    with pytest.raises(InputError, match=cause):
        edits.with_typed(table({}), Place(0, key), typed)


def test_a_stations_machines_are_set_for_all_its_products():
    plant = table({"product": "A"}, {"name": "s0", "product": "B"}, {})
    assert [row["machines"] for row in edits.with_typed(plant, Place(1, "machines"), "3").rows] == ["3", "3", ""]


def test_a_figure_outlives_another_spelling_and_the_loss_of_a_product():
    shared = table({"needs": "op"}, {"needs": "op"}, **{"Count of op": "2"})
    assert output(edits.with_typed(shared, Place(0, "needs"), "Op")).most == 60
    two = table({"product": "A"}, {"name": "s0", "product": "B"}, **{"Demand for A": "9/h", "Demand for B": "5/h"})
    assert output(edits.without_row(two, 1)).wanted == pytest.approx(9)


def test_a_stations_own_hours_need_the_working_day():
    plant = table({"works": "06:00-14:00"}, {}, demand="400/day")
    with pytest.raises(InputError, match="Working day"):
        scenario_of(plant)
    assert output(plant.with_cell(Place(None, "day"), "16 h")).most == pytest.approx(30)


def test_a_new_name_reaches_the_station_that_is_fed():
    plant = table({}, {"inputs": "(none)"}, {"inputs": "s0, 2 × s1"})
    assert edits.with_typed(plant, Place(1, "name"), "wheel").rows[2]["inputs"] == "s0, 2 × wheel"


@pytest.mark.parametrize("seed", range(40))
def test_a_saved_table_can_be_edited_again(seed):
    document, assumed = scenario_of(plant := generated_table(seed))
    again = table_of(document | {"source": {"sheet": "a", "assumed": assumed.for_a_scenario()}})
    assert line_of(scenario_of(again).document, "").stations == line_of(document, "").stations
    assert [row["cards"] for row in again.rows] == [row["cards"] for row in plant.rows]


def test_a_scenario_with_more_than_a_table_holds_has_no_table():
    document = scenario_of(table({})).document
    assert table_of(document | {"supplier": {"cards": 3, "every": "1 h"}}) is None
    assert table_of(read_toml(find("sunroof"))) is None
