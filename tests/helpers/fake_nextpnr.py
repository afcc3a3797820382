"""A stand-in for nextpnr and the packers, which plays out a script. Yosys stays real."""

import json
import secrets
from dataclasses import dataclass

from ldpcforge.design.support.errors import OutOfTimeError
from ldpcforge.design.support.processes import Exit
from ldpcforge.fpga.flow.tools import YOSYS, Tool

PLACED = "Info: Max frequency for clock 'clk': 71.50 MHz (FAIL at 250.00 MHz)\n"


def router_log(arcs, left):
    """A route of `arcs` connections, with each of `left` after 1000 more steps."""
    rows = (
        f"Info: {1000 * k:10} | {600 * k:8} {400 * k:10} |  600   400 | {count:9}|  1.00  {k}.00|\n"
        for k, count in enumerate(left, 1)
    )
    return f"{PLACED}Info: Routing {arcs} arcs.\n{''.join(rows)}"


@dataclass(frozen=True)
class Run:
    """What a run prints. Without a `status` it then hangs, until the time limit ends it."""

    log: str
    status: int | None = None


STUCK = Run(router_log(5000, [4000] * 300))
DIVERGES = Run("Info: iter=1 steplen=2.086932 a=1.618034 penalty=[0.01]\n" * 3000)
NO_PLACE = Run("ERROR: Unable to find legal placement for all cells\n", 255)
OVERFULL = Run("ERROR: Unable to place cell 'ram', no BELs remaining\n", 255)
CRASH = Run("Assertion failure: std::isfinite(gradient)\n", 1)
KILLED = Run("Info: Running Static placer...\n", -9)
SILENT = Run("Info: Running Static placer...\n")
SLOW = Run(router_log(5000, [4300, 3600]))


def fake_nextpnr(monkeypatch, script, luts=100):
    """`script` maps `(seed, placer)` to a clock in MHz or a `Run`. Returns the runs made so far.

    The fake has a version of its own, so it shares no cached result with another test.
    """
    runs, version, launch, real = [], secrets.token_hex(8), Tool._launch, Tool.version

    def play(tool, arguments, folder, watch, time_limit=None):
        def option(name):
            return arguments[arguments.index(name) + 1]

        step = 1.0
        if "--placer" in arguments:
            runs.append((int(option("--seed")), option("--placer")))
            step = script[runs[-1]]
        if isinstance(step, Run):
            watch(step.log)
            watch(step.log)
            if step.status is None:
                raise OutOfTimeError(step.log)
            return Exit(step.status, step.log)
        if "configuration" in arguments and "bits" in arguments:
            (folder / "bits").write_text(repr(runs[-1]))
        (folder / "report.json").write_text(json.dumps(_report(step, luts)))
        return Exit(0, f"routed at {step}")

    def either(tool, *rest):
        return (launch if tool is YOSYS else play)(tool, *rest)

    monkeypatch.setattr(Tool, "_launch", either)
    monkeypatch.setattr(
        Tool, "version", property(lambda t: real.fget(t) if t is YOSYS else version)
    )
    return runs


def _report(mhz, luts):
    end = {"cell": "flag$register", "port": "Q"}
    step = {"type": "clk-to-q", "delay": 1000 / mhz, "from": end, "to": end}
    return {
        "fmax": {"clk": {"achieved": mhz}},
        "critical_paths": [{"from": "clk", "to": "clk", "path": [step]}],
        "utilization": {"TRELLIS_COMB": {"used": luts}, "ICESTORM_LC": {"used": luts}},
    }
