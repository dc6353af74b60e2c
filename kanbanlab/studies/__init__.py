"""Rerun each published experiment, and set it beside the printed figures."""
