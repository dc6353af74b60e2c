"""The table reader under both stations and parts: where the table is, what each column means, and what a cell holds."""
