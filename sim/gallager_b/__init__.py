"""Gallager-B in software: the reference, and a fast decoder with the same results."""
