"""The bit-sliced decoder, which runs from 64 to 512 frames at once."""
