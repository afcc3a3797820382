"""nextpnr: packing a netlist for exact counts, then placing and routing it for its clock."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from ldpcforge.design.support.arguments import checked_seed
from ldpcforge.design.support.cache import work_folder
from ldpcforge.design.support.progress import Progress, Status, ignore
from ldpcforge.design.support.storage import write_whole
from ldpcforge.fpga.flow.devices import Device, Resources
from ldpcforge.fpga.flow.netlist import Netlist
from ldpcforge.fpga.flow.synthesis import Synthesis
from ldpcforge.fpga.flow.timing import CriticalPath, critical_path, restore_path, routed_mhz
from ldpcforge.fpga.flow.tools import NEXTPNR, RESULTS, TimeBudget

# nextpnr works on the slowest paths whatever the goal, so one high goal serves every design.
_TIMING = ("--freq", "250", "--timing-allow-fail")
_LUT_SITES = {"ecp5": "TRELLIS_COMB", "ice40": "ICESTORM_LC"}


def placement_seed(seed: int) -> int:
    return checked_seed(seed, most=2**31 - 1)


def pack(
    synthesis: Synthesis, device: Device, budget: TimeBudget, progress: Progress = ignore
) -> Resources:
    """Count the module's resources as nextpnr packs them, without registers on its ports."""
    arguments = [*device.nextpnr, "--pack-only"]
    entry = RESULTS.entry(synthesis.entry.key, NEXTPNR[device.family.name].version, arguments)

    def compute() -> dict[str, Any]:
        netlist = synthesis.netlist().without_pins(device.family, widest_registered=0)
        with work_folder() as folder:
            report, _ = run_nextpnr(netlist, device, arguments, folder, budget, progress)
        return {"luts": used_luts(report, device)}

    return replace(synthesis.resources, luts=entry.result(compute)["luts"])


def route(
    synthesis: Synthesis,
    packed: Resources,
    device: Device,
    seed: int,
    budget: TimeBudget,
    progress: Progress = ignore,
) -> tuple[float, CriticalPath, Path]:
    """The clock in MHz, the path that sets it, and nextpnr's log."""
    arguments = [*device.nextpnr, *_TIMING, "--seed", str(seed)]
    entry = RESULTS.entry(synthesis.entry.key, NEXTPNR[device.family.name].version, arguments)

    def compute() -> dict[str, Any]:
        netlist = synthesis.netlist()
        assert device.capacity
        # The registers on the data ports are left out if they would overfill the device.
        taken = packed.luts if device.family.name == "ice40" else packed.ffs
        roomy = taken + netlist.port_bits <= 0.9 * device.capacity.ffs
        netlist = netlist.without_pins(device.family, netlist.port_bits if roomy else 1)
        with work_folder() as folder:
            report, log = run_nextpnr(netlist, device, arguments, folder, budget, progress)
        write_whole(entry.file("log"), log)
        return {"mhz": routed_mhz(report), "path": asdict(critical_path(report))}

    result = entry.result(compute, "log")
    return result["mhz"], restore_path(result["path"]), entry.file("log")


def used_luts(report: dict[str, Any], device: Device) -> int:
    return int(report["utilization"][_LUT_SITES[device.family.name]]["used"])


def placed_mhz(log: str) -> float | None:
    """The placer's estimate of the clock, which the log has before routing begins."""
    match = re.search(r"Max frequency for clock .*?: ([\d.]+) MHz", log)
    return float(match[1]) if match else None


def routing_status(log: str, device: Device) -> Status:
    arcs = re.search(r"Routing (\d+) arcs", log)
    if not arcs:
        return Status(f"Placing on {device.name}")
    total = int(arcs[1])
    left = int((re.findall(r"\|\s*(\d+)\|\s*[\d.]+\s+[\d.]+\|", log[-2000:]) or [total])[-1])
    detail = f"{left:,} of {total:,} connections left"
    return Status(f"Routing on {device.name}", max(total - left, 0), total, detail)


def run_nextpnr(
    netlist: Netlist,
    device: Device,
    arguments: Sequence[str],
    folder: Path,
    budget: TimeBudget,
    progress: Progress,
) -> tuple[dict[str, Any], str]:
    """Run nextpnr in `folder`, and return its JSON report and its log."""

    def describe(log: str) -> Status:
        if "--pack-only" in arguments:
            return Status(f"Packing for {device.name}")
        return routing_status(log, device)

    (folder / "netlist.json").write_bytes(netlist.to_bytes())
    files = ["--json", "netlist.json", "--report", "report.json"]
    log = NEXTPNR[device.family.name].run([*arguments, *files], folder, budget, progress, describe)
    return json.loads((folder / "report.json").read_bytes()), log
