"""Measures a code: its girth, its cycle counts, and the summary that `info` shows."""
