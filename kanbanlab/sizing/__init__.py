"""Works out cards by the textbook formulas: for one loop, for a line, and for each part of a list."""
