"""What was counted at one point of an error-rate curve."""

from dataclasses import dataclass, field
from typing import Any

from scipy.special import betaincinv

from ldpcforge.design.code import Bits
from ldpcforge.sim.channels.channel import Channel
from ldpcforge.sim.channels.kinds import restored_channel

KEPT_FAILURES = 100
KEYS = (
    *("code", "crossover", "ebn0", "frames", "frame_errors", "bit_errors", "undetected"),
    *("fer", "fer_low", "fer_high", "ber", "mean_iterations", "seconds", "n", "k", "seed"),
)


@dataclass(frozen=True, kw_only=True)
class ErrorRate:
    """The counts over frames 0 to `frames - 1` of the noise that `seed` gives on a channel.

    Errors count over all n bits. `undetected` counts the frame errors that ended on another
    codeword. `ebn0` is None where it is not finite. `seconds` leaves out compilation.
    `failures` holds the numbers of the first 100 frames in error.
    """

    code: str
    n: int
    k: int
    crossover: float | None
    ebn0: float | None
    seed: int
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    undetected: int = 0
    total_iterations: int = 0
    seconds: float = 0.0
    failures: tuple[int, ...] = field(default=(), repr=False)

    @property
    def channel(self) -> Channel:
        """The channel that the frames went through."""
        return restored_channel(self.crossover, self.ebn0)

    @property
    def fer(self) -> float:
        return self.frame_errors / max(self.frames, 1)

    @property
    def fer_low(self) -> float:
        """The lower end of the 95% Clopper-Pearson interval."""
        return clopper_pearson(self.frame_errors, self.frames)[0]

    @property
    def fer_high(self) -> float:
        """The upper end of that interval: the bound to quote where no error was seen."""
        return clopper_pearson(self.frame_errors, self.frames)[1]

    @property
    def ber(self) -> float:
        return self.bit_errors / max(self.frames * self.n, 1)

    @property
    def mean_iterations(self) -> float:
        """The mean over all frames. One that never meets its checks counts the iteration limit."""
        return self.total_iterations / max(self.frames, 1)

    def failing_frames(self) -> Bits:
        """The received frames listed in `failures`, one to a row, for the zero codeword."""
        return self.channel.received_zeros(self.seed, self.failures, self.n)

    def to_json(self) -> dict[str, Any]:
        """The keys of `simulate --json`."""
        return {key: getattr(self, key) for key in KEYS}


def clopper_pearson(errors: int, frames: int) -> tuple[float, float]:
    """The 95% interval of a rate."""
    others = frames - errors
    low = float(betaincinv(errors, others + 1, 0.025)) if errors else 0.0
    return low, float(betaincinv(errors + 1, others, 0.975)) if others else 1.0
