"""What a floor found."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from ldpcforge.design.code import Bits
from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.sim.channels.patterns import from_lists, to_frames
from ldpcforge.sim.floor.patterns.traps import Trap
from ldpcforge.sim.rates.results import clopper_pearson

MOST_PATTERNS = 2048
TRUSTS = ("exact", "measured", "checked", "unchecked", "rough", "none")
_LEEWAY = 1.5  # By this factor an estimate may lie outside the interval of its check.


@dataclass(frozen=True)
class FloorPoint:
    """The frame error rate at one crossover, or None, with a 95% interval or proven bounds.

    `method` is `simulation`, `importance sampling`, `exhaustive` or `none`. `trust` is one of
    `TRUSTS`, and `remark` gives the grounds in words.
    """

    crossover: float
    ebn0: float | None
    fer: float | None
    fer_low: float | None
    fer_high: float | None
    method: str
    trust: str
    remark: str

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class Check:
    """Plain simulation at a crossover, and the `estimate` there, which was made without it."""

    crossover: float
    frames: int
    frame_errors: int
    estimate: float

    @property
    def fer(self) -> float:
        return self.frame_errors / self.frames

    @property
    def interval(self) -> tuple[float, float]:
        return clopper_pearson(self.frame_errors, self.frames)

    @property
    def agrees(self) -> bool:
        low, high = self.interval
        return low / _LEEWAY <= self.estimate <= high * _LEEWAY

    def to_json(self) -> dict[str, Any]:
        low, high = self.interval
        derived = {"fer": self.fer, "fer_low": low, "fer_high": high, "agrees": self.agrees}
        return asdict(self) | derived


@dataclass(frozen=True, kw_only=True)
class ErrorFloor:
    """The result of `error_floor`. docs/error-floors.md explains each field, by its JSON key."""

    rule: DecoderRule
    seed: int
    points: tuple[FloorPoint, ...]
    checks: tuple[Check, ...]
    failures: Mapping[int, int]
    trapping_sets: Mapping[tuple[int, int], int]
    sets_counted: Mapping[int, int]
    traps: tuple[Trap, ...]
    failing_shares: Mapping[int, float]
    complete: bool
    patterns: tuple[tuple[int, ...], ...] = field(repr=False)
    curve: tuple[FloorPoint, ...] = field(repr=False)

    @property
    def least_weight(self) -> int | None:
        """The fewest errors that were found to fail."""
        return len(self.patterns[0]) if self.patterns else None

    @property
    def least_weight_proven(self) -> bool:
        """Whether every lighter pattern was tried."""
        return self.least_weight is not None and self.least_weight <= len(self.failures) + 1

    def failing_frames(self) -> Bits:
        """`patterns` as received frames, one to a row, for the zero codeword."""
        return to_frames(from_lists(self.patterns), self.rule.code.n)

    def to_json(self) -> dict[str, Any]:
        """The keys of `floor --json`."""
        return {
            "code": self.rule.code.name,
            "n": self.rule.code.n,
            "seed": self.seed,
            "complete": self.complete,
            "points": [point.to_json() for point in self.points],
            "checks": [check.to_json() for check in self.checks],
            "least_weight": self.least_weight,
            "least_weight_proven": self.least_weight_proven,
            "failures": _text_keys(self.failures),
            "trapping_sets": {f"{a},{b}": count for (a, b), count in self.trapping_sets.items()},
            "sets_counted": _text_keys(self.sets_counted),
            "traps": [trap.to_json() for trap in self.traps],
            "failing_shares": _text_keys(self.failing_shares),
        }


def _text_keys(table: Mapping[int, float]) -> dict[str, float]:
    return {str(key): value for key, value in table.items()}
