"""Area, clock and throughput of the decoders and encoders with a target, and one for Xilinx.

gigabits.py has the fastest decoders. Exits 1 if a target is missed.
"""

import math
import sys
import tempfile
from collections.abc import Callable

from ldpcforge.design import DecoderRule, load_code
from ldpcforge.fpga import Cost, cost
from ldpcforge.hdl import Hardware, generate

# Code, lanes, device, and the target in words and as a test.
SERIAL: list[tuple[str, int, str, str, Callable[[Cost], bool]]] = [
    (
        "wdy-8000",
        100,
        "ecp5-85k",
        "at most 3500 LUTs, at least 110 MHz and 880 Mb/s",
        lambda c: (c.luts or 0) <= 3500 and (c.fmax_mhz or 0) >= 110 and (c.mbps or 0) >= 880,
    ),
    ("wdy-8000", 4, "ice40-up5k", "fits and routes", lambda c: c.outcome == "routed"),
    ("wdy-24000", 100, "ecp5-85k", "at least 100 MHz", lambda c: (c.fmax_mhz or 0) >= 100),
    ("wdy-8000", 100, "xc7", "synthesises", lambda c: c.outcome == "synthesised"),
]
# For each code's encoder on the ECP5: the most clocks a frame, the most LUTs, and the least MHz.
ENCODERS = {"wdy-8000": (900, 2500, 100), "wifi-1944-r12": (130, 1500, 100)}


def report(name: str, found: Cost, target: str, met: bool) -> bool:
    print(f"{name} on {found.device}: {found.luts} LUTs, {found.ffs} FFs, {found.brams} BRAMs")
    if found.mean_cycles:
        print(f"  {found.mean_cycles:.2f} clocks a frame over {found.frames} frames")
        print(f"  latency {found.mean_latency:.1f} clocks")
    if found.mbps:
        print(f"  {found.fmax_mhz} MHz, {found.mbps:.1f} Mb/s; {found.critical_path}")
    print(f"  {found.problem or found.tools}\n  {target}: {'met' if met else 'MISSED'}", flush=True)
    return met


def main(folder: str) -> bool:
    results = []
    for name, lanes, device, target, test in SERIAL:
        generate(DecoderRule.for_code(load_code(name)), folder, Hardware(lanes=lanes))
        found = cost(folder, device=device, time_limit=3600)
        results.append(report(f"{name}, {lanes} lanes", found, target, test(found)))
    for name, (clocks, luts, mhz) in ENCODERS.items():
        generate(DecoderRule.for_code(load_code(name)), folder, Hardware(encoder=True))
        found = cost(folder, part="encoder", device="ecp5-85k", time_limit=3600)
        target = f"at most {clocks} clocks a frame and {luts} LUTs, at least {mhz} MHz"
        met = (
            (found.mean_cycles or math.inf) <= clocks
            and (found.luts or math.inf) <= luts
            and (found.fmax_mhz or 0) >= mhz
        )
        results.append(report(f"{name}, encoder", found, target, met))
    return all(results)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(scratch))
