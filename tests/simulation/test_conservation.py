"""What must hold on any line, tried on generated ones."""

import pytest

from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import load, preset_names
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.simulation.tally import State
from tests.support.lines import generated_line, generated_plant, line_of, means, staffed_plant

LINES = [(generated_line, seed) for seed in range(40)] + [(generated_plant, seed) for seed in range(40)]
LINES += [(staffed_plant, seed) for seed in range(60)]
ON_EACH = pytest.mark.parametrize(("generate", "seed"), LINES)


def parts_of(run, operation):
    machines = run.stations[operation.plan.station].machines
    return [part for machine in machines if machine.operation is operation for part in machine.parts]


def parts_on(run):
    return [part for one in run.operations for part in (*parts_of(run, one), *one.made)]


def count_calls(operation, method):
    """A list that grows by one with each call."""
    calls, inner = [], getattr(operation, method)
    setattr(operation, method, lambda *given: (calls.append(given), inner(*given))[1])
    return calls


@ON_EACH
def test_parts_cards_and_resources_are_conserved_at_every_instant(generate, seed):
    line = generate(seed, warmup=False)
    run = Run(line, line.design(), seed, 0)
    at_the_start = [len(parts_of(run, one)) for one in run.operations]
    # With a full start, these were made before the run. Some may have been taken in its first instant.
    stocked = [made_beforehand(run, one) for one in run.operations]
    packed, scrapped = ([count_calls(one, method) for one in run.operations] for method in ("pack", "scrap"))
    while not run.finished:
        run.step()
        begun = [
            len(packed[one.number]) + len(scrapped[one.number]) + len(parts_of(run, one)) for one in run.operations
        ]
        firsts = [one.number for one in run.operations if one.source]
        assert sum(begun[at] - at_the_start[at] for at in firsts) == run.flow.counts["started"]
        for one in run.operations:
            plan, working = one.plan, len(parts_of(run, one))
            taken = run.flow.by_product[plan.product]["delivered"] if plan.taker is None else begun[plan.taker]
            assert stocked[one.number] + len(packed[one.number]) == len(one.made) + taken * plan.pieces
            assert sum(loop.stock.now for loop in {one.loop, one.outlet}) == len(one.made) + working
            assert one.loop.claimed * one.loop.size == one.room + one.filled + working
        assert run.wip == len(parts_on(run)) + sum(len(source.queue) for source in run.sources)
        check_conwip(run)
        check_cards(run)
        check_resources(run)
        for station in run.stations:
            check_idle_machines(station)


def made_beforehand(run, operation):
    taker = operation.plan.taker
    return len(operation.made) + (
        0 if taker is None else len(parts_of(run, run.operations[taker])) * operation.plan.pieces
    )


def check_resources(run):
    """Each unit is free or at one machine, none is free while a machine waits, and nobody works without one."""
    machines = [machine for station in run.stations for machine in station.machines]
    for resource in run.resources:
        assert resource.free >= 0
        assert resource.free + sum(machine.holds.count(resource) for machine in machines) == resource.count
        assert not (resource.free and resource.time_left and any(machine.wants is resource for machine in machines))
    for machine in machines:
        assert (machine.state is State.OFF) == (not machine.station.time_left)
        if machine.call or machine.state is State.OFF:
            assert not machine.holds
        elif not machine.held_up and (needed := machine.station.needs[machine.state]):
            assert needed in machine.holds and needed.time_left


def check_idle_machines(station):
    for machine in station.machines:
        if machine.call and station.time_left:
            choice = station.choose(machine)
            assert not machine.parts and machine.state is (choice if isinstance(choice, State) else State.NO_RESOURCE)


