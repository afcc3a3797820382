"""Sends frames through a simulation, and checks the output against the reference and port rules."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np

from ldpcforge.design.support.progress import Progress
from ldpcforge.sim.bench.protocol import findings
from ldpcforge.sim.bench.protocol.outcomes import Failure
from ldpcforge.sim.bench.protocol.subject import Frame, Run, Subject
from ldpcforge.sim.bench.protocol.waves import Recorder
from ldpcforge.sim.bench.simulators.messages import CLOCK_NS, Anchor, Burst, Ending, Output, Traffic
from ldpcforge.sim.bench.simulators.packing import beats_a_word, to_beats
from ldpcforge.sim.bench.simulators.session import Session, SimulationDiedError, open_session
from ldpcforge.sim.bench.simulators.sources import Sources

_LARGEST_REGISTER = 2**32 - 1


@dataclass
class Played:
    """One run's outcome. `clocks` has the clock of each output frame's last beat.

    `right` has the well-framed frames that came out as they should, by their place in the run.
    """

    clocks: list[int] = field(default_factory=list)
    right: dict[int, Frame] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    total_latency: int = 0


class Scoreboard:
    """Keeps the score of one simulation. Frames are numbered from 0, across all runs.

    `suspects` holds the first frame that failed, after the few that were sent just before it,
    since the state that they left behind may be the cause.
    """

    def __init__(
        self, session: Session, subject: Subject, seed: int, recorder: Recorder | None
    ) -> None:
        self._session, self._subject, self._workload = session, subject, subject.workload
        self._recorder = recorder
        self._rng = np.random.default_rng([seed, 0])
        self._recent: deque[Frame] = deque(maxlen=2 * self._workload.cores)
        self._handed_over = 0
        self._needs_reset = True
        self.alive = True
        self.clock = 0
        self.worst_latency = 0
        self.coverage: Counter[str] = Counter()
        self.suspects: list[Frame] = []

    def play(self, scenario: str, run: Run, waiting: Callable[[int], None]) -> Played:
        """`waiting` is called now and then with the number of frames that have come out."""
        if self._needs_reset:
            self._needs_reset = False
            start = self.play(scenario, Run([], Traffic(reset_after=Anchor.START)), waiting)
            if start.failures:
                return start
        played, frames = Played(), run.frames

        def fail(index: int, finding: findings.Finding) -> None:
            known = index < len(frames)
            if not self.suspects and known:
                self.suspects = [*self._recent, *frames[: index + 1]][
                    -2 * self._workload.cores - 1 :
                ]
            number = self._handed_over + index if known else None
            # A frame's latency is judged after its burst, which may be much later.
            time = (played.clocks[index] if index < len(played.clocks) else self.clock) * CLOCK_NS
            played.failures.append(
                Failure(scenario, finding.kind, finding.text, number, finding.bit, time)
            )

        burst = self._burst(run)
        if self._recorder:
            self._recorder.add(scenario, burst)
        try:
            for message in self._session.play(burst):
                self.clock = message.clock
                if isinstance(message, Output):
                    index = len(played.clocks)
                    played.clocks.append(message.clock)
                    if index >= len(frames):
                        fail(index, findings.UNASKED)
                    elif finding := findings.in_output(self._subject, frames[index], message):
                        fail(index, finding)
                    elif not frames[index].surplus:
                        played.right[index] = frames[index]
                        self.coverage.update(frames[index].kinds)
                elif isinstance(message, Ending):
                    self._count(run, message, played)
                    for index, finding in findings.at_ports(self._subject, message):
                        fail(index, finding)
                waiting(len(played.clocks))
        except SimulationDiedError as error:
            self.alive = False
            fail(len(played.clocks), findings.Finding("stopped", str(error)))
        excused = played.failures or run.traffic.reset_after != Anchor.NEVER
        if len(played.clocks) < len(frames) and not excused:
            fail(len(played.clocks), findings.Finding("protocol", "no output was seen"))
        self._recent.extend(frames)
        self._handed_over += len(frames)
        self._needs_reset = bool(played.failures)
        return played

    def _count(self, run: Run, ending: Ending, played: Played) -> None:
        played.total_latency = ending.total_latency
        self.worst_latency = max(self.worst_latency, ending.worst_latency)
        for event, count in ending.events.items():
            self.coverage[self._subject.renamed_events.get(event, event)] += count
        self.coverage["stated_latency_reached"] += ending.worst_latency == self._subject.max_latency
        if ending.latencies and ending.slowest_frame < len(run.frames):
            slowest = run.frames[ending.slowest_frame]
            self.coverage["latency_at_iteration_limit"] += (
                slowest.iterations == self._workload.max_iterations
            )

    def _burst(self, run: Run) -> Burst:
        settings: dict[str, int] = asdict(run.traffic) | {
            "frames": len(run.frames),
            "seed": int(self._rng.integers(_LARGEST_REGISTER)),
            "patience": self._workload.patience,
            "long_wait": self._workload.long_wait,
        }
        return Burst(
            [self._words(frame) for frame in run.frames],
            {name: min(int(value), _LARGEST_REGISTER) for name, value in settings.items()},
        )

    def _words(self, frame: Frame) -> tuple[list[int], list[int]]:
        """Spare bits and surplus beats are random, since the subject must ignore them."""
        shape = self._subject.module.ports.input
        width, group = shape.width, beats_a_word(shape)
        beats = shape.beats + frame.surplus
        length = beats * width
        filler = self._rng.integers(0, 2, max(length - len(frame.input), 0), np.uint8)
        words = to_beats(np.concatenate([frame.input, filler])[:length], group * width)
        return words, [min(group, beats - first) for first in range(0, beats, group)]


@contextmanager
def open_scoreboard(
    subject: Subject,
    sources: Sources,
    simulator: str,
    work: Path,
    seed: int,
    progress: Progress,
    recorder: Recorder | None = None,
) -> Iterator[Scoreboard]:
    with open_session(
        sources,
        work,
        simulator=simulator,
        seed=seed,
        waves=range(0) if recorder else None,
        progress=progress,
    ) as session:
        yield Scoreboard(session, subject, seed, recorder)
