"""Put what a run has measured into its place in a tally."""

from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.simulation.tally import COUNTS, PRODUCT_COUNTS, State, Tally


def write(run: Run, tally: Tally, place: tuple[int, int]) -> None:
    """Write a run's figures into the tally. `place` is the design and the replication."""
    for station in run.stations:
        for machine in station.machines:
            machine.count_time()
    tally.counts[place] = tuple(run.flow.counts[name] for name in COUNTS)
    tally.products[place] = [tuple(counts[name] for name in PRODUCT_COUNTS) for counts in run.flow.by_product]
    tally.held[place] = [loop.stock.area() for loop in run.loops]
    tally.queued[place] = [source.queued.area() for source in run.sources]
    tally.states[place] = [station.state_times for station in run.stations]
    tally.busy[place] = [resource.busy_time() for resource in run.resources]
    for loop, spent in zip(run.loops, tally.loops[place], strict=True):
        spent["empty"], spent["full"] = loop.is_empty.area(), loop.is_full.area()
    tally.loops[place]["worked"][: len(run.operations)] = [one.on_machines.area() for one in run.operations]
    _write_ends(run, tally, place)


def _write_ends(run: Run, tally: Tally, place: tuple[int, int]) -> None:
    ends = tally.ends[place]
    for loop, end in zip(run.loops, ends, strict=True):
        end["available"], end["loose"], end["held"] = loop.available, loop.loose, loop.stock.now
        end["extra"] = loop.extra_in
        end["free"], end["boxed"], end["pending"] = loop.free, loop.boxed, 0 if loop.plan.bought else loop.delayed
    for operation, end in zip(run.operations, ends, strict=False):
        end["room"], end["filled"] = operation.room, operation.filled
        end["pending"] += operation.on_machines.now
        end["attended"] = operation.lot_left
    for station in run.stations:
        # A machine that is off, or waits for a resource, is judged by what it will do afterwards.
        choices = [station.choose(machine) for machine in station.machines if machine.call]
        for machine in station.machines:
            ends[machine.operation.number]["attended"] += not machine.operation.lot
        for choice in choices:
            if not isinstance(choice, State):
                ends[choice.number]["pending"] += 1
        for number, bin_ in zip(station.plan.bins, station.bins, strict=True):
            ends[number]["needs"] = max(bin_.needed(one.next_variants()) for one in station.operations)
            ends[number]["pending"] = choices.count(State.NO_PARTS)
    for source in run.sources:
        if source.material and source.plan.material is not None:
            ends[source.plan.material]["pending"] = source.free * (source.material.free + source.material.delayed)
    for number, product in enumerate(run.line.network.products):
        ends[product.store]["needs"] = run.customer.insists_on(number)
