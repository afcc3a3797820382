"""The cost of decoding in nominal seconds of one core.

Every budget is in this unit and not on the clock, so a seed gives one result on any machine.
The constants were fitted on an AMD EPYC (Zen 3, AVX2).
"""

from functools import lru_cache

import numpy as np

from ldpcforge.design.code import QCCode
from ldpcforge.sim.lanes import LANES

_EDGE_SECONDS = 6.5e-12  # For an edge of a variable of degree 3, in one iteration of one frame.
_UNROLLED_DEGREE, _GENERAL_LOOP = 5, 2.5  # Heavier variables take the slower, general loop.
_START_ITERATIONS = 1.5
_ERROR_SECONDS = 6e-9  # To draw one error and put it in its place.
_FRAME_SECONDS = 6e-8
_CALL_SECONDS = 3e-4


def frame_seconds(code: QCCode, weight: float, iterations: float) -> float:
    """The cost of one frame among many, which has `weight` errors."""
    decoding = _iteration_seconds(code) * (iterations + _START_ITERATIONS)
    return decoding + weight * _ERROR_SECONDS + _FRAME_SECONDS


def call_seconds(code: QCCode, most_iterations: int) -> float:
    """What a call of the decoder costs beyond its frames: its last batch waits for the slowest."""
    return _CALL_SECONDS + LANES / 4 * frame_seconds(code, 0, most_iterations)


@lru_cache(maxsize=16)
def _iteration_seconds(code: QCCode) -> float:
    degrees = np.maximum(code.column_degrees, 3)
    votes = degrees**2 / 3 * np.where(degrees > _UNROLLED_DEGREE, _GENERAL_LOOP, 1)
    return float(votes.sum()) * code.lift * _EDGE_SECONDS
