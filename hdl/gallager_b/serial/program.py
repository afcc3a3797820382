"""The schedule as the table that the sequencer steps through."""

from dataclasses import dataclass

from amaranth.lib import data
from amaranth.utils import ceil_log2

from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.hdl.blocks.shift_plan import ShiftPlan
from ldpcforge.hdl.gallager_b.serial.schedule import Edge, make_schedule


@dataclass(frozen=True)
class Timing:
    """The delays of the datapath, in clocks.

    `write` runs from a write's address to its arrival in the RAM, and `verdict` from a read's slot
    to the result of the syndrome test. `stash_read` is how much later in the pipeline the stash is
    read than it is written.
    """

    write: int
    verdict: int
    stash_read: int


class Program:
    """One entry for each slot of `words` clocks: an iteration, then the syndrome check.

    A frame starts at `check_start`, with the check of the received word. From `leave_from` on, the
    iteration's writes have all landed, and a failed check may jump back to slot 0. By slot `last`
    the last row's verdict is in. The entry after it does nothing; the sequencer rests there
    between frames.

    `revisits_columns` says that some layer has several circulants in one block column. `banked`
    says that the flag RAMs must hold two iterations, so that such a layer reads only old flags.
    """

    def __init__(self, rule: DecoderRule, lanes: int, shifts: ShiftPlan, timing: Timing) -> None:
        self.words = rule.code.lift // lanes
        self.beats = rule.code.n // lanes
        self._shifts = shifts
        self._column_degrees = rule.code.column_degrees.tolist()
        self.degrees = sorted(set(self._column_degrees))
        self.seats = max(self.degrees[-1], 1)

        self.schedule = schedule = make_schedule(rule, hazard=1 + self._slots(timing.write))
        self.revisits_columns = any(edge.fresh != edge.seat for edge in schedule.writes.values())
        self.banked = self._needs_banks(timing)
        # Variables without a check still have to be copied to the output.
        unchecked = [column for column, degree in enumerate(self._column_degrees) if not degree]
        self._copies = dict(enumerate(unchecked, max(schedule.reads, default=-1) + 1))
        self.check_start = schedule.check_start
        self.leave_from = max(
            self.check_start + self._slots(timing.verdict),
            max(schedule.writes, default=0) + self._slots(timing.write),
        )
        last_read = max([*schedule.reads, *self._copies])
        self.last = max(last_read + self._slots(timing.verdict), self.leave_from)

        # A read leaves its flips in the stash, at its slot's number modulo the stash's size.
        self._read_slot = {
            read.edge: slot for slot, read in schedule.reads.items() if slot < self.check_start
        }
        wait = max((s - self._read_slot[edge] for s, edge in schedule.writes.items()), default=0)
        self.stash_bits = ceil_log2(wait + 1 + self._slots(timing.stash_read))

    @property
    def layout(self) -> data.StructLayout:
        circulant = {
            "enable": 1,
            "address": range(self.beats),
            # The address wraps to the column's first word after this word, if `wraps` is set,
            # and else one word after word `wraps_after` of the slot.
            "wraps": int(self.words > 1),
            "wraps_after": range(self.words),
            "setting": len(self._shifts.steps),
            "seat": range(self.seats),
        }
        read = {
            "first": 1,
            "last": 1,
            "degree": range(len(self.degrees)),
            "fresh": range(self.seats if self.revisits_columns else 1),
        }
        return data.StructLayout(
            {
                "checking": 1,
                "read": data.StructLayout(circulant | read),
                "write": data.StructLayout(circulant | {"stash": self.stash_bits}),
            }
        )

    def entries(self) -> list[int]:
        layout = self.layout
        slots = [
            {
                "checking": slot >= self.check_start,
                "read": self._read(slot),
                "write": self._write(slot),
            }
            for slot in range(self.last + 1)
        ]
        return [*(layout.const(fields).as_bits() for fields in slots), 0]

    def _needs_banks(self, timing: Timing) -> bool:
        """Whether a new flag could overwrite an old one that its own layer has yet to read."""
        schedule = self.schedule
        row_of: dict[tuple[int, int], int] = {}  # A column's edges in one layer share `fresh`.
        for edge in schedule.writes.values():
            if row_of.setdefault((edge.column, edge.fresh), edge.row) != edge.row:
                return True
        # Within a row, only the first write shares its slot with a read of that row. It can
        # overtake the read only if the slot is longer than the pipeline.
        return self.words > timing.write and any(
            read.edge != edge and read.edge.column == edge.column
            for slot, edge in schedule.writes.items()
            if (read := schedule.reads.get(slot))
        )

    def _slots(self, clocks: int) -> int:
        return -(-clocks // self.words)

    def _read(self, slot: int) -> dict[str, int]:
        if slot in self._copies:
            return self._column(self._copies[slot], 0)
        read = self.schedule.reads.get(slot)
        if read is None:
            return {}
        return self._circulant(read.edge, 0) | {
            "first": read.first,
            "last": read.last,
            "degree": self.degrees.index(self._column_degrees[read.edge.column]),
            "fresh": read.edge.fresh if self.revisits_columns else 0,
        }

    def _write(self, slot: int) -> dict[str, int]:
        edge = self.schedule.writes.get(slot)
        if edge is None:
            return {}
        # The rotator towards the variables starts with a block's second word.
        return self._circulant(edge, 1) | {"stash": self._read_slot[edge] % (1 << self.stash_bits)}

    def _circulant(self, edge: Edge, skipped_words: int) -> dict[str, int]:
        first_word = (self._shifts.first_words[edge.index] + skipped_words) % self.words
        return self._column(edge.column, first_word) | {
            "setting": self._shifts.settings[edge.index],
            "seat": edge.seat,
        }

    def _column(self, column: int, first_word: int) -> dict[str, int]:
        return {
            "enable": 1,
            "address": column * self.words + first_word,
            "wraps": first_word == self.words - 1 > 0,
            "wraps_after": (self.words - 2 - first_word) % self.words,
        }
