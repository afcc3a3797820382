"""The kicks that `auto` stands for."""

from ldpcforge.design.code import QCCode
from ldpcforge.design.rules.gallager_b.kicks import Kicks
from ldpcforge.design.rules.gallager_b.thresholds import Thresholds
from ldpcforge.design.rules.layers import Layers


def auto_kicks(code: QCCode, layers: Layers, thresholds: Thresholds, iterations: int) -> Kicks:
    if set(thresholds) != {3}:
        return ()
    return tuple(int(t >= 10 and t % 5 == 0 and t + 5 <= iterations) for t in range(1, iterations))
