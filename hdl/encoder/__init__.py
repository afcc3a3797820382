"""The encoder: a small machine that adds up rotated blocks, and the program that it runs."""
