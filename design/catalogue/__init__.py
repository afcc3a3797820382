"""The built-in codes: their names, sizes and sources, and how each one is made."""
