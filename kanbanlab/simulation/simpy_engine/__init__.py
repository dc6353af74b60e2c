"""The line as SimPy processes: the readable statement of the model, and the run that a player watches.

Start with run.py, then loop.py, operation.py, station.py and machine.py. Each object's `plan` is its entry in the
scenario's network, and a Run lists the objects in the network's order.
"""
