"""A class that plays together: who is in it, and what it does now. It knows no browser. Start at room.py."""
