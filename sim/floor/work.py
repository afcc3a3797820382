"""The cost of decoding in nominal seconds of one core.

Every budget is in this unit and not on the clock, so a seed gives one result on any machine.
The constants are those of a 3 GHz core with 256-bit vectors.
"""

from ldpcforge.design.code import QCCode
from ldpcforge.sim.lanes import LANES

_EDGE_SECONDS = 4e-12  # For one edge of one frame, in one iteration.
_START_ITERATIONS = 1.5
_ERROR_SECONDS = 6e-9  # To draw one error and put it in its place.
_FRAME_SECONDS = 6e-8
_CALL_SECONDS = 3e-4


def frame_seconds(code: QCCode, weight: float, iterations: float) -> float:
    """The cost of one frame among many, which has `weight` errors."""
    decoding = (code.edge_count + code.n) * (iterations + _START_ITERATIONS) * _EDGE_SECONDS
    return decoding + weight * _ERROR_SECONDS + _FRAME_SECONDS


def call_seconds(code: QCCode, most_iterations: int) -> float:
    """What a call of the decoder costs beyond its frames: its last batch waits for the slowest."""
    return _CALL_SECONDS + LANES / 2 * frame_seconds(code, 0, most_iterations)
