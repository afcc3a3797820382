"""The search for a threshold table, and its measurement on frames that it has not seen."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from ldpcforge.design.rules.gallager_b.rule import TABLE_FORMAT, DecoderRule
from ldpcforge.design.support.arguments import checked_seed, checked_time_limit
from ldpcforge.design.support.cluster import Workers, open_workers
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.progress import Note, Progress, Status, ignore
from ldpcforge.design.support.storage import PathLike, write_json
from ldpcforge.sim.channels.binary_symmetric import BinarySymmetric
from ldpcforge.sim.floor.results import FloorPoint
from ldpcforge.sim.floor.survey import compile_kernels
from ldpcforge.sim.gallager_b.sliced.steps import steps_of, with_steps
from ldpcforge.sim.rates.chunks import compile_decoder
from ldpcforge.sim.rates.counting import Limits, count
from ldpcforge.sim.rates.points import empty_points, listed
from ldpcforge.sim.rates.results import ErrorRate
from ldpcforge.sim.tuning.floor_search import FloorSearch
from ldpcforge.sim.tuning.search import TableSearch

_SEARCH_SHARE = 0.8
_ENOUGH_ERRORS = 10_000
_NOTABLY_SLOWER = 1.25


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """The best `rule` found, with its error rate and that of the rule that it started from.

    Both rates are counted on the frames that `simulate` uses for the seed. The search uses others.
    Where too few frames fail for that, `tuned_floor` and `start_floor` have estimates.
    """

    rule: DecoderRule
    tuned: ErrorRate
    start: ErrorRate
    tables_tried: int
    tuned_floor: FloorPoint | None = None
    start_floor: FloorPoint | None = None
    kicks_searched: bool = False

    def to_json(self) -> dict[str, Any]:
        """The keys of `tune --json`: the rule's, those of the tuned point, and `start`."""
        tuned, start = (
            point.to_json() | {"floor": estimate and estimate.to_json()}
            for point, estimate in ((self.tuned, self.tuned_floor), (self.start, self.start_floor))
        )
        kicks = {"kicks": self.rule.kick_array().tolist()} if self.kicks_searched else {}
        extras = {"start": start, "tables_tried": self.tables_tried}
        return self.rule.to_json() | kicks | tuned | extras

    def save(self, path: PathLike) -> None:
        """Write a file for `--thresholds`."""
        fields = self.to_json()
        write_json(path, fields, version=TABLE_FORMAT if "kicks" in fields else 1)


def tune(
    rule: DecoderRule,
    *,
    crossover: float | None = None,
    ebn0: float | None = None,
    search_kicks: bool = False,
    time_limit: float = 60,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = ignore,
    note: Note = ignore,
) -> Tuning:
    """Lower the frame error rate of `rule` at one `crossover` or `ebn0` by its thresholds.

    Its kicks change only with `search_kicks`. Where too few frames fail to be simulated, the
    search goes by the estimates of `error_floor`.

    The last fifth of `time_limit` seconds measures the result; compilation is not counted.
    How far the search gets depends on the machine, so the table may differ from run to run.
    """
    if not isinstance(rule, DecoderRule):
        raise InputError("give a decoder rule, as from DecoderRule.for_code(code)")
    time_limit, seed = checked_time_limit(time_limit), checked_seed(seed)
    empty, *others = empty_points(rule.code.name, rule, listed(crossover), listed(ebn0), seed)
    channel = empty.channel
    if others or not isinstance(channel, BinarySymmetric) or not 0 < channel.crossover < 0.5:
        raise InputError("tuning needs one crossover above 0 and below 0.5")
    progress(Status("Preparing the simulator"))
    compile_decoder(rule, channel)
    began = time.monotonic()

    def ticker(task: str) -> Callable[[str], None]:
        return lambda detail: progress(
            Status(task, min(time.monotonic() - began, time_limit), time_limit, detail)
        )

    with open_workers(threads=threads) as workers:
        search = TableSearch(workers, rule, channel, seed, ticker("Tuning"), kicks=search_kicks)
        search.run(time_limit * _SEARCH_SHARE)
        table, tried, had_failures = search.best, search.tried, search.failures_seen >= 100
        seconds, tuned_floor, start_floor = time_limit * (1 - _SEARCH_SHARE) / 2, None, None
        if search.out_of_reach:
            used = time.monotonic() - began
            progress(Status("Preparing the estimator"))
            compile_kernels()
            began, tick = time.monotonic() - used, ticker("Tuning by estimates")
            deep = FloorSearch(workers, rule, channel.crossover, seed, search.changed, tick)
            left = time_limit * _SEARCH_SHARE - used
            table = deep.run([steps_of(rule), table], search.openings(), left)
            tried, had_failures = tried + deep.tried, had_failures or deep.has_measured
            seconds /= 10  # Plain simulation has little to count.
            end = began + time_limit - 2 * seconds
            tuned_floor = start_floor = deep.estimate(table, channel.ebn0, end)
            if with_steps(rule, table) != rule:
                start_floor = deep.estimate(steps_of(rule), channel.ebn0, end)

        best, tick = with_steps(rule, table), ticker("Measuring on new frames")
        tuned = start = _measure(workers, best, empty, Limits(2**62, _ENOUGH_ERRORS), seconds, tick)
        if best != rule:
            limits = Limits(tuned.frames, _ENOUGH_ERRORS)
            start = _measure(workers, rule, empty, limits, 1.2 * seconds, tick)
    if _was_better(start, start_floor, tuned, tuned_floor):
        best, tuned, tuned_floor = rule, start, start_floor
    if not had_failures:
        note("too few frames failed to tune on: choose a noisier channel, or allow more time")
    elif best == rule:
        note("no table did better than the one that the search started from, which is kept")
    if tuned.mean_iterations > _NOTABLY_SLOWER * start.mean_iterations:
        note(
            f"the tuned table takes {tuned.mean_iterations:.2f} iterations on average instead of "
            f"{start.mean_iterations:.2f}, which lowers a decoder's throughput"
        )
    return Tuning(
        rule=best,
        tuned=tuned,
        start=start,
        tables_tried=tried,
        tuned_floor=tuned_floor,
        start_floor=start_floor,
        kicks_searched=search_kicks,
    )


def _was_better(
    start: ErrorRate,
    start_floor: FloorPoint | None,
    tuned: ErrorRate,
    tuned_floor: FloorPoint | None,
) -> bool:
    """Whether the final measurements favour the start. Clear counts overrule estimates."""
    if start_floor and tuned_floor and start_floor.fer and tuned_floor.fer:
        return start_floor.fer < tuned_floor.fer or start.fer_high < tuned.fer_low
    return start.fer < tuned.fer and start.frames >= tuned.frames / 2


def _measure(
    workers: Workers,
    rule: DecoderRule,
    point: ErrorRate,
    limits: Limits,
    seconds: float,
    tick: Callable[[str], None],
) -> ErrorRate:
    end = time.monotonic() + seconds
    with closing(count(workers, rule, point, limits)) as steps:
        for point in steps:
            tick(f"{point.frame_errors:,} errors in {point.frames:,} frames")
            if point.frames and time.monotonic() > end:
                break
    return point
