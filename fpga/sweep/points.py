"""The result of a sweep: its points, their Pareto front, and the best one for a budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.spreadsheet import format_records
from ldpcforge.fpga.measure import Cost
from ldpcforge.fpga.sweep.candidates import describe

_CSV_COLUMNS = (
    *("code", "n", "arch", "lanes", "cores", "width", "device", "outcome", "fits", "pareto"),
    *("pareto_for_code", "luts", "ffs", "brams", "fmax_mhz", "mean_cycles", "mbps", "mean_latency"),
    *("crossover", "fer", "fer_low", "fer_high", "fer_frames", "seed", "luts_estimated"),
    *("problem", "placer", "best_seed", "seeds_tried", "spread_mhz", "overlap"),
)


@dataclass(frozen=True)
class DesignPoint:
    """One decoder of a sweep.

    `fer` is the frame error rate of its code and rule over `fer_frames` frames at the sweep's
    crossover, with a 95% interval. `pareto` says that no other decoder of the sweep is as good in
    LUTs, block RAMs and throughput, and better in one of them. A cheaper code usually corrects
    less, so `pareto_for_code` says the same among the decoders of this code alone.
    `folded` marks a parallel decoder with fewer lanes than the lift, and `overlap` a serial one
    with that option.
    """

    code: str
    arch: str
    lanes: int
    cores: int
    width: int
    cost: Cost
    fer: float | None = None
    fer_low: float | None = None
    fer_high: float | None = None
    fer_frames: int = 0
    pareto: bool = False
    pareto_for_code: bool = False
    folded: bool = False
    overlap: bool = False

    @property
    def label(self) -> str:
        """A short description, such as `20 lanes, 2 cores`."""
        return describe(self.arch, self.lanes, self.cores, self.folded, self.overlap)

    @property
    def throughput(self) -> float | None:
        """Mb/s if routed, or bits a clock after synthesis alone. None if it has a problem."""
        if self.cost.problem or not self.cost.mean_cycles:
            return None
        return self.cost.mbps or self.cost.n / self.cost.mean_cycles

    def to_json(self) -> dict[str, Any]:
        own = {key: value for key, value in vars(self).items() if key != "cost"}
        return own | self.cost.to_json()


@dataclass(frozen=True)
class Exploration:
    """Every point of a sweep, measured or not."""

    points: tuple[DesignPoint, ...]

    def best(
        self,
        *,
        max_luts: int | None = None,
        max_brams: int | None = None,
        min_mbps: float | None = None,
        max_fer: float | None = None,
    ) -> DesignPoint | None:
        """Of the points within the budget, the smallest if `min_mbps` is set, else the fastest.

        A point meets `max_fer` only if the top of its interval does.
        """
        check_budget(min_mbps, max_fer)
        within = [
            point
            for point in self.points
            if point.throughput
            and _at_most(point.cost.luts, max_luts)
            and _at_most(point.cost.brams, max_brams)
            and _at_most(point.fer_high, max_fer)
            and (min_mbps is None or min_mbps <= (point.cost.mbps or -1))
        ]

        def rank(point: DesignPoint) -> tuple[float, ...]:
            luts, brams, slowness = _burdens(point)
            return (slowness, luts, brams) if min_mbps is None else (luts, brams, slowness)

        return min(within, key=rank, default=None)

    def to_json(self) -> dict[str, Any]:
        return {"points": [point.to_json() for point in self.points]}

    def to_csv(self) -> str:
        return format_records(_CSV_COLUMNS, (point.to_json() for point in self.points))


def check_budget(min_mbps: float | None, max_fer: float | None) -> None:
    for name, value in (("--min-mbps", min_mbps), ("--max-fer", max_fer)):
        if value is not None and not (math.isfinite(value) and value >= 0):
            raise InputError(f"{name} must be a number of at least 0, not {value}")


def mark_pareto(points: Sequence[DesignPoint]) -> tuple[DesignPoint, ...]:
    def marked(point: DesignPoint) -> DesignPoint:
        if not point.throughput:
            return point
        better = [other.code for other in points if other.throughput and _beats(other, point)]
        return replace(point, pareto=not better, pareto_for_code=point.code not in better)

    return tuple(map(marked, points))


def _beats(one: DesignPoint, other: DesignPoint) -> bool:
    ours, theirs = _burdens(one), _burdens(other)
    return ours != theirs and all(a <= b for a, b in zip(ours, theirs, strict=True))


def _burdens(point: DesignPoint) -> tuple[float, float, float]:
    """LUTs, block RAMs and negated throughput, so that less is better in each."""
    return point.cost.luts or 0, point.cost.brams or 0, -(point.throughput or 0)


def _at_most(value: float | None, limit: float | None) -> bool:
    return limit is None or (value is not None and value <= limit)
