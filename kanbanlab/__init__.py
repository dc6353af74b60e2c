"""kanbanlab: learn manufacturing kanban by tuning real lines."""

__version__ = "0.1.0"
