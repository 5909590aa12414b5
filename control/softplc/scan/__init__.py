"""The scan: what one cycle does, and the process that repeats it."""
