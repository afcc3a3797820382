"""Turns a file's bytes into rows of cells, whichever program saved or printed them."""
