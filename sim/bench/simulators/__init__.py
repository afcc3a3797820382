"""Building and running a simulation in Verilator or Icarus, under cocotb."""
