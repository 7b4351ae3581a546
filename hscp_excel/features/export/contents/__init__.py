"""The parts of a pack that take working out. `split` decides which of them a partner gets."""
