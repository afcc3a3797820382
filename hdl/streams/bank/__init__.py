"""Several cores behind one pair of streams."""
