"""The encoder, a noisy channel and the decoder together as the subject of the bench."""
