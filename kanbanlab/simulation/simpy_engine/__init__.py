"""The line as SimPy processes: the readable statement of the model, and the run that a player watches.

Start with run.py, then loop.py and station.py.
"""
