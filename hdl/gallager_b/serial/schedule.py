"""When each circulant is read and written, worked out in plain Python.

Time is counted in slots of one circulant each. A row's circulants are read in consecutive slots.
Its writes take consecutive slots too, from that of its last read, beside the next row's reads.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import groupby

from ldpcforge.design.rules.gallager_b.rule import DecoderRule

# Rows that are weighed for each place: more only slows the scheduling of large matrices.
_CANDIDATES = 48


@dataclass(frozen=True)
class Edge:
    """A circulant, which is one edge of the base matrix. A block with several shifts has several.

    The circulants of a block column are numbered 0, 1, ... in the order of their layers. That
    number is the `seat`, and says which RAM holds the flags. The seats below `fresh` belong to
    earlier layers, so a read of this circulant must see their flags of the current iteration.
    """

    index: int
    row: int
    column: int
    seat: int
    fresh: int


@dataclass(frozen=True)
class Read:
    """The read of a circulant, and whether it is the first or the last of its block row."""

    edge: Edge
    first: bool
    last: bool


@dataclass(frozen=True)
class Schedule:
    """The reads and writes by slot: one iteration, then from `check_start` the syndrome check."""

    reads: dict[int, Read]
    writes: dict[int, Edge]
    check_start: int


def make_schedule(rule: DecoderRule, hazard: int, *, checks: bool = True) -> Schedule:
    """Schedule for a pipeline in which a flag written in slot `s` is readable at `s + hazard`.

    Without `checks`, no read follows the iteration's.
    """
    return _Scheduler(rule, hazard).run(checks)


def revisits_columns(rule: DecoderRule) -> bool:
    """Whether some layer has several circulants in one block column."""
    layer_of = {row: layer for layer, rows in enumerate(rule.layers) for row in rows}
    visits = [(layer_of[row], column) for row, column, _ in rule.code.circulants.tolist()]
    return len(set(visits)) < len(visits)


class _Scheduler:
    """A list scheduler, which places one block row at a time.

    Rows that share no column may change places without changing any result, so the row that can
    start soonest goes next. Within a row, the circulant whose inputs are written latest is read
    last. A write gets its slot only when a read needs it, so the urgent writes come first.
    """

    def __init__(self, rule: DecoderRule, hazard: int) -> None:
        self.hazard = hazard
        self.rows: dict[int, list[Edge]] = {}
        self.columns: dict[int, list[Edge]] = {}
        circulants = rule.code.circulants.tolist()
        layer_of = {row: layer for layer, rows in enumerate(rule.layers) for row in rows}
        in_order = sorted(range(len(circulants)), key=lambda i: layer_of[circulants[i][0]])
        for _, layer in groupby(in_order, key=lambda i: layer_of[circulants[i][0]]):
            fresh: dict[int, int] = {}
            for index in layer:
                row, column, _ = circulants[index]
                seats = self.columns.setdefault(column, [])
                edge = Edge(index, row, column, len(seats), fresh.setdefault(column, len(seats)))
                seats.append(edge)
                self.rows.setdefault(row, []).append(edge)

        self.reads: dict[int, Read] = {}
        self.write_slot: dict[Edge, int] = {}
        self.next_write_slot: dict[int, int] = {}
        self.next_read_slot = 0
        self.parity_free_slot = 0

    def run(self, checks: bool) -> Schedule:
        self._place_iteration()
        iteration_end = self.next_read_slot
        if checks:
            self._place_check()
        else:
            self._place_last_writes()
        return Schedule(
            self.reads,
            {slot: edge for edge, slot in self.write_slot.items()},
            min((slot for slot in self.reads if slot >= iteration_end), default=iteration_end),
        )

    def _place_iteration(self) -> None:
        position = {row: place for place, row in enumerate(self.rows)}
        followers: dict[int, list[int]] = {row: [] for row in self.rows}
        waits: Counter[int] = Counter()
        for row, edges in self.rows.items():
            for earlier in {o.row for edge in edges for o in self._inputs(edge, checking=False)}:
                followers[earlier].append(row)
                waits[row] += 1
        ready = [row for row in self.rows if not waits[row]]
        while ready:
            row = min(ready[:_CANDIDATES], key=lambda row: self._plan(row, checking=False)[0])
            self._place(row, checking=False)
            ready.remove(row)
            waits.subtract(followers[row])
            ready += [follower for follower in followers[row] if not waits[follower]]
            ready.sort(key=position.__getitem__)

    def _place_check(self) -> None:
        """Place the syndrome check. Rows with unread columns go first, to find an error soonest."""
        seen: set[int] = set()

        def cost(row: int) -> tuple[int, float]:
            edges = self.rows[row]
            repeats = sum(edge.column in seen for edge in edges)
            return self._plan(row, checking=True)[0], repeats / len(edges)

        waiting = list(self.rows)
        while waiting:
            row = min(waiting[:_CANDIDATES], key=cost)
            self._place(row, checking=True)
            waiting.remove(row)
            seen.update(edge.column for edge in self.rows[row])

    def _place_last_writes(self) -> None:
        """Place the writes that no read has needed, in the order of the next iteration's reads."""
        for column in dict.fromkeys(read.edge.column for read in self.reads.values()):
            for edge in self.columns[column]:
                if edge not in self.write_slot:
                    self.write_slot[edge] = self.next_write_slot[edge.row]
                    self.next_write_slot[edge.row] += 1

    def _inputs(self, edge: Edge, *, checking: bool) -> list[Edge]:
        """The circulants whose new flags a read of `edge` needs."""
        seats = self.columns[edge.column]
        return seats if checking else seats[: edge.fresh]

    def _plan(self, row: int, *, checking: bool) -> tuple[int, list[Edge], dict[Edge, int]]:
        """The row's earliest start, its order of reads, and the write slots that this fixes."""
        claimed: Counter[int] = Counter()
        writes: dict[Edge, int] = {}
        readable: dict[Edge, int] = {}
        for edge in self.rows[row]:
            readable[edge] = 0
            for other in self._inputs(edge, checking=checking):
                # The circulants of one block need the same writes, and each is made only once.
                slot = self.write_slot.get(other, writes.get(other))
                if slot is None:
                    slot = writes[other] = self.next_write_slot[other.row] + claimed[other.row]
                    claimed[other.row] += 1
                readable[edge] = max(readable[edge], slot + self.hazard)
        order = sorted(readable, key=readable.__getitem__)
        start = max(
            self.next_read_slot,
            self.parity_free_slot - (len(order) - 1),
            *(readable[edge] - place for place, edge in enumerate(order)),
        )
        return start, order, writes

    def _place(self, row: int, *, checking: bool) -> None:
        start, order, writes = self._plan(row, checking=checking)
        self.write_slot |= writes
        for edge in writes:
            self.next_write_slot[edge.row] += 1
        last = start + len(order) - 1
        for slot, edge in enumerate(order, start):
            self.reads[slot] = Read(edge, first=slot == start, last=slot == last)
        self.next_read_slot = last + 1
        if not checking:
            self.next_write_slot[row] = last
            self.parity_free_slot = last + len(order)
