"""The floor as plain data: what stands where, one frame of it, and the runs that make frames."""
