"""The encoder as the subject of the bench."""
