"""Skips the iterations of frames that are stuck in a loop.

The flags of a frame in a trapping set repeat every few iterations. Once the thresholds no longer
change, whole periods can be skipped without changing the result at the iteration limit. The period
is found by Brent's method: the flags are compared with a copy that is renewed at growing intervals.
"""

import numpy as np

from ldpcforge.design.code import Integers
from ldpcforge.sim.lanes import Lanes, any_set, inner, load, store

_SETTLING = 12  # Iterations within which most frames end by themselves.
_FIRST_INTERVAL = 4


def first_watched(thresholds: Integers) -> int:
    """The iteration from which to look for repeats, or one past the limit if too few follow."""
    changes = np.flatnonzero((thresholds != thresholds[-1]).any(axis=1))
    start = max(int(changes.max(initial=0)) + 1, _SETTLING)
    return start if start + _SETTLING < len(thresholds) else len(thresholds) + 1


@inner
def period(flags: int, copy: int, count: int, lanes: Lanes, age: int) -> int:
    """The period with which all of `lanes` repeat, or 0 if none is known yet.

    Call it after every iteration, with an `age` that counts up from 0.
    """
    copied_at, following = 0, _FIRST_INTERVAL
    while following <= age:
        copied_at, following = following, 2 * following
    for flag in range(count):
        if age == copied_at:
            store(copy, flag, load(flags, flag))
        elif any_set((load(flags, flag) ^ load(copy, flag)) & lanes):
            return 0
    return age - copied_at
