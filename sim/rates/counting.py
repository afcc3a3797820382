"""Keeps the workers busy with the chunks of one point, and adds them up in order."""

import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, replace

from ldpcforge.design.rules.rule import Rule
from ldpcforge.design.support.cluster import Workers
from ldpcforge.sim.algorithms import model_of
from ldpcforge.sim.decoding import Halt
from ldpcforge.sim.rates.chunks import Chunk, extended, run_chunk
from ldpcforge.sim.rates.results import ErrorRate

_CHUNK_SECONDS = 1.0  # Long enough that a chunk's last, slow batch is a small part of it.
_MOST_CHUNK_FRAMES = 1 << 19  # This bounds the memory.
_BACKLOG = 16  # Chunks for each worker that may wait behind a late one.


@dataclass(frozen=True)
class Limits:
    """A point ends when it has this many frames, or this many frame errors."""

    frames: int
    errors: int  # 0 means no limit.

    def reached(self, point: ErrorRate) -> bool:
        return point.frames >= self.frames or 0 < self.errors <= point.frame_errors

    def share(self, point: ErrorRate) -> float:
        """How much of the point is done, from 0 to 1."""
        return min(
            max(point.frames / self.frames, point.frame_errors / (self.errors or math.inf)), 1
        )


def warm_up(workers: Workers, compiler: Callable[..., None], *arguments: object) -> Iterator[None]:
    """Call `compiler` wherever its kernels will run. Yields while it waits."""
    if not workers.remote:
        compiler(*arguments)  # Ctrl-C could not stop another thread in the compiler.
        return
    waiting = {workers.submit(compiler, *arguments) for _ in range(workers.slots() or 1)}
    while waiting:
        for future in workers.finished(waiting):
            future.result()
            waiting.remove(future)
        yield


def count(
    workers: Workers, rule: Rule, point: ErrorRate, limits: Limits
) -> Generator[ErrorRate, None, None]:
    """Add frames to `point` until a limit. Yields it several times a second, and at the end."""
    halt = None if workers.remote else Halt()
    queue: deque[Future[Chunk]] = deque()
    began = time.perf_counter() - point.seconds
    channel, batch = point.channel, model_of(rule).batch
    next_frame, size = point.frames, batch
    try:
        while not limits.reached(point):
            slots = max(workers.slots(), 1)
            running = [future for future in queue if not future.done()]
            while len(running) < 2 * slots and len(queue) < _BACKLOG * slots:
                batches = max(_fair_size(point, limits, size, slots) // batch, 1)
                stop = min(next_frame + batches * batch, limits.frames)
                if stop == next_frame:
                    break
                arguments = (rule, channel, point.seed, next_frame, stop, halt)
                running.append(workers.submit(run_chunk, *arguments))
                queue.append(running[-1])
                next_frame = stop
            workers.finished([queue[0], *running])
            while queue and workers.finished([queue[0]], 0) and not limits.reached(point):
                chunk = queue.popleft().result()
                point = replace(
                    extended(point, chunk, limits.errors), seconds=time.perf_counter() - began
                )
                growth = min(_CHUNK_SECONDS / max(chunk.seconds, 1e-6), 8)
                size = min(int((chunk.stop - chunk.start) * growth), _MOST_CHUNK_FRAMES)
            yield point
    finally:
        for future in queue:
            future.cancel()
        if halt:
            halt.set()


def _fair_size(point: ErrorRate, limits: Limits, size: int, slots: int) -> int:
    """Chunks shrink towards the likely end, so that all workers finish together."""
    left = limits.frames - point.frames
    if limits.errors and point.frame_errors:
        left = min(left, int((limits.errors - point.frame_errors) / point.fer))
    return min(size, left // (3 * slots))
