"""Synthesis, packing and routing of one Verilog file. If a step fails, earlier results are kept."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from ldpcforge.design.support.errors import OutOfTimeError
from ldpcforge.design.support.progress import Progress, ignore
from ldpcforge.fpga.flow.devices import Device, Resources
from ldpcforge.fpga.flow.parts import DECODER, CostedPart
from ldpcforge.fpga.flow.routing import pack, placed_mhz, placement_seed, route, routing_status
from ldpcforge.fpga.flow.synthesis import synthesise
from ldpcforge.fpga.flow.timing import CriticalPath
from ldpcforge.fpga.flow.tools import (
    DEFAULT_TIME_LIMIT,
    NEXTPNR,
    YOSYS,
    TimeBudget,
    ToolFailedError,
)

Outcome = Literal[
    "routed", "synthesised", "too_big", "unroutable", "timed_out", "skipped", "failed"
]
NO_ROOM = re.compile(r"(unable|failed) to (place|route|find|expand)|routing design failed", re.I)


@dataclass(frozen=True)
class Implementation:
    """What the flow measured. Unless it is `routed` or `synthesised`, `problem` says why not."""

    outcome: Outcome
    tools: Mapping[str, str]
    problem: str | None = None
    resources: Resources | None = None
    luts_estimated: bool = True
    cells: Mapping[str, int] = field(default_factory=dict)
    fmax_mhz: float | None = None
    placed_mhz: float | None = None
    critical_path: CriticalPath | None = None
    log: Path | None = None


def implement(
    verilog: bytes,
    top: str,
    device: Device,
    *,
    part: CostedPart = DECODER,
    synth_only: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 1,
    progress: Progress = ignore,
) -> Implementation:
    """Synthesise `top`, whose clock is `clk`, and place and route it without package pins."""
    seed = placement_seed(seed)
    budget = TimeBudget(time_limit)
    found = Implementation("synthesised", {YOSYS.name: YOSYS.version})
    step = "synthesis"
    try:
        synthesis = synthesise(verilog, top, device, budget, progress, file=part.file)
        resources = synthesis.resources
        found = replace(found, resources=resources, cells=synthesis.cells)
        if device.capacity is None:
            return found
        if not synth_only and not resources.excess(device.capacity):
            step = "packing"
            nextpnr = NEXTPNR[device.family.name]
            found = replace(found, tools={**found.tools, nextpnr.name: nextpnr.version})
            resources = pack(synthesis, device, budget, progress)
            found = replace(found, resources=resources, luts_estimated=False)
        if excess := resources.excess(device.capacity):
            problem = (
                f"the {part.name} does not fit {device.name}, as it needs {excess}: "
                f"choose {part.smaller}, or a larger --device"
            )
            return replace(found, outcome="too_big", problem=problem)
        if synth_only:
            return found
        step = "placement"
        mhz, path, log = route(synthesis, resources, device, seed, budget, progress)
        return replace(found, outcome="routed", fmax_mhz=mhz, critical_path=path, log=log)
    except OutOfTimeError as error:
        left = routing_status(error.log, device).detail
        where = f"routing, with {left}" if left else step
        problem = (
            f"the time limit of {time_limit:g} s ran out during {where}: raise --time-limit "
            f"(finished steps are kept){'' if step == 'synthesis' else ', or use --synth-only'}"
        )
        return replace(
            found, outcome="timed_out", problem=problem, placed_mhz=placed_mhz(error.log)
        )
    except ToolFailedError as error:
        if step == "synthesis" or not NO_ROOM.search(error.reason):
            raise
        problem = (
            f"the {part.name} cannot be placed and routed on {device.name} ({error.reason}): "
            f"choose {part.smaller}, a larger --device or another --seed"
        )
        return replace(
            found, outcome="unroutable", problem=problem, placed_mhz=placed_mhz(error.log)
        )
