"""The serial core: one circulant a clock, with its state in block RAM."""
