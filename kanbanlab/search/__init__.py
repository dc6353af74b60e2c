"""Optimizers behind one ask/tell interface. They know a problem, never a line."""
