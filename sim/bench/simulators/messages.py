"""What passes between a `Session` and the driver inside the simulator.

The simulator's Python imports this, so it uses nothing that is slow to load.
"""

from dataclasses import dataclass
from enum import IntEnum

SOCKET_VARIABLE = "LDPCFORGE_BENCH_SOCKET"
STANDSTILL_VARIABLE = "LDPCFORGE_BENCH_STANDSTILL"
CLOCK_NS = 10

# The monitor's counters.
EVENTS = (
    "back_to_back",
    "input_gap",
    "input_blocked",
    "back_pressure",
    "valid_before_ready",
    "long_gap",
    "long_stall",
    "backed_up",
    "early_tlast",
    "late_tlast",
    "reset_idle",
    "reset_receiving",
    "reset_decoding",
    "reset_sending",
)


class Fault(IntEnum):
    """The port rules that the monitor enforces."""

    NONE = 0
    HANDSHAKE_X = 1
    PAYLOAD_X = 2
    VALID_AFTER_RESET = 3
    VALID_DROPPED = 4
    PAYLOAD_CHANGED = 5
    EXTRA_OUTPUT = 6
    EARLY_LAST = 7
    MISSING_LAST = 8
    HANG = 9
    USER_CHANGED = 10


class Anchor(IntEnum):
    """The event in a burst after which `Traffic.reset_delay` starts to count."""

    NEVER = 0
    START = 1
    INPUT = 2  # The first frame's last beat goes in.
    OUTPUT = 3  # The first beat is on offer.


@dataclass(frozen=True)
class Traffic:
    """How the harness paces one burst of frames. The default is full speed on both ports.

    Input has gaps, and output stalls, for `chance` in 256 of the time. Both are drawn again
    once in `steadiness + 1` clocks on average, which must be a power of two. One further gap
    of `gap_clocks` follows input beat number `gap_beat` (from 1), and one further stall of
    `stall_clocks` follows output beat number `stall_beat`. A reset ends the burst; without one,
    it ends `linger` clocks after the last output beat.
    """

    gap_chance: int = 0
    stall_chance: int = 0
    steadiness: int = 0
    ready_after_valid: bool = False
    gap_beat: int = 0
    gap_clocks: int = 0
    stall_beat: int = 0
    stall_clocks: int = 0
    reset_after: Anchor = Anchor.NEVER
    reset_delay: int = 0
    reset_clocks: int = 1
    linger: int = 0


@dataclass(frozen=True)
class Burst:
    """To the driver: the frames, and a value for each of the harness's registers.

    A frame is its words, and the number of beats in each.
    """

    frames: list[tuple[list[int], list[int]]]
    settings: dict[str, int]


@dataclass(frozen=True)
class Output:
    """From the driver: one frame's words, its `tuser`, and the clock of its last beat."""

    words: list[int]
    user: int
    clock: int


@dataclass(frozen=True)
class Alive:
    """From the driver: nothing has come out for a while, but the clock runs."""

    clock: int


@dataclass(frozen=True)
class Ending:
    """From the driver: what the monitor saw in a burst. Frames count from the burst's first."""

    clock: int
    fault: Fault
    fault_frame: int
    fault_beat: int
    latencies: int
    total_latency: int
    worst_latency: int
    slowest_frame: int
    events: dict[str, int]
