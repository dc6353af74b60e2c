"""Assignments, submissions, and marking them.

A teacher's way: assigning.py makes an assignment.py, whose answers sealing.py can hide. A student hands in a
submission.py. collecting.py gathers those, grading.py marks them, and roster.py fills in a course site's list.
"""
