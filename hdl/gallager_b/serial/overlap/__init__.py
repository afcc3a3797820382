"""The serial core with `--overlap`: its stopping test has a datapath of its own."""
