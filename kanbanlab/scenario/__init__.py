"""Read and validate a scenario file into frozen objects."""
