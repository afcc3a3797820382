"""Waveforms of the few frames that matter, since a whole verification would fill gigabytes.

A simulation is repeatable. The first run finds the failure, and a second run records only the
clocks that lead up to it.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ldpcforge.design.support.progress import Progress, Status
from ldpcforge.sim.bench.protocol.effort import Effort
from ldpcforge.sim.bench.protocol.outcomes import Failure
from ldpcforge.sim.bench.simulators.messages import CLOCK_NS, Burst
from ldpcforge.sim.bench.simulators.session import WAVES, SimulationDiedError, open_session
from ldpcforge.sim.bench.simulators.sources import Sources

# After a pass, the waveforms show the first frames of one of these scenarios.
_TYPICAL = ("full speed", "replay")
_CLOCKS_AFTER = 16


class Recorder:
    """Keeps the bursts of a run, to play them again."""

    def __init__(self, effort: Effort) -> None:
        self._effort = effort
        self._played: list[tuple[str, Burst]] = []

    def add(self, scenario: str, burst: Burst) -> None:
        self._played.append((scenario, burst))

    def record(
        self, sources: Sources, failure: Failure | None, work: Path, seed: int, progress: Progress
    ) -> Path | None:
        """Write the clocks that lead up to `failure`, or without one a few typical frames."""
        # Enough for a frame to go in, wait for another, and come out or be missed.
        span = self._effort.workload.patience + 2 * self._effort.workload.transfer_clocks
        if failure is None:
            bursts, clocks = self._sample(), range(span)
        else:
            moment = failure.time_ns // CLOCK_NS
            # If the simulator stopped, `moment` is only its last report before that.
            after = span if failure.kind == "stopped" else _CLOCKS_AFTER
            bursts = [burst for _, burst in self._played]
            clocks = range(max(moment - span, 0), moment + after)
        work.mkdir()
        simulator = self._effort.simulator
        with (
            open_session(
                sources, work, simulator=simulator, seed=seed, waves=clocks, progress=progress
            ) as session,
            suppress(SimulationDiedError),  # It ends itself after the last of `clocks`.
        ):
            for burst in bursts:
                for message in session.play(burst):
                    progress(Status("Recording waveforms", message.clock, clocks.stop))
        return work / WAVES if (work / WAVES).exists() else None

    def _sample(self) -> Sequence[Burst]:
        _, reset = self._played[0]
        burst = next(burst for name, burst in self._played if name in _TYPICAL and burst.frames)
        frames = burst.frames[: 2 * self._effort.workload.cores + 1]
        settings = burst.settings | {"frames": len(frames)}
        return [reset, replace(burst, frames=frames, settings=settings)]
