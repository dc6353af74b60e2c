"""Scenario and design in; metrics with intervals, an objective and feasibility out."""
