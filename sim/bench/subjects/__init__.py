"""What the bench can test. Each folder describes one subject, and `table.py` lists them."""
