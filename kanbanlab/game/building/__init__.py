"""Building and correcting a plant in the game. Start with editing.py."""
