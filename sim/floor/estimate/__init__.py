"""Estimates what share of the patterns of each weight fails, by multilevel splitting."""
