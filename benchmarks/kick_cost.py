"""What kicks cost in LUTs and clock: each decoder without them and with them.

The parallel rows need the same N=1296 code as gigabits.py: give the path of its file.
"""

import sys
import tempfile

from ldpcforge.design import DecoderRule, load_code
from ldpcforge.fpga import cost
from ldpcforge.hdl import Hardware, generate

DEVICE, SEEDS, TIME_LIMIT = "ecp5-85k", (1, 2, 3), 900
SERIAL_KICKS = ("none", "10,15")
# The parallel decoder's threshold is 3 in iterations 10 and 16, and 2 in iteration 15.
PARALLEL_KICKS = ("none", "10,16", "10,15")
PARALLEL_RULE = {"layers": "packed", "thresholds": "3:8/2,3:2", "iterations": 100}


def main(folder: str) -> None:
    for kicks in SERIAL_KICKS:
        generate(DecoderRule.for_code(load_code("wdy-8000"), kicks=kicks), folder)
        for seed in SEEDS:
            found = cost(folder, device=DEVICE, seed=seed, simulate=False, time_limit=TIME_LIMIT)
            print(
                f"wdy-8000, serial, kicks {kicks}, seed {seed}: {found.luts} LUTs, "
                f"{found.ffs} FFs, {found.brams} BRAMs, {found.fmax_mhz} MHz\n"
                f"  {found.problem or found.critical_path}",
                flush=True,
            )
    for path in sys.argv[1:]:
        for kicks in PARALLEL_KICKS:
            rule = DecoderRule.for_code(load_code(path, lift=54), kicks=kicks, **PARALLEL_RULE)
            generate(rule, folder, Hardware("parallel"))
            found = cost(
                folder, device=DEVICE, synth_only=True, simulate=False, time_limit=TIME_LIMIT
            )
            print(
                f"N=1296, parallel, kicks {kicks}: {found.luts} LUTs, {found.ffs} FFs", flush=True
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
