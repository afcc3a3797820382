"""nextpnr: packing a netlist for exact counts, then placing and routing it for its clock."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ldpcforge.design.support.cache import work_folder
from ldpcforge.design.support.progress import Progress, Status, ignore
from ldpcforge.design.support.storage import write_whole
from ldpcforge.fpga.flow.devices import Device, Resources
from ldpcforge.fpga.flow.netlist import Netlist
from ldpcforge.fpga.flow.nextpnr_log import routing_status
from ldpcforge.fpga.flow.placers import PlacerRun
from ldpcforge.fpga.flow.setbacks import result_or_setback
from ldpcforge.fpga.flow.stalls import Watchdog
from ldpcforge.fpga.flow.synthesis import Synthesis
from ldpcforge.fpga.flow.timing import CriticalPath, critical_path, restore_path, routed_mhz
from ldpcforge.fpga.flow.tools import NEXTPNR, RESULTS, TimeBudget

# nextpnr works on the slowest paths whatever the goal, so one high goal serves every design.
_TIMING = ("--freq", "250", "--timing-allow-fail")
_LUT_SITES = {"ecp5": "TRELLIS_COMB", "ice40": "ICESTORM_LC"}


@dataclass(frozen=True)
class Route:
    """The routed clock, the path that sets it, and nextpnr's log."""

    mhz: float
    path: CriticalPath
    log: Path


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
    placement: PlacerRun,
    budget: TimeBudget,
    progress: Progress = ignore,
) -> Route:
    """Place and route without pins. Raises `SetbackError` if this placement gives no route."""
    arguments = [*device.nextpnr, *_TIMING, *placement.arguments]
    entry = RESULTS.entry(synthesis.entry.key, NEXTPNR[device.family.name].version, arguments)

    def compute() -> dict[str, Any]:
        netlist = synthesis.netlist()
        assert device.capacity
        # The registers on the data ports are left out if they would overfill the device.
        taken = packed.luts if device.family.name == "ice40" else packed.ffs
        roomy = taken + netlist.port_bits <= 0.9 * device.capacity.ffs
        netlist = netlist.without_pins(device.family, netlist.port_bits if roomy else 1)
        with work_folder() as folder:
            report, log = run_nextpnr(
                netlist, device, arguments, folder, budget, progress, placement.patience
            )
        write_whole(entry.file("log"), log)
        return {"mhz": routed_mhz(report), "path": asdict(critical_path(report))}

    result = result_or_setback(entry, compute, "log", patience=placement.patience)
    return Route(result["mhz"], restore_path(result["path"]), entry.file("log"))


def used_luts(report: dict[str, Any], device: Device) -> int:
    return int(report["utilization"][_LUT_SITES[device.family.name]]["used"])


def run_nextpnr(
    netlist: Netlist,
    device: Device,
    arguments: Sequence[str],
    folder: Path,
    budget: TimeBudget,
    progress: Progress,
    patience: float = math.inf,
) -> tuple[dict[str, Any], str]:
    """Run nextpnr in `folder` under a `Watchdog`, and return its JSON report and its log."""
    watchdog = Watchdog(patience)

    def describe(log: str) -> Status:
        if "--pack-only" in arguments:
            return Status(f"Packing for {device.name}")
        watchdog.check(log)
        return routing_status(log, device)

    (folder / "netlist.json").write_bytes(netlist.to_bytes())
    files = ["--json", "netlist.json", "--report", "report.json"]
    log = NEXTPNR[device.family.name].run([*arguments, *files], folder, budget, progress, describe)
    return json.loads((folder / "report.json").read_bytes()), log
