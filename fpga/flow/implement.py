"""Synthesis, packing and routing of one Verilog file. If a step fails, earlier results are kept."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from ldpcforge.design.support.errors import OutOfTimeError
from ldpcforge.design.support.progress import Progress, ignore
from ldpcforge.fpga.flow.attempts import Attempt, Contest, try_placements
from ldpcforge.fpga.flow.devices import Device, Resources
from ldpcforge.fpga.flow.parts import DECODER, CostedPart
from ldpcforge.fpga.flow.placers import AUTO, Placements
from ldpcforge.fpga.flow.routing import Route, pack, route
from ldpcforge.fpga.flow.setbacks import NO_ROOM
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
_MORE_TIME = "raise --time-limit (finished steps are kept)"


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
    winner: Attempt | None = None
    attempts: tuple[Attempt, ...] = ()


def implement(
    verilog: bytes,
    top: str,
    device: Device,
    *,
    part: CostedPart = DECODER,
    synth_only: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 1,
    seeds: int = 1,
    placer: str = AUTO,
    progress: Progress = ignore,
) -> Implementation:
    """Synthesise `top`, whose clock is `clk`, and place and route it without package pins."""
    placements = Placements.checked(placer, seed, seeds)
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
    except OutOfTimeError:
        advice = _MORE_TIME + ("" if step == "synthesis" else ", or use --synth-only")
        problem = f"the time limit of {time_limit:g} s ran out during {step}: {advice}"
        return replace(found, outcome="timed_out", problem=problem)
    except ToolFailedError as error:
        if step == "synthesis" or not NO_ROOM.search(error.reason):
            raise
        return replace(found, outcome="unroutable", problem=_no_route(part, device, error.reason))
    if synth_only:
        return found
    contest = try_placements(
        lambda placement, show: route(synthesis, resources, device, placement, budget, show),
        placements, device, resources.luts, time_limit, progress,
    )  # fmt: skip
    found = replace(found, attempts=tuple(contest.attempts), winner=contest.winner)
    if best := contest.route:
        return replace(
            found, outcome="routed", fmax_mhz=best.mhz, critical_path=best.path, log=best.log
        )
    estimates = [attempt.placed_mhz for attempt in contest.attempts if attempt.placed_mhz]
    return replace(
        found,
        outcome=contest.setback,
        problem=_problem(contest, part, device, time_limit),
        placed_mhz=max(estimates, default=None),
        log=contest.log,
    )


def _problem(contest: Contest[Route], part: CostedPart, device: Device, time_limit: float) -> str:
    if contest.setback != "timed_out":
        return _no_route(part, device, contest.reasons)
    return (
        f"the {part.name} did not route in the time limit of {time_limit:g} s "
        f"({contest.reasons}): {_MORE_TIME}, or use --synth-only"
    )


def _no_route(part: CostedPart, device: Device, reasons: str) -> str:
    return (
        f"the {part.name} cannot be placed and routed on {device.name} ({reasons}): "
        f"choose {part.smaller}, a larger --device, or another --seed or --placer"
    )
