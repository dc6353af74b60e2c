"""The game. Presentation only: it calls the same functions that a notebook would."""
