"""Searches for the shifts that give a code a wanted girth."""
