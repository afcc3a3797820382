"""A variable's vote, on 512 frames at once."""

from ldpcforge.sim.lanes import Lanes, inlined, inner, load, spread, store


@inlined
def of_four(threshold: int, a: Lanes, b: Lanes, c: Lanes, d: Lanes) -> Lanes:
    """The lanes in which `threshold` or more of these are set."""
    one, two = a | b, a & b
    one, two, three = one | c, two | (one & c), two & c
    if threshold == 2:
        return two | (one & d)
    if threshold == 3:
        return three | (two & d)
    return one | d if threshold == 1 else three & d


@inner
def at_least(threshold: int, flags: int, count: int, skip: int, counter: int) -> Lanes:
    """The lanes in which `threshold` or more of `count` flags are set, leaving out `skip`.

    The flags are added to a counter that starts `threshold` short of overflowing.
    """
    reached = spread(0)
    if threshold <= 16:  # The counter fits in registers.
        start = 16 - threshold
        b0, b1, b2, b3 = spread(start), spread(start >> 1), spread(start >> 2), spread(start >> 3)
        for i in range(count):
            carry = load(flags, i) & spread(i != skip)
            b0, carry = b0 ^ carry, b0 & carry
            b1, carry = b1 ^ carry, b1 & carry
            b2, carry = b2 ^ carry, b2 & carry
            b3, carry = b3 ^ carry, b3 & carry
            reached |= carry
        return reached
    places = 0
    while 1 << places < threshold:
        store(counter, places, spread(-threshold >> places))
        places += 1
    for i in range(count):
        carry = load(flags, i) & spread(i != skip)
        for place in range(places):
            digit = load(counter, place)
            store(counter, place, digit ^ carry)
            carry &= digit
        reached |= carry
    return reached
