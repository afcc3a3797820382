"""When each part of the folded core works on a frame, in clocks from the frame's passing the gate.

A block of `lift` bits travels as `words` words of `lanes` bits, in as many clocks: a *slot*. Each
time here is that of a block's first word. A block is *in order* `s` if its bit `i` belongs to
variable `(i + s) % lift`, which is how the checks of a circulant with shift `s` want it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.hdl.gallager_b.parallel.staging import Circulant, staged_circulants

# The inputs that a tree of gates joins between two registers: two levels of four-input LUTs.
FAN_IN = 16
# From the verdict to the gate: one clock to offer the slot, and one to fill it.
GATE_CLOCKS = 2
# Above this degree a count of flags takes adders, and so a clock of its own.
_DEGREE_IN_ONE_LUT = 4

Row = tuple[Circulant, ...]


@dataclass(frozen=True)
class StageTimes:
    """The times at which a stage's values stand in their registers.

    The variables vote at `state`, which gives `messages`. The checks have these at `checks`, and
    give `parities`, which are back with the variables at `answers`.
    """

    state: int
    messages: int
    checks: int
    parities: int
    answers: int


@dataclass(frozen=True)
class Visit:
    """A block column's turn in one stage. `ranks` are the column's edges that it updates."""

    times: StageTimes
    order: int
    ranks: tuple[int, ...]

    def needs(self, degree: int) -> list[int]:
        """The flags that its votes read. A lone edge has no use for its own."""
        return [rank for rank in range(degree) if (rank,) != self.ranks]


@dataclass(frozen=True)
class ColumnPlan:
    """A block column's edges by their rank for kicks, its visits, and the time of its decisions."""

    edges: tuple[Circulant, ...]
    visits: tuple[Visit, ...]
    decided: int


@dataclass(frozen=True)
class Timetable:
    """One iteration, which is one round of `slots` slots.

    `rows` has each stage's block rows, without the empty ones. The stopping test has all decisions
    at `test`, and takes `test_clocks` for their parities and `any_clocks` to find a set one.
    """

    lanes: int
    words: int
    slots: int
    stages: tuple[StageTimes, ...]
    rows: tuple[tuple[Row, ...], ...]
    columns: tuple[ColumnPlan, ...]
    count_clocks: int
    test: int
    test_clocks: int
    any_clocks: int

    @property
    def round(self) -> int:
        return self.slots * self.words

    @property
    def verdict(self) -> int:
        """The one clock in which the result of the stopping test is known."""
        return self.test + self.test_clocks + self.any_clocks + self.words


def tree_clocks(inputs: int) -> int:
    """The registers on each path through a tree that joins so many inputs."""
    return 1 if inputs <= FAN_IN else 1 + tree_clocks(-(-inputs // FAN_IN))


def make_timetable(rule: DecoderRule, lanes: int) -> Timetable:
    code = rule.code
    words = code.lift // lanes
    circulants = sorted(staged_circulants(rule))
    rows = tuple(
        tuple(tuple(row) for _, row in groupby(stage, lambda each: each.row))
        for _, stage in groupby(circulants, lambda each: each.stage)
    )
    edges_of: list[list[Circulant]] = [[] for _ in range(code.block_columns)]
    for circulant in circulants:
        edges_of[circulant.column].append(circulant)

    # A link may have to give first the word that it got last, and its RAM takes two clocks.
    link = words + 1
    count_clocks = int(code.column_degrees.max() > _DEGREE_IN_ONE_LUT)
    decide = count_clocks + 1
    test_clocks = tree_clocks(max(len(row) for stage in rows for row in stage))
    any_clocks = tree_clocks(sum(map(len, rows)) * lanes)
    closing = decide + link + test_clocks + any_clocks + words + GATE_CLOCKS

    *_, last = _stage_times(rows, link, count_clocks, spare=0)
    slots = -(-(last.answers + closing) // words)
    spare = slots * words - last.answers - closing
    stages = tuple(_stage_times(rows, link, count_clocks, spare))
    columns = tuple(_column(edges, stages, decide) for edges in edges_of)
    test = slots * words - closing + decide + link
    return Timetable(
        lanes, words, slots, stages, rows, columns, count_clocks, test, test_clocks, any_clocks
    )


def _stage_times(
    rows: Sequence[Sequence[Row]], link: int, count_clocks: int, spare: int
) -> Iterator[StageTimes]:
    """`spare` clocks are shared among the links between stages, whose RAMs have room for them."""
    state = 1  # After the gate's register.
    for index, stage in enumerate(rows):
        columns = [circulant.column for row in stage for circulant in row]
        # A visit is in the order of one edge only. Any others need links to and from their checks.
        detour = link if len(set(columns)) < len(columns) else 0
        messages = state + count_clocks + 1
        parities = messages + detour + tree_clocks(max(map(len, stage)))
        yield StageTimes(state, messages, messages + detour, parities, parities + detour)
        state = parities + detour + link + (spare + index) // max(len(rows) - 1, 1)


def _column(edges: Sequence[Circulant], stages: Sequence[StageTimes], decide: int) -> ColumnPlan:
    visits = []
    for stage, group in groupby(range(len(edges)), lambda rank: edges[rank].stage):
        ranks = tuple(group)
        visits.append(Visit(stages[stage], edges[ranks[0]].shift, ranks))
    # A column without edges still has to keep its received bits.
    visits = visits or [Visit(stages[0], 0, ())]
    return ColumnPlan(tuple(edges), tuple(visits), visits[-1].times.answers + decide)
