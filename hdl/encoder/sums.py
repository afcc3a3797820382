"""Encoding as a list of sums of rotated blocks, and the ways to shorten that list.

A block has `lift` bits. A set of shifts is an integer in which bit `s` stands for the block
rotated by `s` towards bit 0, as by a circulant of shift `s`. Sets multiply as polynomials do.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ldpcforge.design.encoding.polynomials import multiply


class Operand(NamedTuple):
    """The bits `first` to `stop - 1` of a block in their places, with zeros around them."""

    block: int
    first: int
    stop: int


Sum = dict[Operand, int]


@dataclass
class Sums:
    """Blocks 0 to `inputs - 1` are the payload. Each later one is a sum over earlier ones.

    `outputs` gives, for each block that is transmitted, its place in the frame.
    """

    lift: int
    inputs: int
    sums: dict[int, Sum] = field(default_factory=dict)
    outputs: dict[int, int] = field(default_factory=dict)

    def add(self, terms: Iterable[tuple[Operand | None, int]]) -> Operand | None:
        """A new block, the sum of each operand under its shifts. None stands for zero."""
        total: Sum = defaultdict(int)
        for operand, shifts in terms:
            if operand is not None:
                total[operand] ^= shifts
        total = {operand: shifts for operand, shifts in total.items() if shifts}
        return self._new(total) if total else None

    def put_out(self, operand: Operand | None) -> None:
        """Make a block that `add` returned the next of the frame."""
        self.outputs[(operand or self._new({})).block] = len(self.outputs)

    def _new(self, total: Sum) -> Operand:
        block = self.inputs + len(self.sums)
        self.sums[block] = total
        return Operand(block, 0, self.lift)


def simplified(original: Sums, cost: Callable[[int], int]) -> Sums:
    """Drop unused blocks, and write a block's sum into its readers wherever that costs no more.

    `cost` gives the steps that a set of shifts takes.
    """
    lift, sums = original.lift, {block: dict(total) for block, total in original.sums.items()}
    readers: dict[int, set[tuple[int, Operand]]] = defaultdict(set)
    for block, total in sums.items():
        for operand in total:
            readers[operand.block].add((block, operand))

    def set_term(block: int, operand: Operand, shifts: int) -> None:
        if shifts:
            sums[block][operand] = shifts
            readers[operand.block].add((block, operand))
        else:
            del sums[block][operand]
            readers[operand.block].remove((block, operand))

    def substitute(block: int) -> None:
        total, uses, whole = sums[block], readers[block], Operand(block, 0, lift)
        if any(used != whole for _, used in uses) or (len(total) - 1) * (len(uses) - 1) > 1:
            return
        changes = {(reader, whole): 0 for reader, _ in uses}
        for reader, _ in uses:
            for operand, shifts in total.items():
                product = multiply(shifts, sums[reader][whole], lift)
                changes[reader, operand] = sums[reader].get(operand, 0) ^ product
        before = {place: sums[place[0]].get(place[1], 0) for place in changes}
        saved = 0 if block in original.outputs else sum(map(cost, total.values()))
        if sum(map(cost, changes.values())) <= saved + sum(map(cost, before.values())):
            for place, shifts in changes.items():
                if shifts != before[place]:
                    set_term(*place, shifts)

    blocks_before = None
    while blocks_before != len(sums):
        blocks_before = len(sums)
        # From the last block backwards, a long chain is copied once and not at every link.
        for block in reversed(list(sums)):
            substitute(block)
            if not readers[block] and block not in original.outputs:
                for operand in list(sums[block]):
                    set_term(block, operand, 0)
                del sums[block]
    return Sums(lift, original.inputs, sums, original.outputs)
