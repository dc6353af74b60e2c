import threading

import numpy as np
import pytest

from kanbanlab.errors import Cancelled
from kanbanlab.scenario.loading import load
from kanbanlab.simulation.compiled import packing
from kanbanlab.simulation.engines import Simulator
from tests.support.lines import generated_line, generated_plant, staffed_plant


def assert_same_tallies(one, other):
    for part in vars(one):
        np.testing.assert_array_equal(getattr(one, part), getattr(other, part), err_msg=part)


def on_both_engines(line, designs, seed, replications):
    rows = np.array([list(design.values()) for design in designs], np.int64)
    return [Simulator(line, engine).run(rows, seed, replications) for engine in ("simpy", "compiled")]


@pytest.mark.parametrize(
    "name", ["sunroof", "sunroof-demand", "auto-supplier", "gas-assembly", "press", "assembly", "shifts"]
)
def test_on_the_presets(name):
    line = load(name)
    tallies = on_both_engines(line, [line.design(), line.design(line.best_known)], 7, range(3, 4))
    assert tallies[0].counts["delivered"].all()
    assert_same_tallies(*tallies)


@pytest.mark.parametrize("first_seed", range(0, 400, 20))
def test_on_generated_lines(first_seed):
    moved = 0
    for seed in range(first_seed, first_seed + 20):
        line = generated_line(seed)
        largest = {name: knob.max for name, knob in line.knobs.items()}
        tallies = on_both_engines(line, [line.design(), largest], seed, range(2))
        assert_same_tallies(*tallies)
        moved += tallies[0].counts["delivered"].any()
    assert moved > 10, "agreeing on lines that stand still would prove little"


@pytest.mark.parametrize("first_seed", range(0, 200, 20))
@pytest.mark.parametrize("generate", [generated_plant, staffed_plant])
def test_on_generated_plants(generate, first_seed):
    moved = 0
    for seed in range(first_seed, first_seed + 20):
        line = generate(seed)
        largest = {name: knob.max for name, knob in line.knobs.items()}
        tallies = on_both_engines(line, [line.design(), largest], seed, range(1))
        assert_same_tallies(*tallies)
        moved += (tallies[0].products["delivered"] > 3).all(axis=-1).any()
    assert moved > 5, "agreeing on plants that stand still would prove little"


@pytest.mark.parametrize("seed", [433, 665, 827, 1009, 1011])
def test_on_a_tie_for_the_turn_between_products_that_end_at_different_stations(seed):
    line = staffed_plant(seed)
    largest = {name: knob.max for name, knob in line.knobs.items()}
    assert len({line.network.operations[product.last].station for product in line.network.products}) > 1
    assert_same_tallies(*on_both_engines(line, [line.design(), largest], seed, range(1)))


@pytest.mark.parametrize("places", [0, 2_000, 2**20])
def test_a_run_does_not_depend_on_the_runs_before_it(places, monkeypatch):
    # Tapes of times are replayed for later designs, unless they were too short or an improvement changes the times.
    monkeypatch.setattr(packing, "_TAPE_PLACES", places)
    for seed in range(1, 9):
        line = generated_line(seed)
        designs = np.array([[knob.values[at] for knob in line.knobs.values()] for at in (0, 0, -1, -1, 0)], np.int64)
        compiled = Simulator(line, "compiled", threads=1)
        for replications in (range(2), range(1, 2)):
            slow = Simulator(line, "simpy").run(designs, seed, replications)
            assert_same_tallies(slow, compiled.run(designs, seed, replications))


def test_the_number_of_threads_changes_nothing():
    line = load("gas-assembly")
    rows = np.array([list(line.design(chosen).values()) for chosen in ({}, line.best_known, {"spiders": 5})])
    assert_same_tallies(*(Simulator(line, "compiled", threads).run(rows, 1, range(5)) for threads in (1, 4)))


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_a_cancel_ends_a_run_that_would_take_minutes(engine):
    line = load("gas-assembly", {"run.length": "30000 days"})
    simulator = Simulator(line, engine)
    threading.Timer(0.2, simulator.cancel.set).start()
    with pytest.raises(Cancelled):
        simulator.run(np.array([list(line.design().values())]), 1, range(40))
