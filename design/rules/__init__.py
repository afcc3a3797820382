"""What decides a decoder's results: the layers, and each algorithm's own rule."""
