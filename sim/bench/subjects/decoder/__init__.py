"""The decoder as the subject of the bench."""
