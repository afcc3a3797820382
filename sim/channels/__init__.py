"""The channels between encoder and decoder."""
