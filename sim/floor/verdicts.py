"""Decides what can be said at a crossover, by which method, and how far it can be trusted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile

from ldpcforge.sim.floor.estimate.pooled import PooledIslands, PooledRate
from ldpcforge.sim.floor.exact import proven_bounds
from ldpcforge.sim.floor.results import Check, FloorPoint

_TIGHT = 1.02  # Proven bounds this close are the answer.
_MEASURED, _BETTER_THAN_NOTHING = 100, 10  # Frame errors of plain simulation.
_TELLING = 5  # A check that finds fewer errors confirms nothing.
_FEWEST_ISLANDS, _FEWEST_SEEDS = 2, 3  # Effective ones, for any figure at all.
_ROUGH_FACTOR, _ROUGH_SEEDS = 1.6, 12
_SMALLEST = 1e-290  # Terms of a smaller sum underflow.
_MORE = "raise --time-limit, and --work if it is given"


@dataclass(frozen=True)
class Evidence:
    """`failures` has the exact counts by weight, and `known` the failures that were seen."""

    n: int
    pooled: PooledIslands | None
    checks: Sequence[Check]
    failures: Mapping[int, int]
    known: Mapping[int, int]
    complete: bool = False

    def point(self, crossover: float, ebn0: float | None, *, simulated: bool = True) -> FloorPoint:
        """Without `simulated`, the estimate is given even where plain simulation was made."""
        point = partial(FloorPoint, crossover, ebn0)
        low, high = proven_bounds(self.n, self.failures, self.known, crossover)
        if not crossover or _SMALLEST < high <= _TIGHT * low:
            remark = "the patterns that were counted leave room for no other value"
            return point(low, low, high, "exhaustive", "exact", remark)

        estimate = self.pooled.at(crossover) if self.pooled else None
        doubt = self._doubt(estimate, crossover, low)
        own = next((check for check in self.checks if check.crossover == crossover), None)
        if simulated and own and own.frame_errors >= (_BETTER_THAN_NOTHING if doubt else _MEASURED):
            remark = f"{own.frame_errors:,} of {own.frames:,} frames failed"
            return point(own.fer, *own.interval, "simulation", "measured", remark)
        if doubt or not estimate:
            return point(None, None, None, "none", "none", doubt)

        fer = min(max(estimate.fer, low), high)
        low, high = max(fer / estimate.factor, low), min(fer * estimate.factor, high)
        return point(fer, low, high, "importance sampling", *self._trust(estimate, crossover))

    def _doubt(self, estimate: PooledRate | None, crossover: float, proven: float) -> str:
        """Why the estimate must not be given, or nothing."""
        if estimate is None and self.complete:
            return "no pattern was seen to fail, however many errors it had"
        if estimate is None:
            return "the time limit ran out before an estimate was made: raise --time-limit"
        for check in self._bearing_on(crossover):
            if not check.agrees:
                return f"{disagreement(check)}: {_MORE}"
        if not estimate.covered:
            return f"the search did not get down to as few errors as a frame has here: {_MORE}"
        if estimate.fer < _SMALLEST:
            return "the rate is too small to be computed"
        if estimate.islands < _FEWEST_ISLANDS or estimate.seeds < _FEWEST_SEEDS:
            return f"too few independent failures were found with so few errors: {_MORE}"
        if proven > 2 * estimate.fer * estimate.factor:
            return f"the estimate misses patterns that are known to fail: {_MORE}"
        return ""

    def _trust(self, estimate: PooledRate, crossover: float) -> tuple[str, str]:
        basis = f"rests on about {estimate.seeds:,.0f} independent failures"
        if estimate.factor > _ROUGH_FACTOR or estimate.seeds < _ROUGH_SEEDS:
            return "rough", f"{basis}, so it may be far too low: {_MORE}"
        falling = sorted(self.checks, key=lambda check: -check.crossover)
        agreeing = takewhile(lambda check: check.agrees, falling)
        if not (checks := [check for check in agreeing if check.frame_errors >= _TELLING]):
            return "unchecked", f"{basis}; no plain simulation confirms it, so it may be too low"
        lowest = checks[-1]
        if lowest.crossover <= crossover:
            return "checked", f"{basis}; plain simulation agrees down to {lowest.fer:.1e}"
        return "unchecked", (
            f"{basis}; plain simulation agrees down to {lowest.fer:.1e}, and below that "
            "a cause of failure that was not found may make it too low"
        )

    def _bearing_on(self, crossover: float) -> list[Check]:
        """The checks at this crossover or above, which the islands passed, and the next below."""
        below = [check for check in self.checks if check.crossover < crossover]
        above = [check for check in self.checks if check.crossover >= crossover]
        return above + sorted(below, key=lambda check: check.crossover)[-1:]


def disagreement(check: Check) -> str:
    return (
        f"the estimate disagrees with plain simulation: at crossover {check.crossover:g} it gave "
        f"{check.estimate:.1e}, and {check.frame_errors:,} of {check.frames:,} frames failed"
    )
