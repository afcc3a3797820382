"""Searches by simulation for better thresholds for a Gallager-B rule."""
