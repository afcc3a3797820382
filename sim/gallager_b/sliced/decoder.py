"""The bit-sliced decoder: it makes the noise of numbered frames and decodes them in batches.

A batch does not wait for its slowest frames. Once the idle lanes have wasted as much work as
restarting those frames would take, the frames are put back in the queue. They are then decoded
from the start, in a batch of other slow frames. Each frame's result is the reference's.
"""

import threading
from typing import NamedTuple

import numpy as np

from ldpcforge.design.code import Bits, Integers
from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.design.support.jit import compiled
from ldpcforge.sim.channels.binary_symmetric import BinarySymmetric
from ldpcforge.sim.channels.bit_errors import ROOM, Noise, add_errors, error_patterns, make_noise
from ldpcforge.sim.channels.patterns import NO_PATTERNS, Patterns
from ldpcforge.sim.decoding import Halt, HaltedError, Outcomes
from ldpcforge.sim.gallager_b.sliced.iteration import BatchState, codewords, iterate
from ldpcforge.sim.gallager_b.sliced.layout import EdgeLayout, Indices, lay_out
from ldpcforge.sim.gallager_b.sliced.orbits import first_watched, period
from ldpcforge.sim.gallager_b.sliced.outcomes import (
    COUNTER_BITS,
    bit_of,
    count_errors,
    record,
)
from ldpcforge.sim.gallager_b.sliced.steps import steps_of
from ldpcforge.sim.lanes import (
    BYTES,
    LANES,
    WORDS,
    Words,
    allocate,
    load,
    spread,
    store,
)

_START_COST = 2  # Of a frame's noise and bookkeeping, in iterations.
_kept = threading.local()


class SlicedDecoder:
    """The `FastDecoder` of Gallager-B. The rule treats every codeword alike, so it sends zeros."""

    def __init__(
        self, rule: DecoderRule, channel: BinarySymmetric, seed: int, purpose: str
    ) -> None:
        self._graph, self._steps = lay_out(rule.code, rule.layers), steps_of(rule)
        self._noise, self._length = make_noise(channel.crossover, seed, purpose), rule.code.n

    def decode(self, frames: Integers, halt: Halt | None = None) -> Outcomes:
        return decode_frames(self._graph, self._steps, self._noise, frames, halt)

    def received(self, frames: Integers) -> Bits:
        return error_patterns(self._noise, frames, self._length)


class _Memory(NamedTuple):
    """The scratch memory that `_decode_queue` needs beside `BatchState`."""

    received: Bits
    counter: Words
    mask: Words
    numbers: Integers
    room: Words
    copy: int


def decode_frames(
    graph: EdgeLayout,
    steps: Integers,
    noise: Noise,
    frames: Integers,
    halt: Halt | None = None,
    planted: Patterns = NO_PATTERNS,
) -> Outcomes:
    """Decode the frames with these numbers, by the `steps` that `steps_of` gives.

    `planted` has a pattern for each of `frames`, whose bits are wrong whatever the noise does.
    """
    halt = halt or Halt()
    length = len(graph.flag_start) - 1
    flips = np.diff(graph.edge_start[graph.check_start]).max()
    sizes = (length, length, len(graph.edges) + 1, flips, np.diff(graph.check_start).max())
    *arrays, copy = _room((*map(int, sizes), COUNTER_BITS, len(graph.edges)))
    state = BatchState(*(array.ctypes.data for array in arrays))
    received, numbers = arrays[0].view(np.uint8).ravel(), np.empty(LANES, np.int64)
    memory = _Memory(received, arrays[-1], allocate(1), numbers, allocate(ROOM), copy.ctypes.data)
    count = len(frames)
    outcomes = Outcomes(np.zeros(count, np.int32), np.zeros(count, np.int32), np.zeros(count, bool))
    table, watched = np.ascontiguousarray(steps, np.uint32), first_watched(steps)
    _decode_queue(
        graph,
        table,
        watched,
        noise,
        frames,
        planted,
        np.arange(count),
        state,
        memory,
        outcomes,
        halt.cell,
    )
    if halt.cell[0]:
        raise HaltedError
    return outcomes


def _room(sizes: tuple[int, ...]) -> list[Words]:
    """Arrays of these sizes. A thread reuses its last ones, as new memory is slow to touch."""
    if getattr(_kept, "sizes", None) != sizes:
        _kept.arrays, _kept.sizes = list(map(allocate, sizes)), sizes
    return list(_kept.arrays)


@compiled
def _decode_queue(
    graph: EdgeLayout,
    thresholds: Indices,
    watched: int,
    noise: Noise,
    frames: Integers,
    planted: Patterns,
    queue: Integers,
    state: BatchState,
    memory: _Memory,
    outcomes: Outcomes,
    halt: Bits,
) -> None:
    mask, mask_address = memory.mask[0], np.int64(memory.mask.ctypes.data)
    length, waiting, limit = len(graph.flag_start) - 1, len(queue), len(thresholds)
    while waiting:
        put_back = 0
        for start in range(0, waiting, LANES):
            batch = queue[start : min(start + LANES, waiting)]
            for word in range(WORDS):
                mask[word] = 0
            for lane in range(len(batch)):
                memory.numbers[lane] = frames[batch[lane]]
                mask[lane >> 6] |= np.uint64(1) << np.uint64(lane & 63)
            active, running, idle = load(mask_address, 0), len(batch), 0
            for variable in range(length):
                store(state.received, variable, spread(0))
            if len(noise.gaps):
                numbers = memory.numbers[:running]
                add_errors(memory.received, numbers, noise.key, noise.gaps, memory.room)
            for lane in range(running if len(planted.bits) else 0):
                for at in range(planted.start[batch[lane]], planted.start[batch[lane] + 1]):
                    memory.received[planted.bits[at] * BYTES + (lane >> 3)] |= 1 << (lane & 7)

            bits, wrong, iteration, repeat = state.received, active, np.int64(0), 0
            while True:
                if halt[0]:
                    return
                if iteration:
                    row, bits = thresholds[iteration - 1], state.decided
                    wrong = active & iterate(graph, state, row, iteration == 1)
                solved = (active ^ wrong) | codewords(graph, bits, wrong)
                ended = active if iteration == limit else solved
                places = count_errors(bits, length, ended & wrong, state.counter)
                store(state.counter, COUNTER_BITS - 1, solved)
                store(mask_address, 0, ended)
                running -= record(outcomes, batch, mask, iteration, memory.counter, places)
                active ^= ended

                idle += LANES - running
                too_idle = 2 * running <= LANES and idle >= running * (iteration + _START_COST)
                if running == 0 or (too_idle and waiting > LANES):
                    break
                if iteration >= watched and not repeat:
                    age = iteration - watched
                    repeat = period(state.flags, memory.copy, len(graph.edges), active, age)
                    if repeat:
                        iteration += (limit - 1 - iteration) // repeat * repeat
                iteration += 1

            store(mask_address, 0, active)
            for lane in range(len(batch) if running else 0):
                queue[put_back] = batch[lane]
                put_back += bit_of(mask[lane >> 6], lane & 63)
        waiting = put_back
