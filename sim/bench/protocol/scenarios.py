"""The scenarios that every subject goes through: long stalls, wrong framing and resets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle

from ldpcforge.design.ports import Ports
from ldpcforge.sim.bench.protocol.effort import Effort
from ldpcforge.sim.bench.protocol.subject import FULL_SPEED, Frame, Run, ScenarioTable, Stimulus
from ldpcforge.sim.bench.simulators.messages import Anchor, Traffic

# Gaps in the input and back-pressure on the output, alone and together, short and long.
UNEVEN = (
    Traffic(gap_chance=100, stall_chance=100),
    Traffic(stall_chance=200, steadiness=15),
    Traffic(gap_chance=200, steadiness=15),
    Traffic(gap_chance=40, ready_after_valid=True),
    Traffic(gap_chance=128, stall_chance=128, steadiness=255),
    Traffic(stall_chance=220),
)


class PortScenarios:
    """Takes its frames from a subject's stimulus. A subject that simulates faster gets more."""

    def __init__(self, ports: Ports, stimulus: Stimulus, effort: Effort) -> None:
        self._stimulus, self._effort, self._load = stimulus, effort, effort.workload
        self._beats_in, self._beats_out = ports.input.beats, ports.output.beats

    def scenarios(self) -> ScenarioTable:
        return {
            "long stalls": self._long_stalls,
            "early and late tlast": self._framing,
            "resets": self._resets,
        }

    def _long_stalls(self) -> Iterator[Run]:
        quick, overfill = self._stimulus.quick, self._load.overfill
        wait = self._load.long_wait + 2
        gap = Traffic(gap_beat=self._within(1, self._beats_in - 1), gap_clocks=wait)
        yield Run(quick(2), gap)
        places = [0, self._beats_out - 1, self._within(1, self._beats_out)]
        for beat in list(dict.fromkeys(places))[: self._repeats(overfill, 3)]:
            frames = quick(overfill)
            yield Run(frames, Traffic(stall_beat=beat, stall_clocks=wait + self._filling(frames)))
        yield Run(quick(2), Traffic(ready_after_valid=True))
        yield from self._waiting_slow_frames()

    def _waiting_slow_frames(self) -> Iterator[Run]:
        """Stall the output on slow frames, to catch a core that keeps working while it waits.

        A decoder's slow frames have failed, so one more iteration would change their bits.
        """
        limit = self._load.max_iterations
        count = self._effort.frames(2, limit, 1, self._load.overfill)
        for turn in range(self._effort.frames(2 / count, limit, 1, 8)):
            frames = self._stimulus.slow(count)
            # The bits may swing with a short period, so the wait varies.
            yield Run(frames, Traffic(stall_beat=0, stall_clocks=self._filling(frames) + turn))

    def _framing(self) -> Iterator[Run]:
        beats = self._beats_in
        paces = cycle((FULL_SPEED, *UNEVEN))
        for turn in range(self._repeats(8, 7)):
            if turn == 0:
                surpluses = [-1, 0, 1, 0, 1 - beats, beats, 0]
            else:
                surpluses = [self._within(1 - beats, beats + 2) * (at % 3 < 2) for at in range(9)]
            frames = self._stimulus.quick(len(surpluses))
            pairs = zip(frames, surpluses, strict=True)
            yield Run([replace(f, surplus=max(s, 1 - beats)) for f, s in pairs], next(paces))

    def _resets(self) -> Iterator[Run]:
        for turn in range(self._repeats(self._load.overfill + 30, 8)):
            for run in self._interrupted(turn):
                clocks = 3 if turn % 4 == 3 else 1
                yield Run(run.frames, replace(run.traffic, reset_clocks=clocks))
                # Every core gets a frame, so that none can hide what it kept.
                yield Run(self._stimulus.quick(self._load.cores))

    def _interrupted(self, turn: int) -> Iterator[Run]:
        """A reset while idle, receiving, padding a short frame, working, sending and backed up."""

        def reset(anchor: Anchor, latest: int, earliest: int = 0, **pace: int) -> Traffic:
            delay = self._within(earliest, latest)
            return replace(Traffic(reset_after=anchor, reset_delay=delay), **pace)  # type: ignore[arg-type]

        quick, beats = self._stimulus.quick, self._beats_in
        yield Run([], reset(Anchor.START, 3))
        # Part of a frame, or all of a frame but its late tlast, and then silence.
        taken = beats if turn % 2 else self._within(1, beats - 1)
        moment = 2 * self._load.transfer_clocks + 4
        silence = reset(Anchor.START, moment, taken + 1, gap_beat=taken, gap_clocks=moment)
        yield Run([replace(quick(1)[0], surplus=2)], silence)
        yield Run([replace(quick(1)[0], surplus=1 - beats)], reset(Anchor.INPUT, beats // 2))
        latest = self._load.clocks(2 if turn % 2 == 0 else self._load.max_iterations) - 2
        yield Run(self._stimulus.slow(1), reset(Anchor.INPUT, latest))
        stalls = 128 * (turn % 2)
        yield Run(quick(2), reset(Anchor.OUTPUT, self._beats_out - 2, stall_chance=stalls))
        frames = quick(self._load.overfill)
        full = self._filling(frames)
        yield Run(frames, reset(Anchor.OUTPUT, full, full // 2, stall_clocks=full + 4))

    def _filling(self, frames: Sequence[Frame]) -> int:
        """About the clocks until a subject whose output is stalled can take no more."""
        load = self._load
        clocks = [load.clocks(frame.iterations) for frame in frames]
        working = sum(clocks) // (load.cores * load.at_once)
        if load.at_once > 1:  # Company makes no frame quicker.
            working += max(clocks)
        return working + len(frames) * load.transfer_clocks

    def _repeats(self, frames: int, most: int) -> int:
        return self._effort.frames(2 / frames, 3, 1, most)

    def _within(self, low: int, high: int) -> int:
        return int(self._stimulus.rng.integers(low, max(low, high), endpoint=True))
