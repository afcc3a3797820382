"""The kicks that `auto` stands for.

A kick frees trapped frames, but sets back those that are still converging. So the kicks come as
late as they can, and only for decoders in which nearly all other frames have ended by then. The
figures were chosen by simulation: benchmarks/kick_gain.py repeats the comparison.
"""

from ldpcforge.design.code import QCCode
from ldpcforge.design.rules.gallager_b.kicks import Kicks
from ldpcforge.design.rules.gallager_b.thresholds import Thresholds
from ldpcforge.design.rules.layers import Layers

_BEFORE_THE_LIMIT = (12, 7, 6, 2)
_EARLIEST, _EARLIEST_AT_LOW_RATE = 13, 17
_LOW_RATE_DEGREE = 5  # Codes with no heavier check converge more slowly.
_FEWEST_LAYERS = 3  # Flooding converges half as fast, and kicks then cost it part of its waterfall.


def auto_kicks(code: QCCode, layers: Layers, thresholds: Thresholds, iterations: int) -> Kicks:
    """Up to four kicks of one edge, or none where they might do harm.

    With variables of higher degree, one kick can halve the errors or multiply them a thousandfold,
    as the thresholds around it decide. `tune` can tell which.
    """
    is_plain_majority = set(thresholds) == {3} and set(thresholds[3]) == {2}
    earliest = _EARLIEST if code.row_degrees.max() > _LOW_RATE_DEGREE else _EARLIEST_AT_LOW_RATE
    kicked = {iterations - gap for gap in _BEFORE_THE_LIMIT if iterations - gap >= earliest}
    if not (kicked and is_plain_majority and len(layers) >= _FEWEST_LAYERS):
        return ()
    return tuple(int(iteration in kicked) for iteration in range(1, iterations + 1))
