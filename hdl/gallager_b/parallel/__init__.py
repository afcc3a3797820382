"""The parallel core: every node is built, and the shifts are wires."""
