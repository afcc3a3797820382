"""Building blocks for any core: memories, the rotator and small pieces of logic."""
