"""Runs of nextpnr that end without a route. They are cached, so that none is repeated."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NoReturn

from ldpcforge.design.support.cache import CacheEntry
from ldpcforge.design.support.storage import write_whole
from ldpcforge.fpga.flow.nextpnr_log import placed_mhz
from ldpcforge.fpga.flow.stalls import LIMITS, HopelessError, SilentError
from ldpcforge.fpga.flow.tools import RESULTS, ToolFailedError

Setback = Literal["unroutable", "timed_out", "failed"]

NO_ROOM = re.compile(r"(unable|failed) to (place|route|find|expand)|routing design failed", re.I)
# A crash that the design causes will happen again. One that the computer causes may not.
_OF_THE_DESIGN = re.compile(r"ERROR|Assertion failure|wasm trap")
_OF_THE_COMPUTER = re.compile(r"MemoryError|OSError|No space left|failed to open", re.I)


@dataclass
class SetbackError(Exception):
    """A run gave no route."""

    outcome: Setback
    problem: str
    placed_mhz: float | None = None
    log_file: Path | None = None

    @property
    def overfull(self) -> bool:
        """The device has too few cells of some kind, which no placer or seed can mend."""
        return "no BELs remaining" in self.problem


def result_or_setback(
    entry: CacheEntry, compute: Callable[[], Mapping[str, Any]], *suffixes: str, patience: float
) -> dict[str, Any]:
    """As `entry.result`, but raise `SetbackError` if `compute` gives no route, now or before."""
    lasting = RESULTS.entry(entry.key, "setback", LIMITS)
    # A run that was ended for its silence gets another chance under another time limit.
    silent = RESULTS.entry(entry.key, "silence", str(patience))

    def attempt() -> Mapping[str, Any]:
        for known in (lasting, silent):
            with suppress(_UnknownError):
                raise SetbackError(**known.result(_unknown, "log"), log_file=known.file("log"))
        try:
            return compute()
        except HopelessError as error:
            raise _kept(lasting, "unroutable", str(error), error.log) from None
        except SilentError as error:
            raise _kept(silent, "timed_out", str(error), error.log) from None
        except ToolFailedError as error:
            if NO_ROOM.search(error.reason):
                raise _kept(lasting, "unroutable", error.reason, error.log) from None
            if _will_recur(error):
                raise _kept(lasting, "failed", error.reason, error.log) from None
            raise SetbackError("failed", error.reason, placed_mhz(error.log)) from None

    return entry.result(attempt, *suffixes)


def _will_recur(error: ToolFailedError) -> bool:
    killed = error.status < 0
    return bool(_OF_THE_DESIGN.search(error.log)) and not (
        killed or _OF_THE_COMPUTER.search(error.log)
    )


def _kept(entry: CacheEntry, outcome: Setback, problem: str, log: str) -> SetbackError:
    def compute() -> dict[str, Any]:
        write_whole(entry.file("log"), log)
        return {"outcome": outcome, "problem": problem, "placed_mhz": placed_mhz(log)}

    return SetbackError(**entry.result(compute, "log"), log_file=entry.file("log"))


class _UnknownError(Exception):
    """The cache has no such entry."""


def _unknown() -> NoReturn:
    raise _UnknownError
