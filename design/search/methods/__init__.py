"""The ways to look for shifts, which `--method` chooses among."""
