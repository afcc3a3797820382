"""The folder of a floor: its results as JSON and CSV, and its failing patterns as frames."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from ldpcforge.design.formats.frames import format_frames
from ldpcforge.design.manifest import MANIFEST
from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.design.support.spreadsheet import format_records
from ldpcforge.design.support.storage import PathLike, format_json
from ldpcforge.design.support.store import RunStore
from ldpcforge.sim.channels.bit_errors import crossover_name
from ldpcforge.sim.channels.patterns import from_lists, to_frames
from ldpcforge.sim.floor.patterns.symmetry import Pattern, turns_of
from ldpcforge.sim.floor.results import ErrorFloor, FloorPoint

RESULTS, TABLE, PATTERNS = "floor.json", "floor.csv", "failing_patterns.txt"
PLOT, DRAWING = "error_floor.png", "trapping_sets.png"
_FORMAT = 1
_FRAME_FILE_BITS, _FEWEST_FRAMES, _MOST_FRAMES = 1 << 22, 100, 10_000
_KEYS = tuple(field.name for field in fields(FloorPoint))


class _Earlier(NamedTuple):
    """What a run keeps of the results before it, where it has nothing to put in their place."""

    settings: dict[str, Any]
    points: list[FloorPoint]
    failures: dict[str, int]


class FloorStore:
    """A folder holds the floor of one rule and seed."""

    def __init__(self, files: RunStore, rule: DecoderRule, seed: int) -> None:
        self.files = files
        self._settings = {"matrix": rule.code.digest, "rule": rule.digest, "seed": seed}
        self._earlier = _Earlier(self._settings, [], {})
        if files.is_begun(RESULTS, derived=(TABLE, PATTERNS, PLOT, DRAWING)):
            self._earlier = files.read(RESULTS, _parse, newest=_FORMAT)
        saved = self._earlier.settings
        files.require_same("a floor", [(k, saved[k], ours) for k, ours in self._settings.items()])

    def save(self, floor: ErrorFloor) -> None:
        points = {crossover_name(point.crossover): point for point in self._earlier.points}
        for point in floor.points:
            name = crossover_name(point.crossover)
            if floor.complete or point.fer is not None or name not in points:
                points[name] = point
        records, content = [point.to_json() for point in points.values()], floor.to_json()
        content |= {"points": records, "failures": self._earlier.failures | content["failures"]}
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


def _parse(content: dict[str, Any]) -> _Earlier:
    points = [FloorPoint(**{key: record[key] for key in _KEYS}) for record in content["points"]]
    for point in points:
        rates = (point.fer_low, point.fer, point.fer_high)
        if not 0 <= point.crossover <= 0.5 or (rates != (None,) * 3 and not _rise([0, *rates, 1])):
            raise ValueError(f"the point at crossover {point.crossover} does not add up")
    failures = dict(content["failures"])
    if not all(key.isdigit() and type(n) is int and n >= 0 for key, n in failures.items()):
        raise ValueError("the counts of failures are not whole numbers")
    keys = {"matrix": "code_digest", "rule": "digest", "seed": "seed"}
    return _Earlier({name: content[key] for name, key in keys.items()}, points, failures)


def _rise(values: list[Any]) -> bool:
    return values == sorted(values)
