"""A variable's vote, in every lane at once."""

from ldpcforge.sim.gallager_b.sliced.layout import Graph
from ldpcforge.sim.gallager_b.sliced.state import BatchState
from ldpcforge.sim.lanes import Lanes, entry, inlined, load, spread, store, window


@inlined
def of_listed(threshold: int, count: int, flags: int, row: int) -> Lanes:
    """The lanes in which `threshold` or more are set of the first `count` flags that `row` lists.

    Where both numbers are constants, only the operations that they need are compiled.
    """
    one = two = three = four = spread(0)
    for index in range(count):
        flag = window(flags, entry(row, index + 2))
        four |= three & flag
        three |= two & flag
        two |= one & flag
        one |= flag
    return one if threshold == 1 else two if threshold == 2 else three if threshold == 3 else four


@inlined
def of_many(
    threshold: int, count: int, skip: int, graph: Graph, state: BatchState, row: int
) -> Lanes:
    """The same for the first `count` flags of a heavy variable, leaving out that of rank `skip`.

    The flags are added to a counter that starts `threshold` short of overflowing.
    """
    members, place = graph.tables.members + 12 * entry(row, 2), entry(row, 3)
    ring, reached = graph.shape.ring, spread(0)
    if threshold <= 16:  # The counter fits in registers.
        start = 16 - threshold
        b0, b1, b2, b3 = spread(start), spread(start >> 1), spread(start >> 2), spread(start >> 3)
        for rank in range(count):
            if rank != skip:
                carry = _flag(state.flags, members + 12 * rank, place, ring)
                b0, carry = b0 ^ carry, b0 & carry
                b1, carry = b1 ^ carry, b1 & carry
                b2, carry = b2 ^ carry, b2 & carry
                b3, carry = b3 ^ carry, b3 & carry
                reached |= carry
        return reached
    digits = 0
    while 1 << digits < threshold:
        store(state.counter, digits, spread(-threshold >> digits))
        digits += 1
    for rank in range(count):
        carry = _flag(state.flags, members + 12 * rank, place, ring) & spread(rank != skip)
        for index in range(digits):
            digit = load(state.counter, index)
            store(state.counter, index, digit ^ carry)
            carry &= digit
        reached |= carry
    return reached


@inlined
def _flag(flags: int, member: int, place: int, ring: int) -> Lanes:
    check = place - entry(member, 1)
    return window(flags, entry(member, 0) + check + (ring if check < 0 else 0))
