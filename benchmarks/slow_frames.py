"""How much of their time several cores lose by waiting for slow frames, counted in simulation."""

import tempfile

from ldpcforge.design import DecoderRule, load_code
from ldpcforge.hdl import Hardware, generate
from ldpcforge.sim import measure_cycles

CORES, FRAMES = 4, 4000
CROSSOVERS = (0.01, 0.03, 0.04)


def clocks(folder: str, hardware: Hardware) -> list[float]:
    generate(DecoderRule.for_code(load_code("wdy-8000")), folder, hardware)
    return [measure_cycles(folder, each, frames=FRAMES).mean_cycles for each in CROSSOVERS]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        alone, together = clocks(scratch, Hardware()), clocks(scratch, Hardware(cores=CORES))
    for crossover, one, all_of_them in zip(CROSSOVERS, alone, together, strict=True):
        print(
            f"crossover {crossover}: {one:.1f} clocks a frame on one core, {all_of_them:.1f} on "
            f"{CORES}: {one / all_of_them:.2f} times as fast"
        )
