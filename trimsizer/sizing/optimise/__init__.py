"""The optimiser. It treats all constraints and variables alike, and names none."""
