"""The optimizers, and what puts them to work.

core/ has the problem that a method sees, and the driver that runs one. methods/ has the methods, which know a problem
and never a line. adapter.py makes a problem of a scenario. advice/ is `optimize` in a shell, and contest/ is the
optimizer's turn in the game.
"""
