"""Placing and routing a board's design on its pins, and packing it as a bitstream."""

from dataclasses import dataclass
from typing import Any

from ldpcforge.design.support.cache import work_folder
from ldpcforge.design.support.errors import OutOfTimeError, ToolError
from ldpcforge.design.support.progress import Progress, Status
from ldpcforge.design.support.storage import write_whole
from ldpcforge.fpga.boards.catalogue import Board
from ldpcforge.fpga.flow.placers import PlacerRun
from ldpcforge.fpga.flow.routing import run_nextpnr, used_luts
from ldpcforge.fpga.flow.setbacks import result_or_setback
from ldpcforge.fpga.flow.synthesis import Synthesis
from ldpcforge.fpga.flow.timing import critical_path, routed_mhz
from ldpcforge.fpga.flow.tools import PACKER, RESULTS, TimeBudget, ToolFailedError


@dataclass(frozen=True)
class Format:
    """How a family's tools name their files and options."""

    constraints: str
    configuration_option: str
    packer_options: tuple[str, ...]
    extension: str
    rom_bytes: int  # What one block RAM holds when it is 8 bits wide.


FORMATS = {
    "ecp5": Format("lpf", "--textcfg", ("--compress",), "bit", 2048),
    "ice40": Format("pcf", "--asc", (), "bin", 512),
}


@dataclass(frozen=True)
class Routed:
    """A bitstream, with nextpnr's log and figures."""

    bits: bytes
    log: bytes
    luts: int
    mhz: float
    slowest_path: str


def route_board(
    synthesis: Synthesis,
    constraints: str,
    board: Board,
    placement: PlacerRun,
    budget: TimeBudget,
    progress: Progress,
) -> Routed:
    """Route and pack the design, or raise `SetbackError`. The caller checks the clock."""
    device = board.device
    form, packer = FORMATS[device.family.name], PACKER[device.family.name]
    arguments = [
        *device.nextpnr,
        *("--freq", f"{board.clock_hz / 1e6:g}", "--timing-allow-fail", *placement.arguments),
        *(f"--{form.constraints}", "constraints", form.configuration_option, "configuration"),
    ]
    entry = RESULTS.entry(synthesis.entry.key, packer.version, arguments, constraints)

    def compute() -> dict[str, Any]:
        with work_folder() as work:
            (work / "constraints").write_text(constraints)
            netlist = synthesis.netlist()
            report, log = run_nextpnr(
                netlist, device, arguments, work, budget, progress, placement.patience
            )
            files = [*form.packer_options, "configuration", "bits"]
            try:
                packer.run(files, work, budget, progress, lambda _: Status("Writing the bitstream"))
            except ToolFailedError as error:
                raise ToolError(str(error)) from None  # It is no setback of the placer's.
            except OutOfTimeError:
                raise OutOfTimeError(log) from None
            write_whole(entry.file("bits"), (work / "bits").read_bytes())
        write_whole(entry.file("log"), log)
        return {
            "luts": used_luts(report, device),
            "mhz": routed_mhz(report),
            "slowest_path": str(critical_path(report)),
        }

    result = result_or_setback(entry, compute, "bits", "log", patience=placement.patience)
    return Routed(entry.file("bits").read_bytes(), entry.file("log").read_bytes(), **result)
