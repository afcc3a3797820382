"""The records of what happened in a verification."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Failure:
    """One wrong frame or broken rule.

    `kind` is "mismatch", "protocol", "latency", "hang" or "stopped". `frame` counts all frames of
    the run from 0, `bit` is the first wrong one, and `time_ns` is the place in the waveforms.
    """

    scenario: str
    kind: str
    message: str
    frame: int | None
    bit: int | None
    time_ns: int

    def __str__(self) -> str:
        frame = "" if self.frame is None else f"frame {self.frame} "
        return f"{frame}in '{self.scenario}', at {self.time_ns} ns: {self.message}"


@dataclass(frozen=True)
class Scenario:
    """`outcome` is "passed", "failed" or "skipped". `frames` counts those that came out."""

    name: str
    outcome: str
    frames: int
    seconds: float
