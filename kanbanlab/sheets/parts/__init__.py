"""Reads a list of parts, each with its own loop. Start with reading.py. A column's meanings are in meanings.py."""
