"""Chooses what to plant."""

from collections.abc import Sequence
from typing import TypedDict

from ldpcforge.sim.floor.patterns.symmetry import Pattern, by_weight
from ldpcforge.sim.floor.patterns.trapping_sets import SetClass

_FAILING_WEIGHTS, _SET_CLASSES = 3, 3
_MOST_MEMBERS = 2048
_HEAVIEST = 24  # A heavier pattern is one of so many that planting it tells nothing.


class Families(TypedDict):
    """Each family's members have one weight."""

    failing: list[list[Pattern]]
    sets: list[list[Pattern]]


def families_of(failing: Sequence[Pattern], classes: Sequence[SetClass]) -> Families:
    """The failing patterns of the lowest weights, and the trapping sets of a few classes.

    A set that is corrected when it stands alone may fail with one more error nearby, so sets are
    planted whether they fail or not. Those with few variables and few odd checks are likeliest to.
    """
    lightest = by_weight(each for each in failing if len(each) <= _HEAVIEST)[:_FAILING_WEIGHTS]
    harmful = sorted(classes, key=lambda each: (2 * each["a"] + each["b"], each["a"]))
    return {
        "failing": [rows[:_MOST_MEMBERS].tolist() for rows in lightest],
        "sets": [each["examples"] for each in harmful[:_SET_CLASSES]],
    }
