"""Writes the loop for checks of one form, with every edge spelt out.

It does the work of `iteration`'s general loops, but keeps a check's flips in registers, and decides
a variable from the flags that its last vote has loaded anyway.
"""

from functools import reduce
from typing import Any, NamedTuple

from llvmlite import ir

from ldpcforge.sim.lanes import BYTES

_WORD, _ENTRY = ir.IntType(64), ir.IntType(32)


class EdgeVote(NamedTuple):
    """An edge flips if `threshold` or more are set of the first `inputs` flags that it lists."""

    inputs: int
    threshold: int
    is_last: bool  # of its variable, and then the inputs are all the other flags


class Recipe(NamedTuple):
    votes: tuple[EdgeVote, ...]
    is_first: bool  # The first iteration computes the syndrome, and the others read it.
    stride: int
    vote_bytes: int


class Arguments(NamedTuple):
    """Addresses: of a group's parts of two tables and of the syndrome, and of whole arrays."""

    checks: Any
    checks_end: Any
    votes: Any
    syndrome: Any
    flags: Any
    received: Any
    decided: Any
    wrong: Any  # Gets the lanes with a wrong decision.


def write_loop(recipe: Recipe, words: int) -> ir.Function:
    """A function of `Arguments`, for a group that has at least one check.

    It takes `words` of a vector at a time, as wider values would use up the registers.
    """
    signature = ir.FunctionType(ir.VoidType(), [_WORD] * len(Arguments._fields))
    function = ir.Function(ir.Module(), signature, "loop")
    given = Arguments(*function.args)
    start, body, end = (function.append_basic_block() for _ in range(3))
    ir.IRBuilder(start).branch(body)

    build, parts = _Builder(body, words), range(0, BYTES, 8 * words)
    carried = [build.phi(kind) for kind in (_WORD, _WORD, _WORD, *[build.vector] * len(parts))]
    checks, votes, syndrome, *wrong = carried
    at = given._replace(checks=checks, votes=votes, syndrome=syndrome)
    for index, part in enumerate(parts):
        build.part = part
        wrong[index] = reduce(build.or_, _write_check(build, recipe, at), wrong[index])
    checks = build.past(checks, 8)
    votes = build.past(votes, len(recipe.votes) * recipe.vote_bytes)
    firsts = (given.checks, given.votes, given.syndrome, *[build.vector(None)] * len(parts))
    nexts = (checks, votes, build.past(syndrome, BYTES), *wrong)
    for value, first, following in zip(carried, firsts, nexts, strict=True):
        value.add_incoming(first, start)
        value.add_incoming(following, body)
    build.cbranch(build.icmp_unsigned("==", checks, given.checks_end), end, body)

    build.position_at_end(end)
    for index, part in enumerate(parts):
        build.part = part
        build.put(given.wrong, wrong[index])
    build.ret_void()
    return function


def _write_check(build: "_Builder", recipe: Recipe, at: Arguments) -> list[Any]:
    """Update the flags of one check, and return the decisions that they complete."""
    rows = [build.past(at.votes, edge * recipe.vote_bytes) for edge in range(len(recipe.votes))]
    if recipe.is_first:
        parity = reduce(build.xor, (build.get(build.listed(at.received, row, 1)) for row in rows))
        build.put(at.syndrome, parity)
    else:
        parity = build.get(at.syndrome)

    tallies = []
    for vote, row in zip(recipe.votes, rows, strict=True):
        flags = [build.get(build.listed(at.flags, row, 2 + index)) for index in range(vote.inputs)]
        tallies.append(build.tally(flags))
        parity = build.xor(parity, tallies[-1][vote.threshold])

    first_flag, decisions = build.listed(at.flags, at.checks, 0), []
    for edge, (vote, row, tally) in enumerate(zip(recipe.votes, rows, tallies, strict=True)):
        flag = build.xor(parity, tally[vote.threshold])
        build.put(build.past(first_flag, 8 * edge * recipe.stride), flag)
        if vote.is_last:
            majority = (vote.inputs + 1) // 2 + 1
            flip = build.or_(tally[majority], build.and_(tally[majority - 1], flag))
            decisions.append(build.xor(flip, build.get(build.listed(at.received, row, 1))))
            build.put(build.listed(at.decided, row, 1), decisions[-1])
    return decisions


class _Builder(ir.IRBuilder):
    """Addresses are integers, as in `lanes`. `get` and `put` reach one part of a vector."""

    def __init__(self, block: ir.Block, words: int) -> None:
        super().__init__(block)
        self.vector, self.part = ir.VectorType(_WORD, words), 0

    def _pointer(self, address: Any) -> Any:
        return self.inttoptr(self.past(address, self.part), self.vector.as_pointer())

    def past(self, address: Any, count: int) -> Any:
        return self.add(address, _WORD(count))

    def listed(self, array: Any, row: Any, column: int) -> Any:
        """The address of the place in `array` that a row of a table holds."""
        entry = self.load(self.inttoptr(self.past(row, 4 * column), _ENTRY.as_pointer()))
        return self.add(array, self.mul(self.zext(entry, _WORD), _WORD(8)))

    def get(self, address: Any) -> Any:
        return self.load(self._pointer(address), align=8)

    def put(self, address: Any, value: Any) -> None:
        self.store(value, self._pointer(address), align=8)

    def tally(self, flags: list[Any]) -> list[Any]:
        """Entry k has the lanes in which k or more flags are set. LLVM drops the unused ones."""
        tally = [self.vector([-1] * self.vector.count)] + [self.vector(None)] * (len(flags) + 1)
        for seen, flag in enumerate(flags, 1):
            for k in range(seen, 0, -1):
                tally[k] = self.or_(tally[k], self.and_(tally[k - 1], flag))
        return tally
