"""The bit-sliced decoder, which runs 512 frames at once."""
