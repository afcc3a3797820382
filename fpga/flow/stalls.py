"""Telling from its log that a run of nextpnr is going nowhere.

The verdicts go by nextpnr's own counts, so they are the same on every computer. Only a placer that
prints nothing at all has to be judged by the clock.
"""

import math
import time
from collections.abc import Sequence

from ldpcforge.fpga.flow.nextpnr_log import RouterRow, router_table, static_steps

# The static placer needs some hundreds of steps, at any size of design.
_MOST_STATIC_STEPS = 2500
LIMITS = (_MOST_STATIC_STEPS,)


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
    return None
