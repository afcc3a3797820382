"""The formats of code files: one module for each, and the table that lists them."""
