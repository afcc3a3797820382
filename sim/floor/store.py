"""The folder of a floor: its results as JSON and CSV, and its failing patterns as frames."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from ldpcforge.design.formats.frames import format_frames
from ldpcforge.design.manifest import MANIFEST
from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.design.support.arguments import whole
from ldpcforge.design.support.spreadsheet import format_records
from ldpcforge.design.support.storage import PathLike, format_json
from ldpcforge.design.support.store import RunStore
from ldpcforge.sim.channels.bit_errors import crossover_name
from ldpcforge.sim.channels.patterns import from_lists, to_frames
from ldpcforge.sim.floor.patterns.symmetry import Pattern, distinct, turns_of
from ldpcforge.sim.floor.results import MOST_PATTERNS, TRUSTS, ErrorFloor, FloorPoint

RESULTS, TABLE, PATTERNS = "floor.json", "floor.csv", "failing_patterns.txt"
PLOT, DRAWING = "error_floor.png", "trapping_sets.png"
_FORMAT = 1
_FRAME_FILE_BITS, _FEWEST_FRAMES, _MOST_FRAMES = 1 << 22, 100, 10_000
_KEYS = tuple(field.name for field in fields(FloorPoint))


class _Saved(NamedTuple):
    """A point, and the work of the run that gave it, which is 0 if that was cut short."""

    point: FloorPoint
    work: float


class _Earlier(NamedTuple):
    """What a run keeps of the results before it, where it has nothing better."""

    settings: dict[str, Any]
    points: dict[str, _Saved]
    failures: dict[int, int]
    patterns: list[Pattern]
    trapping_sets: dict[tuple[int, int], int]
    sets_counted: dict[int, int]


class FloorStore:
    """A folder holds the floor of one rule and seed."""

    def __init__(self, files: RunStore, rule: DecoderRule, seed: int) -> None:
        self.files = files
        self._settings = {"matrix": rule.code.digest, "rule": rule.digest, "seed": seed}
        self._earlier = _Earlier(self._settings, {}, {}, [], {}, {})
        if files.is_begun(RESULTS, derived=(TABLE, PATTERNS, PLOT, DRAWING)):
            self._earlier = files.read(RESULTS, _parse, newest=_FORMAT)
        saved = self._earlier.settings
        files.require_same("a floor", [(k, saved[k], ours) for k, ours in self._settings.items()])

    def save(self, floor: ErrorFloor, work: float) -> None:
        earlier, points = self._earlier, dict(self._earlier.points)
        for point in floor.points:
            name, new = crossover_name(point.crossover), _Saved(point, work * floor.complete)
            points[name] = max(new, points.get(name, new), key=_strength)
        patterns = distinct([*earlier.patterns, *floor.patterns], floor.rule.code.lift)
        census = earlier if len(earlier.sets_counted) > len(floor.sets_counted) else floor
        floor = replace(
            floor,
            failures={**earlier.failures, **floor.failures},
            patterns=tuple(map(tuple, patterns[:MOST_PATTERNS])),
            trapping_sets=census.trapping_sets,
            sets_counted=census.sets_counted,
        )
        records = [saved.point.to_json() | {"work": saved.work} for saved in points.values()]
        content = floor.to_json() | {"points": records}
        content |= {"code_digest": self._settings["matrix"], "digest": self._settings["rule"]}
        content |= floor.rule.to_json() | {"patterns": floor.patterns}
        frames = to_frames(from_lists(_to_write(floor)), floor.rule.code.n)
        files: dict[str, str | bytes] = {
            RESULTS: format_json(content, version=_FORMAT),
            TABLE: format_records(_KEYS, records),
            PATTERNS: format_frames(frames),
        }
        self.files.write(files, to_come=[PLOT, DRAWING])


@contextmanager
def open_store(folder: PathLike, rule: DecoderRule, seed: int) -> Iterator[FloorStore]:
    """The folder, which no other floor may change until the block ends."""
    files = RunStore(folder, "floor", listed=(Path(folder) / MANIFEST).exists())
    with files.exclusive("floor"):
        yield FloorStore(files, rule, seed)


def _to_write(floor: ErrorFloor) -> list[Sequence[int]]:
    """The lightest patterns. A weight has all their turns if those fit, and else one of each."""
    code, chosen = floor.rule.code, list[Sequence[int]]()
    most = min(max(_FRAME_FILE_BITS // code.n, _FEWEST_FRAMES), _MOST_FRAMES)
    for _, each in groupby(floor.patterns, key=len):
        group: list[Pattern] = [list(pattern) for pattern in each]
        if len(chosen) + len(group) * code.lift <= most:
            group = [turn for pattern in group for turn in turns_of(pattern, code.lift)]
        chosen += group
    return chosen[:most]


def _strength(saved: _Saved) -> tuple[bool, float, bool]:
    """More work wins even with less trust, since it may have found what the other missed."""
    return saved.point.trust == "exact", saved.work, saved.point.fer is not None


def _parse(content: dict[str, Any]) -> _Earlier:
    points = [_saved(record) for record in content["points"]]
    failures = {int(weight): _count(count) for weight, count in content["failures"].items()}
    if sorted(failures) != list(range(1, len(failures) + 1)):
        raise ValueError("the counts of failures skip a weight")
    patterns = [list(map(_count, pattern)) for pattern in content["patterns"]]
    if any(len({*each}) < len(each) or max(each) >= content["n"] for each in patterns):
        raise ValueError("a pattern does not fit the code")
    classes = {key: _count(count) for key, count in content["trapping_sets"].items()}
    keys = {"matrix": "code_digest", "rule": "digest", "seed": "seed"}
    return _Earlier(
        {name: content[key] for name, key in keys.items()},
        {crossover_name(saved.point.crossover): saved for saved in points},
        failures,
        patterns,
        {_set_class(key): count for key, count in classes.items()},
        {int(size): _count(odd) for size, odd in content["sets_counted"].items()},
    )


def _saved(record: dict[str, Any]) -> _Saved:
    point = FloorPoint(**{key: record[key] for key in _KEYS})
    low, fer, high = rates = record["fer_low"], record["fer"], record["fer_high"]
    if not (
        0 <= point.crossover <= 0.5
        and math.isfinite(point.ebn0 or 0)
        and (rates == (None,) * 3 or 0 <= low <= fer <= high <= 1)
        and 0 <= record["work"] < math.inf
        and point.trust in TRUSTS
        and type(point.method) is type(point.remark) is str
    ):
        raise ValueError(f"the point at crossover {point.crossover} does not add up")
    return _Saved(point, record["work"])


def _set_class(key: str) -> tuple[int, int]:
    a, b = key.split(",")
    return int(a), int(b)


def _count(value: object) -> int:
    return whole("a count", value, 0)
