"""The fastest decoders, routed on an ECP5 beside one plain serial core, and their LUT6s.

    python benchmarks/gigabits.py [IRISC_dv4_R050_L54_N1296_Base_mat]

The parallel rows need that file of UA-RCL/LDPC_Simulation_Testbed, which is not ours to distribute.
It takes most of an hour. Exits 1 if a target is missed.
"""

import math
import sys
import tempfile
from typing import NamedTuple

from ldpcforge.design import DecoderRule, load_code
from ldpcforge.fpga import cost
from ldpcforge.hdl import Hardware, generate

TIME_LIMIT = 1800


class Row(NamedTuple):
    hardware: Hardware
    least_mbps: int = 0
    most_luts: float = math.inf
    most_brams: float = math.inf


# The first is the baseline.
SERIAL = [
    Row(Hardware()),
    Row(Hardware(overlap=True), 1650, most_luts=2800, most_brams=20),
    Row(Hardware(overlap=True, cores=7), 10_000),
]
PARALLEL = [Row(Hardware("parallel", lanes=9), 4000)]


def main(folder: str, paths: list[str]) -> bool:
    families = [(DecoderRule.for_code(load_code("wdy-8000")), 0.01, SERIAL)]
    for path in paths:
        code = load_code(path, lift=54)
        rule = DecoderRule.for_code(code, layers="packed", thresholds="3:8/2,3:2", iterations=100)
        families.append((rule, 0.02, PARALLEL))
    baseline, all_met = None, True
    for rule, crossover, rows in families:
        for row in rows:
            manifest = generate(rule, folder, row.hardware)
            print(f"{rule.code.name} at {crossover}: {manifest.hardware_summary}", flush=True)
            found = cost(folder, crossover=crossover, time_limit=TIME_LIMIT)
            if not (found.mbps and found.luts and found.brams is not None):
                print(f"  MISSED: {found.problem}")
                all_met = False
                continue
            baseline = baseline or found.mbps
            met = found.mbps >= row.least_mbps and found.luts <= row.most_luts
            met = met and found.brams <= row.most_brams
            all_met &= met
            print(
                f"  {found.luts} LUTs, {found.ffs} FFs, {found.brams} BRAMs, {found.fmax_mhz} MHz "
                f"({found.placer}), {found.mean_cycles:.1f} clocks a frame of {found.frames}\n"
                f"  {found.mbps:.0f} Mb/s ({found.mbps / baseline:.2f}x), "
                f"{found.mbps / found.luts:.2f} a LUT; {'met' if met else 'MISSED'}\n"
                f"  {found.critical_path}"
            )
            xilinx = cost(folder, device="xc7", simulate=False, time_limit=TIME_LIMIT)
            print(f"  xc7: {xilinx.luts} LUTs, {xilinx.ffs} FFs, {xilinx.brams} BRAMs", flush=True)
    return all_met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(scratch, sys.argv[1:]))
