"""Telling from its log that a run of nextpnr is going nowhere.

The verdicts go by nextpnr's own counts, so they are the same on every computer. Only a placer that
prints nothing at all has to be judged by the clock.
"""

import math
import time
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ldpcforge.fpga.flow.nextpnr_log import RouterRow, router_table, static_steps

# The static placer needs some hundreds of steps, at any size of design.
_MOST_STATIC_STEPS = 2500


class _Pace(NamedTuple):
    """When a route is too slow. Steps count in passes: a pass is one step for each connection.

    While more than `left_share` of the connections are left, the pace is taken over the last
    `passes` passes, or `least_steps` steps if that is more. It is too slow if the rest would take
    over `most_passes` passes.
    """

    left_share: float
    passes: float
    least_steps: int
    most_passes: float


_TOO_SLOW = (
    # Congestion that the router cannot clear. A route that ends takes a few passes in all.
    _Pace(left_share=0.25, passes=0.5, least_steps=30_000, most_passes=30),
    # The last connections may fight for a long time and still settle, so only a standstill counts.
    _Pace(left_share=0, passes=5, least_steps=200_000, most_passes=1e9),
)


class _Start(NamedTuple):
    """A route has started badly if over `left_share` is left after `passes` and `least_steps`."""

    left_share: float
    passes: float
    least_steps: int


# Large designs that routed had under 0.4 left after one pass. A congested one still gains with
# each step, but its steps grow so slow that the pace alone would not end it in any time limit.
_BAD_START = _Start(left_share=0.75, passes=1.25, least_steps=100_000)
# A cached verdict holds only under the same limits.
LIMITS = (_MOST_STATIC_STEPS, _TOO_SLOW, _BAD_START)


class HopelessError(Exception):
    """The run will not end in a route, for the reason in the message."""

    def __init__(self, reason: str, log: str) -> None:
        super().__init__(reason)
        self.log = log


class SilentError(Exception):
    """The placer has printed nothing for too long."""

    def __init__(self, seconds: float, log: str) -> None:
        super().__init__(f"the placer printed nothing for {seconds:.0f} s")
        self.log = log


class Watchdog:
    """Raises if a run should end. A placer may be silent for `patience` seconds."""

    def __init__(self, patience: float = math.inf) -> None:
        self.patience = patience
        self.length = -1
        self.heard = 0.0
        self.routing = False

    def check(self, log: str) -> None:
        """Judge the log so far."""
        if len(log) == self.length:
            if not self.routing and time.monotonic() - self.heard > self.patience:
                raise SilentError(self.patience, log)
            return
        self.length, self.heard = len(log), time.monotonic()
        table = router_table(log)
        self.routing = bool(table)
        if reason := hopeless_route(table) if table else hopeless_placement(log):
            raise HopelessError(reason, log)


def hopeless_placement(log: str) -> str | None:
    if static_steps(log) > _MOST_STATIC_STEPS:
        return f"the placement has not converged in {_MOST_STATIC_STEPS:,} steps"
    return None


def hopeless_route(table: Sequence[RouterRow]) -> str | None:
    """Why the route will not end, as of the first row that shows it, or None if it may."""
    total = table[0].left
    steps = [row.steps for row in table]
    # The count swings as nets are ripped up, so only a new low is progress.
    fewest = list(accumulate((row.left for row in table), min))
    for row, left in zip(table, fewest, strict=True):
        where = (
            f"the route is going nowhere, with {row.left:,} of {total:,} connections left "
            f"after {row.steps:,} steps and {row.rip_ups:,} rip-ups"
        )
        has_had_time = row.steps >= max(_BAD_START.passes * total, _BAD_START.least_steps)
        if has_had_time and left > _BAD_START.left_share * total:
            return where
        for pace in _TOO_SLOW:
            since = bisect_right(steps, row.steps - max(pace.passes * total, pace.least_steps)) - 1
            if since < 0 or left <= pace.left_share * total:
                continue
            taken, gained = row.steps - steps[since], fewest[since] - left
            if left * taken > gained * pace.most_passes * total:
                return f"{where}; the last {taken:,} steps gained {gained:,}"
    return None
