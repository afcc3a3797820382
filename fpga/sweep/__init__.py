"""Costing many decoders, and choosing among them."""
