"""The cocotb bench, which compares a generated folder's Verilog with the software reference.

Its folders build on one another: `simulators` runs Verilog, `protocol` tests any module with our
two stream ports, and `subjects` describes the decoder, the encoder and the link to `protocol`.
"""
