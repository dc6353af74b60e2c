"""The plant table: a row for each operation, and a few figures of the whole plant. Start with table.py.

A sheet is read into it, the game edits it, and building.py makes a scenario of it.
"""
