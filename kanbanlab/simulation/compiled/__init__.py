"""The line as a numba event loop, for search and sweeps. It gives exactly the SimPy engine's tallies.

Each module mirrors its namesake in simpy_engine/. Change a rule there first, then here.
"""
