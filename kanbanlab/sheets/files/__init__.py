"""Turns a text file or a workbook into a grid of text."""
