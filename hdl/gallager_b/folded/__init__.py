"""The folded core: a slice of every circulant in a clock, and many frames in flight."""
