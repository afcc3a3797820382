"""The progress and note callbacks, which the libraries call instead of printing."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Status:
    """Where a long step stands: `done` of `total` (None if unknown), in any unit."""

    task: str
    done: float = 0
    total: float | None = None
    detail: str = ""


Progress = Callable[[Status], None]
Note = Callable[[str], None]


def ignore(_: object) -> None:
    """The default for `progress` and `note` callbacks."""
