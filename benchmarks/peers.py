"""The six-balanced line in other tools. Each gives the parts finished in so many minutes."""

import random

import simpy

STATIONS, CARDS = 6, 4
# For the first release's folder. For each line that it reads, it prints the parts per CPU second of one round.


def plain_simpy(minutes: float) -> int:
    """The model that one would write by hand: stores as buffers, and no statistics."""
    env, rng = simpy.Environment(), random.Random(1)
    buffers = [simpy.Store(env, capacity=CARDS - 1) for _ in range(STATIONS - 1)]
    finished = 0

    def station(source, sink):
        nonlocal finished
        while True:
            if source:
                yield source.get()
            yield env.timeout(rng.expovariate(1.0))
            if sink:
                yield sink.put(1)
            else:
                finished += 1

    for source, sink in zip([None, *buffers], [*buffers, None], strict=True):
        env.process(station(source, sink))
    env.run(minutes)
    return finished


def ciw_network(minutes: float) -> int:
    """Ciw has no unlimited source, so the last station sends each part round to a long queue at the first."""
    import ciw

    parts = 100
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([1e-9, float("inf")])] + [None] * (STATIONS - 1),
        batching_distributions=[ciw.dists.Deterministic(parts)] * STATIONS,
        service_distributions=[ciw.dists.Exponential(1.0)] * STATIONS,
        number_of_servers=[1] * STATIONS,
        queue_capacities=[float("inf")] + [CARDS - 1] * (STATIONS - 1),
        routing=[[float(to == (at + 1) % STATIONS) for to in range(STATIONS)] for at in range(STATIONS)],
    )
    ciw.seed(1)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(minutes)
    return sum(record.node == STATIONS for part in simulation.get_all_individuals() for record in part.data_records)
