"""A sweep from end to end: plan the points, measure them, add error rates, write the results."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ldpcforge.design.architectures import ARCHITECTURES, find_architecture
from ldpcforge.design.code import QCCode
from ldpcforge.design.rules.gallager_b.kicks import spell_kicks
from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.design.support.arguments import checked_time_limit, frame_count
from ldpcforge.design.support.cluster import open_workers
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.ledger import claim, write_results
from ldpcforge.design.support.progress import Note, Progress, ignore
from ldpcforge.design.support.storage import PathLike
from ldpcforge.fpga.flow.devices import find_device
from ldpcforge.fpga.flow.placers import AUTO, Placements
from ldpcforge.fpga.flow.tools import DEFAULT_TIME_LIMIT
from ldpcforge.fpga.measure import Cost, check_simulation
from ldpcforge.fpga.sweep.candidates import Candidate, plan_sweep
from ldpcforge.fpga.sweep.points import DesignPoint, Exploration, mark_pareto
from ldpcforge.fpga.sweep.runner import Runner
from ldpcforge.fpga.sweep.store import PointStore
from ldpcforge.fpga.sweep.worker import Settings
from ldpcforge.sim.channels.binary_symmetric import checked_crossover

JSON, CSV = "explore.json", "explore.csv"
_ENOUGH_ERRORS = 100
_RATE_KEYS = ("fer", "fer_low", "fer_high", "fer_frames")


def explore(
    codes: QCCode | Sequence[QCCode],
    folder: PathLike,
    *,
    architectures: Sequence[str] = tuple(ARCHITECTURES),
    lanes: Sequence[int] | None = None,
    cores: Sequence[int] | None = None,
    width: int | None = None,
    overlap: bool | None = None,
    layers: str | None = None,
    thresholds: PathLike | Mapping[int, Sequence[int]] = "auto",
    iterations: int = 20,
    kicks: str | Sequence[int] | None = None,
    device: str = "ecp5-85k",
    crossover: float = 0.01,
    frames: int = 1_000_000,
    synth_only: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 1,
    seeds: int = 1,
    placer: str = AUTO,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress = ignore,
    note: Note = ignore,
) -> Exploration:
    """Cost each code's decoders as `cost` does, and write `explore.json` and `explore.csv`.

    By default the lanes are a spread from 1 to the lift, the most lanes also come with 2 and 4
    cores, and `layers` is each architecture's own. Given `cores`, every decoder comes with each.
    The parallel architecture comes fully parallel, and folded to the `lanes` or to two of its own.
    With `overlap`, every serial decoder comes with and without it. By default only the widest
    does, and only if no `lanes` are given.
    `time_limit` is for each point, with all its `seeds`. An error rate at `crossover` takes 100
    frame errors or `frames` frames, whichever come first; 0 leaves it out.

    A point that is skipped, does not fit or fails is listed with its `cost.problem`. Finished
    points are kept in `folder`, so a second call goes on where the first stopped.
    """
    target = find_device(device)
    crossover = checked_crossover(crossover)
    placements = Placements.checked(placer, seed, seeds)
    time_limit, frames = checked_time_limit(time_limit), frame_count("--frames", frames, 0)

    def make_rule(code: QCCode, arch: str) -> DecoderRule:
        rule = DecoderRule.for_code(
            code,
            layers=layers or find_architecture(arch).default_layers,
            thresholds=thresholds,
            iterations=iterations,
            kicks=kicks,
        )
        if isinstance(kicks, str) and kicks == "auto":
            note(f"--kicks auto is {spell_kicks(rule.kicks)} for {code.name}, {arch}")
        return rule

    candidates = plan_sweep(
        _distinct(codes), make_rule, architectures, lanes, cores, width, note, overlap
    )
    synth_only = synth_only or target.capacity is None
    settings = Settings(target.name, crossover, synth_only, time_limit, **asdict(placements))
    store = PointStore(folder, settings)
    if scheduler is None:
        check_simulation()
    with open_workers(scheduler, threads) as workers:
        claim(folder, (JSON, CSV))
        costs = Runner(candidates, store, note).run(workers, progress)

    measured = dict.fromkeys(one.rule for one in candidates if costs[one].luts is not None)
    where = {"threads": threads, "scheduler": scheduler, "progress": progress}
    rates = {rule: _error_rate(rule, frames, store, where) for rule in measured if frames}
    points = [_point(one, costs[one], rates.get(one.rule, {})) for one in candidates]
    result = Exploration(mark_pareto(points))
    text = json.dumps({"format": 1, **result.to_json()}, indent=1) + "\n"
    write_results(folder, {JSON: text, CSV: result.to_csv()})
    return result


def _distinct(codes: QCCode | Sequence[QCCode]) -> list[QCCode]:
    distinct = list(dict.fromkeys([codes] if isinstance(codes, QCCode) else codes))
    names = [code.name for code in distinct]
    if not names:
        raise InputError("a sweep needs at least one code")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two different codes are named {repeated[0]!r}: give each its own name")
    return distinct


def _error_rate(
    rule: DecoderRule, frames: int, store: PointStore, where: Mapping[str, Any]
) -> dict[str, Any]:
    from ldpcforge.sim import simulate

    crossover, seed = store.settings.crossover, store.settings.seed
    inputs = ("error rate", rule.digest, crossover, frames, seed)
    if stored := store.recall(inputs, _restore_rate):
        return stored
    (found,) = simulate(
        rule, crossover=crossover, frames=frames, errors=_ENOUGH_ERRORS, seed=seed, **where
    )
    values = (found.fer, found.fer_low, found.fer_high, found.frames)
    rate = dict(zip(_RATE_KEYS, values, strict=True))
    store.remember(inputs, rate)
    return rate


def _restore_rate(stored: Mapping[str, Any]) -> dict[str, Any] | None:
    rate = {key: stored[key] for key in _RATE_KEYS}
    return rate if all(isinstance(value, int | float) for value in rate.values()) else None


def _point(candidate: Candidate, cost: Cost, rate: Mapping[str, Any]) -> DesignPoint:
    hardware = candidate.hardware
    assert hardware.lanes and hardware.width
    name = candidate.rule.code.name
    size = hardware.lanes, hardware.cores, hardware.width
    return DesignPoint(
        name, hardware.arch, *size, cost, folded=candidate.folded, overlap=hardware.overlap, **rate
    )
