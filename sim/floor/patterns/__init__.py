"""Finds and counts the trapping sets of a code, and the patterns that a rule fails on."""
