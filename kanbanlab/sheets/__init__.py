"""Reads people's own spreadsheets. Start with opening.py.

files/ turns a file into rows of text. tables/ finds the table among them, and reads its headings and cells. On top of
those, stations/ makes a line and parts/ makes a parts list.
"""