def check_conwip(run):
    """A branch's cards are on its pieces, wherever those now are."""
    pieces = [0] * len(run.sources)
    for first in (one for one in run.operations if one.source):
        one, each = first, first.plan.raw
        while one:
            pieces[first.plan.source] += each * (len(one.made) + len(parts_of(run, one)))
            one, each = one.plan.taker is not None and run.operations[one.plan.taker], each * one.plan.pieces
    for source, begun in zip(run.sources, pieces, strict=True):
        if source.cards:
            material, free = source.material, source.cards - begun
            assert len(source.queue) == (min(free, material.available) if material else free)
            assert not material or material.stock.now + len(source.queue) == material.available


def check_cards(run):
    for loop in run.loops:
        places = (loop.boxed, loop.free, loop.claimed, loop.delayed, loop.full, loop.opened)
        assert min(places) >= 0 and sum(places) == loop.cards
        if loop.plan.kind == "bin":
            assert sum(s.full_bins[loop] + s.empty_bins[loop] for s in run.route.spiders) == loop.claimed
    for spider in run.route.spiders if run.route else ():
        for load_ in (spider.full_bins, spider.empty_bins):
            assert sum(loop.size * bins for loop, bins in load_.items()) <= run.line.spiders.cart


@pytest.mark.parametrize("seed", range(60))
def test_littles_law_holds_to_the_millisecond(seed):
    """The area under the count of parts is the sum of every part's own time on the line."""
    line = generated_line(seed, warmup=False)
    run = Run(line, line.design(), seed, 0)
    (source,), ages = run.sources, []
    for one in run.operations:
        one.scrap = lambda part, scrap=one.scrap: (ages.append(run.clock.time - part.born), scrap(part))
    run.advance_to(run.clock.end)
    ages += [run.clock.end - born for born in (*source.queue, *(part.born for part in parts_on(run)))]
    area = source.queued.area() + sum(loop.stock.area() for loop in run.loops if not loop.plan.bought)
    assert area == run.flow.counts["flow_time"] + sum(ages)


def test_reported_figures_follow_littles_law():
    found = means(load("auto-supplier"))
    assert found["wip"] == pytest.approx(found["throughput"] * found["lead_time"], rel=0.01)


@pytest.mark.parametrize("name", [name for name in preset_names() if isinstance(load(name), Line)])
def test_the_tightest_settings_run_or_say_why_not(name):
    line = load(name)
    result = Referee(line, "compiled").score({knob: line.knobs[knob].min for knob in line.knobs})
    assert result.metrics["throughput"].mean > 0 or "served whole" in result.jam or "at once" in result.jam


SPIDERS = {"count": 1, "cart": 5, "bin_at_line": "1 s", "bin_in_supermarket": "1 s"} | dict.fromkeys(
    ("walk_to_line", "walk_per_station", "walk_back", "walk_in_supermarket"), "5 s"
)


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
@pytest.mark.parametrize(
    ("station", "tables", "reason"),
    [
        ({}, {"customer": {"every": "1 h", "quantity": 5, "if_short": "wait"}}, 'cards of "s1" cover only 2'),
        ({}, {"customer": {"every": "1 h", "quantity": 5}}, "an order for 5 is served whole"),
        ({"size": 4}, {"control": {"kind": "conwip", "cards": 3}}, "CONWIP allows only 3"),
        ({"time": "99 h"}, {}, '"s1" takes longest'),
        ({}, {"customer": {"kind": "pickups", "every": "99 h"}}, "the customer does not come"),
        (
            {},
            {"component": [{"name": "c", "station": "s1", "cards": 2, "size": 6}], "spiders": SPIDERS},
            "the cart carries only 5",
        ),
        (
            {},
            {
                "component": [{"name": "c", "station": "s1", "cards": 1, "size": 3}],
                "variant": [{"name": "A", "share": 1, "uses": {"c": 2}}],
                "spiders": SPIDERS,
            },
            "too few pieces for a product",
        ),
    ],
)
def test_a_line_that_cannot_move_says_why(station, tables, reason, engine):
    line = line_of({"time": "1 min", "cards": 2} | station, length="10 h", replications=1, **tables)
    result = Referee(line, engine).score()
    assert reason in result.jam
    assert not result.feasible
