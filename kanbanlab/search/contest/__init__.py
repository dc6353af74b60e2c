"""A search that plays against a person, and has the same right to try designs on the referee."""
