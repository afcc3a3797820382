"""Trying seeds and placers in turn, and keeping the fastest route."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Generic, Literal, Protocol, TypeVar

from ldpcforge.design.support.errors import OutOfTimeError, ToolError
from ldpcforge.design.support.progress import Progress, Status
from ldpcforge.design.support.wording import counted
from ldpcforge.fpga.flow.devices import Device
from ldpcforge.fpga.flow.nextpnr_log import placed_mhz, routing_status
from ldpcforge.fpga.flow.placers import Placements, PlacerRun
from ldpcforge.fpga.flow.setbacks import Setback, SetbackError


@dataclass(frozen=True)
class Attempt:
    """One run of nextpnr, with one seed and one placer.

    `outcome` is `routed`, with `fmax_mhz`, or else `unroutable`, `timed_out` or `failed` (the tool
    crashed), and `problem` then says why. `placed_mhz` is the placer's estimate of such a run.
    """

    seed: int
    placer: str
    outcome: Literal["routed"] | Setback
    fmax_mhz: float | None = None
    placed_mhz: float | None = None
    problem: str | None = None

    @property
    def summary(self) -> str:
        """The problem, or else the clock."""
        return self.problem or f"{self.fmax_mhz:.1f} MHz"


class _Timed(Protocol):
    @property
    def mhz(self) -> float: ...


_Route = TypeVar("_Route", bound=_Timed)


@dataclass
class Contest(Generic[_Route]):
    """The attempts in the order in which they ran, and the fastest with its `route`.

    `out_of_time` and `overfull` say why the last one left no room for another. `log` is of the
    first that failed.
    """

    attempts: list[Attempt] = field(default_factory=list)
    winner: Attempt | None = None
    route: _Route | None = None
    out_of_time: bool = False
    overfull: bool = False
    log: Path | None = None

    @property
    def setback(self) -> Setback:
        """Why none routed. If one was cut short, the design may still be routable."""
        outcomes = {attempt.outcome for attempt in self.attempts}
        order: tuple[Setback, ...] = ("timed_out", "unroutable", "failed")
        return next(outcome for outcome in order if outcome in outcomes)

    @property
    def reasons(self) -> str:
        """What became of the attempts, in words. The later seeds are only counted."""
        first = self.attempts[0].seed
        told = [
            f"seed {first}, {attempt.placer} placer: {attempt.summary}"
            for attempt in self.attempts
            if attempt.seed == first
        ]
        if others := self.attempts[-1].seed - first:
            told.append(f"no route with {counted(others, 'further seed')}")
        return "; ".join(told)


def try_placements(
    route: Callable[[PlacerRun, Progress], _Route],
    placements: Placements,
    device: Device,
    luts: int,
    time_limit: float,
    progress: Progress,
    *,
    enough_mhz: float | None = None,
) -> Contest[_Route]:
    """Call `route` for each seed, with one placer after another until one routes.

    With `enough_mhz`, a slower route does not end a seed's turn, and one that fast ends them all.
    Raises `ToolError` if nextpnr crashed every time.
    """
    contest: Contest[_Route] = Contest()
    settled = None
    for placement in placements.in_order(device, luts, time_limit):
        if placement.seed == settled:
            continue
        attempt = _attempt(
            contest, route, placement, device, _labelled(progress, placement, placements)
        )
        contest.attempts.append(attempt)
        if attempt.fmax_mhz is not None and enough_mhz is None:
            settled = placement.seed
        fast_enough = enough_mhz is not None and (attempt.fmax_mhz or 0) >= enough_mhz
        if fast_enough or contest.out_of_time or contest.overfull:
            break
    if contest.winner is None and contest.setback == "failed":
        raise ToolError(
            f"nextpnr failed ({contest.reasons}): try another --seed or --placer, "
            "or a smaller design; if the Verilog was edited, generate the folder again"
        )
    return contest


def _attempt(
    contest: Contest[_Route],
    route: Callable[[PlacerRun, Progress], _Route],
    placement: PlacerRun,
    device: Device,
    progress: Progress,
) -> Attempt:
    seed, placer = placement.seed, placement.placer
    try:
        routed = route(placement, progress)
    except SetbackError as error:
        contest.log = contest.log or error.log_file
        contest.overfull = error.overfull
        return Attempt(seed, placer, error.outcome, None, error.placed_mhz, error.problem)
    except OutOfTimeError as error:
        contest.out_of_time = True
        problem = f"the time limit ran out during {_stage(error.log, device)}"
        return Attempt(seed, placer, "timed_out", None, placed_mhz(error.log), problem)
    attempt = Attempt(seed, placer, "routed", routed.mhz)
    if contest.route is None or routed.mhz > contest.route.mhz:
        contest.winner, contest.route = attempt, routed
    return attempt


def _stage(log: str, device: Device) -> str:
    left = routing_status(log, device).detail
    return f"routing, with {left}" if left else "placement"


def _labelled(progress: Progress, placement: PlacerRun, placements: Placements) -> Progress:
    label = f"{placement.placer} placer"
    if placements.seeds > 1:
        label += (
            f", seed {placement.seed}, {placement.seed - placements.seed + 1} of {placements.seeds}"
        )

    def show(status: Status) -> None:
        progress(replace(status, task=f"{status.task} ({label})"))

    return show


def clocks_by_seed(attempts: Sequence[Attempt]) -> dict[int, float | None]:
    """The best clock of each seed that was tried, or None if it did not route."""
    clocks: dict[int, float | None] = {}
    for attempt in attempts:
        clocks[attempt.seed] = max(clocks.get(attempt.seed) or 0, attempt.fmax_mhz or 0) or None
    return clocks
