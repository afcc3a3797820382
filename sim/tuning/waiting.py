"""Waits for the jobs of a search."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import TypeVar

from ldpcforge.design.support.cluster import Workers

Result = TypeVar("Result")


def awaited(
    workers: Workers, futures: Sequence[Future[Result]], tick: Callable[[], None]
) -> list[Result]:
    """The results. `tick` is called at least once and several times a second, and may raise."""
    waiting = set(futures)
    while True:
        if waiting:
            waiting -= workers.finished(waiting)
        tick()
        if not waiting:
            return [future.result() for future in futures]
