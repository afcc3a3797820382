"""Orders the encoder's sums, and decides where each result is stored."""

import heapq
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from ldpcforge.hdl.encoder.sums import Operand, Sums

Split = Callable[[int], list[tuple[int, int]]]


@dataclass
class Step:
    """Add `operand`, under the shifts `taps << shift`, to the accumulator. Without taps, wait.

    With `clear` the accumulator starts from 0. After the step it holds the block `result`, if any.
    """

    operand: Operand | None = None
    shift: int = 0
    taps: int = 0
    clear: bool = False
    result: int | None = None


def make_schedule(sums: Sums, split: Split, hazard: int) -> list[Step]:
    """Steps for all of `sums`, in which a block is read `hazard` or more steps after its last.

    `split` cuts a set of shifts into the `shift` and `taps` of its steps.
    """
    return _SumScheduler(sums, split, hazard).run()


def assign_slots(steps: list[Step]) -> dict[int, int]:
    """A slot of the scratch memory for each result that is read, reused once it no longer is."""
    last_read = {step.operand.block: time for time, step in enumerate(steps) if step.operand}
    slots: dict[int, int] = {}
    free: list[int] = []
    used = 0
    for time, step in enumerate(steps):
        if step.result in last_read:
            slots[step.result] = heapq.heappop(free) if free else used
            used = max(used, slots[step.result] + 1)
        if step.operand and step.operand.block in slots and last_read[step.operand.block] == time:
            heapq.heappush(free, slots[step.operand.block])
    return slots


class _SumScheduler:
    """List scheduling: of the sums that need not wait, the one with the longest way to the end."""

    def __init__(self, sums: Sums, split: Split, hazard: int) -> None:
        self._lift, self._hazard = sums.lift, hazard
        self._terms = {
            block: [Step(operand, *part) for operand, s in total.items() for part in split(s)]
            for block, total in sums.sums.items()
        }
        self._needs = {
            block: {operand.block for operand in total if operand.block in sums.sums}
            for block, total in sums.sums.items()
        }
        self._readers: dict[int, list[int]] = defaultdict(list)
        self._way: dict[int, int] = {}
        for block in reversed(sums.sums):
            onward = max((hazard + self._way[each] for each in self._readers[block]), default=0)
            self._way[block] = len(self._terms[block]) + onward
            for needed in self._needs[block]:
                self._readers[needed].append(block)
        self._readable_at: dict[int, int] = defaultdict(int)
        self._steps: list[Step] = []

    def run(self) -> list[Step]:
        waiting = [(0, block) for block, needs in self._needs.items() if not needs]
        ready: list[tuple[int, int]] = []
        while waiting or ready:
            while waiting and (waiting[0][0] <= len(self._steps) or not ready):
                block = heapq.heappop(waiting)[1]
                heapq.heappush(ready, (-self._way[block], block))
            block = heapq.heappop(ready)[1]
            following: tuple[int, list[Step]] | None = block, self._terms[block]
            clear = True
            while following:
                block, terms = following
                freed = self._work_out(block, terms, clear)
                following, clear = self._continuation(block, freed), False
                for reader in freed:
                    if not following or reader != following[0]:
                        heapq.heappush(waiting, (self._start(self._terms[reader]), reader))
        return self._steps

    def _work_out(self, block: int, terms: list[Step], clear: bool) -> list[int]:
        """Add a block's steps. Returns the readers that now have all they need."""
        steps, first = self._steps, len(self._steps)
        for term in sorted(terms, key=self._readable) or [Step()]:
            steps += [Step() for _ in range(self._readable(term) - len(steps))]
            steps.append(term)
        steps[first].clear, steps[-1].result = clear, block
        self._readable_at[block] = len(steps) - 1 + self._hazard
        for reader in self._readers[block]:
            self._needs[reader].remove(block)
        return [reader for reader in self._readers[block] if not self._needs[reader]]

    def _continuation(self, block: int, readers: list[int]) -> tuple[int, list[Step]] | None:
        """A reader that adds to `block` as it stands in the accumulator, with its other steps."""
        unshifted = Step(Operand(block, 0, self._lift), shift=0, taps=1)
        for reader in readers:
            others = [term for term in self._terms[reader] if term != unshifted]
            if len(others) < len(self._terms[reader]) and self._start(others) <= len(self._steps):
                return reader, others
        return None

    def _readable(self, term: Step) -> int:
        return self._readable_at[term.operand.block] if term.operand else 0

    def _start(self, terms: list[Step]) -> int:
        """The first step from which these can follow each other without a wait."""
        times = sorted(map(self._readable, terms))
        return max((time - place for place, time in enumerate(times)), default=0)
