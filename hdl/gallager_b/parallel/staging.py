"""Assigns layers to clocks, and groups the nodes that are computed as one bit vector.

A *stage* is a set of layers that share no variable, so that they can run side by side. A *step*
is a run of stages, chained without a register between them, that takes one clock.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, log2
from typing import NamedTuple

from ldpcforge.design.rules.gallager_b.rule import DecoderRule

# The stopping test is about this many four-input LUTs deep, so a shallower step would cost
# clocks and gain little clock rate.
LEVELS_PER_CLOCK = 12
# Simulators are quickest on vectors that are wide, but not joined from very many pieces.
_BITS_PER_VECTOR = 2048
_BLOCKS_PER_VECTOR = 128


class Circulant(NamedTuple):
    stage: int
    row: int
    column: int
    shift: int


@dataclass(frozen=True)
class Group:
    """Block rows, or block columns, whose edges lie in the same stages.

    `slots[k]` holds the k-th circulant of each member, and `stages[k]` is their stage.
    """

    members: tuple[int, ...]
    stages: tuple[int, ...]
    slots: tuple[tuple[Circulant, ...], ...]

    @property
    def degree(self) -> int:
        return len(self.slots)


@dataclass(frozen=True)
class Staging:
    """The groups of block columns and block rows, and the step in which each stage runs.

    `rows` leaves out empty block rows, which every word satisfies.
    """

    columns: tuple[Group, ...]
    rows: tuple[Group, ...]
    step_of_stage: tuple[int, ...]

    @property
    def steps(self) -> int:
        """Clocks in an iteration."""
        return max(self.step_of_stage, default=0) + 1

    def steps_of(self, group: Group) -> tuple[int, ...]:
        """The step of each of the group's slots."""
        return tuple(self.step_of_stage[stage] for stage in group.stages)


def make_staging(rule: DecoderRule, levels_per_clock: int = LEVELS_PER_CLOCK) -> Staging:
    code = rule.code
    circulants = sorted(staged_circulants(rule))
    of_row: dict[int, list[Circulant]] = defaultdict(list)
    of_column: dict[int, list[Circulant]] = {column: [] for column in range(code.block_columns)}
    for circulant in circulants:
        of_row[circulant.row].append(circulant)
        of_column[circulant.column].append(circulant)

    levels: dict[int, int] = defaultdict(int)
    for stage, row, column, _ in circulants:
        depth = _vote_levels(len(of_column[column])) + _parity_levels(len(of_row[row]))
        levels[stage] = max(levels[stage], depth)
    return Staging(
        tuple(_groups(of_column, code.lift)),
        tuple(_groups(of_row, code.lift)),
        tuple(_steps(list(levels.values()), levels_per_clock)),
    )


def staged_circulants(rule: DecoderRule) -> Iterator[Circulant]:
    """Give each circulant its stage: the first after all earlier layers that share a column."""
    of_row = defaultdict(list)
    for row, column, shift in rule.code.circulants.tolist():
        of_row[row].append((row, column, shift))
    free_from = [0] * rule.code.block_columns
    for layer in rule.layers:
        entries = [entry for row in layer for entry in of_row[row]]
        stage = max((free_from[column] for _, column, _ in entries), default=0)
        for row, column, shift in entries:
            free_from[column] = stage + 1
            yield Circulant(stage, row, column, shift)


def _vote_levels(degree: int) -> int:
    """A vote's depth in LUTs. Three flags and the threshold fit one LUT; more need adders."""
    return 1 if degree <= 4 else ceil(1.5 * log2(degree)) - 1


def _parity_levels(degree: int) -> int:
    """A check's depth in LUTs. The last joins two half sums, the received parity and a flip."""
    return 1 + ceil(log2(ceil(degree / 2)) / 2)


def _steps(stage_levels: Sequence[int], levels_per_clock: int) -> Iterator[int]:
    step, used = 0, 0
    for levels in stage_levels:
        if used and used + levels > levels_per_clock:
            step, used = step + 1, 0
        used += levels
        yield step


def _groups(circulants_of: dict[int, list[Circulant]], lift: int) -> Iterator[Group]:
    alike = defaultdict(list)
    for member, circulants in circulants_of.items():
        alike[tuple(circulant.stage for circulant in circulants)].append(member)
    size = max(1, min(_BLOCKS_PER_VECTOR, _BITS_PER_VECTOR // lift))
    for stages, everyone in alike.items():
        for start in range(0, len(everyone), size):
            members = tuple(everyone[start : start + size])
            slots = zip(*(circulants_of[member] for member in members), strict=True)
            yield Group(members, stages, tuple(slots))
