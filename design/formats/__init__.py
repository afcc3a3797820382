"""Reads and writes the files that hold codes, protographs and frames."""
