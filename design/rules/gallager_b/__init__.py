"""Gallager-B's rule: its thresholds, and how they are chosen."""
