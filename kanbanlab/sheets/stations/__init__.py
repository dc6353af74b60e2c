"""Reads a table of stations into a scenario. Start with reading.py. A column's meanings are in meanings.py."""
