"""From grids of cells to a checked Problem, or to every problem with its cell."""
