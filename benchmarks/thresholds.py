"""What thresholds gain: `auto` against the named rules, and three minutes of `tune`.

Give the folder of public code files, which are not ours to distribute; docs/error-rates.md names
their sources. Without it, only `wdy-24000` is run. `--tune` runs the tuning alone.
"""

import argparse
import time
from pathlib import Path

from ldpcforge.cli.output import console, rate_table
from ldpcforge.design import DecoderRule, QCCode, load_code
from ldpcforge.sim import simulate, tune

N1296 = "IRISC_dv4_R050_L54_N1296_Base_mat"
PUBLIC = (  # A file, its lift, and a crossover.
    (N1296, 54, 0.025),
    ("10GBPS-ETHERNET_1723_2048.alist", None, 0.005),
    ("N648_R12.qc", None, 0.003),
    ("1440.720.txt", None, 0.004),
    ("CCSDS_64_128.alist", None, 0.01),
    ("5G_bg2.csv", 52, 0.04),
    ("AR4JA_4096_8192.qc", None, 0.04),
)
RULES = ("majority", "unanimous:12,majority", "auto")


def compare(codes: list[tuple[QCCode, float]]) -> None:
    rows = []
    for code, crossover in codes:
        rules = {text: DecoderRule.for_code(code, thresholds=text) for text in RULES}
        points = simulate(rules, crossover=crossover, frames=100_000)
        rates = [rate_table.row(point)[rate_table.HEADERS.index("FER")] for point in points]
        rows.append([code.name, crossover, *rates])
    console.print_table(["20 iterations", "crossover", *RULES], rows)


def long_code() -> None:
    code = load_code("wdy-24000")
    DecoderRule.for_code(code)
    began = time.process_time()
    rule = DecoderRule.for_code(code, iterations=50)
    print(f"auto for 50 iterations took {time.process_time() - began:.2f} s")
    points = simulate(rule, ebn0=6.8, frames=200_000, errors=0)
    console.print_table(rate_table.HEADERS, map(rate_table.row, points))


def tuning(code: QCCode) -> None:
    began = time.process_time()
    result = tune(DecoderRule.for_code(code, iterations=100), crossover=0.02, time_limit=180)
    console.print_table(rate_table.HEADERS, map(rate_table.row, (result.start, result.tuned)))
    print(f"{result.tables_tried} tables in {time.process_time() - began:.0f} s of CPU time")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("public", type=Path, nargs="?")
    parser.add_argument("--tune", action="store_true")
    options = parser.parse_args()
    if options.tune:
        if not options.public:
            parser.error(f"--tune needs the folder that holds {N1296}")
        tuning(load_code(options.public / N1296, lift=54))
    else:
        long_code()
        public = [
            (load_code(options.public / name, lift=lift).unpunctured(), crossover)
            for name, lift, crossover in (PUBLIC if options.public else ())
        ]
        compare([(load_code("wdy-24000"), 0.043), *public])
