"""The serial core, wired as in its block diagram in docs/decoder.md."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring

from ldpcforge.design.ports import decoder_status
from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.hdl.blocks.memories import Ram, delayed
from ldpcforge.hdl.blocks.rotator import Rotator
from ldpcforge.hdl.blocks.shift_plan import plan_shifts
from ldpcforge.hdl.gallager_b.serial.ballot import Ballot, thresholds_in_use
from ldpcforge.hdl.gallager_b.serial.flag_memory import READ_LATENCY, FlagMemory
from ldpcforge.hdl.gallager_b.serial.parity import Parity, Syndrome
from ldpcforge.hdl.gallager_b.serial.program import Program, Timing
from ldpcforge.hdl.gallager_b.serial.sequencer import Sequencer
from ldpcforge.hdl.gallager_b.serial.vote import Vote
from ldpcforge.hdl.streams.beats import Core
from ldpcforge.hdl.streams.frame_buffers import InputBuffer, OutputBuffer


class SerialCore(Core):
    """Decodes `lanes` edges a clock, which is one circulant when `lanes` is the lift.

    A block may hold several shifts: each is a circulant of its own.

    It takes and gives one beat of `lanes` bits a clock, and holds two frames on each side.
    Only the sequencer and the buffers' pointers are reset: whatever the pipeline holds is
    overwritten before it is used. `Hardware.resolved` says which codes and lanes it takes.
    """

    def __init__(self, rule: DecoderRule, lanes: int) -> None:
        super().__init__(lanes, decoder_status(rule.max_iterations))
        self.rule = rule
        code = rule.code
        words, beats = code.lift // lanes, code.n // lanes
        degrees = code.column_degrees
        seats = max(int(degrees.max()), 1)
        shifts = plan_shifts(code, lanes)

        self.input = InputBuffer(lanes, beats)
        self.vote = Vote(lanes, seats, thresholds_in_use(rule))
        self.to_checks = Rotator(lanes, words, shifts.steps, back=False)
        self.parity = Parity(lanes, words)
        self.syndrome = Syndrome(lanes)
        self.to_variables = Rotator(lanes, words, shifts.steps, back=True)
        self.output = OutputBuffer(lanes, beats, self.status)

        # Clocks from a word's address to each point of the pipeline.
        self._at_message = READ_LATENCY + self.vote.latency
        self._at_checks = self._at_message + self.to_checks.latency
        self._at_parity = self._at_checks + self.parity.latency
        self._at_variables = self._at_parity + self.to_variables.latency
        self._at_stash = self._at_variables - READ_LATENCY
        self._at_write = self._at_variables + 1
        timing = Timing(
            write=self._at_write,
            verdict=Sequencer.latency + self._at_parity + self.syndrome.latency,
            stash_read=self._at_stash - self._at_message,
        )

        self.program = program = Program(rule, lanes, shifts, timing)
        self.sequencer = Sequencer(program, rule.max_iterations)
        self.ballot = Ballot(rule, program)
        # A seat's RAM ends with the last column that has that seat.
        columns = [max((degrees > seat).nonzero()[0], default=0) + 1 for seat in range(seats)]
        self.flags = FlagMemory(lanes, [int(c) * words for c in columns], banked=program.banked)
        self.stash = Ram(lanes, words << program.stash_bits)

    @property
    def max_latency(self) -> int:
        program = self.program
        slots = (program.last + 1) * (self.rule.max_iterations + 1) - program.check_start
        # One more slot may pass before the frame starts.
        return (slots + 1) * program.words + self.output.latency

    @property
    def capacity(self) -> int:
        return 6

    @property
    def memory_bits(self) -> int:
        buffers = self.input.frames.ram.bits + self.output.frames.ram.bits
        return buffers + self.flags.memory_bits + self.stash.bits + self.parity.memory_bits

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.input_buffer = self.input
        m.submodules.sequencer = sequencer = self.sequencer
        m.submodules.ballot = self.ballot
        m.submodules.flags = self.flags
        m.submodules.vote = self.vote
        m.submodules.to_checks = self.to_checks
        m.submodules.parity = self.parity
        m.submodules.syndrome = self.syndrome
        m.submodules.stash = self.stash
        m.submodules.to_variables = self.to_variables
        m.submodules.output_buffer = self.output

        wiring.connect(m, wiring.flipped(self.i), self.input.i)
        wiring.connect(m, self.output.o, wiring.flipped(self.o))
        m.d.comb += [
            sequencer.start.eq(self.input.has_frame & self.output.has_room),
            sequencer.framing_error.eq(self.input.framing_error),
            sequencer.failed.eq(self.syndrome.failed),
            self.input.done.eq(sequencer.done),
            self.output.done.eq(sequencer.done),
            self.output.status.eq(sequencer.status),
            self.ballot.entry.eq(sequencer.entry),
            self.ballot.iteration.eq(sequencer.iteration),
        ]
        first_word = delayed(m, sequencer.word == 0, self._at_message, name="first_word")
        self._read_rows(m, first_word)
        self._check_syndrome(m)
        self._write_rows(m, first_word)
        return m

    def _read_rows(self, m: Module, first_word: Value) -> None:
        """Wire the read side: flags become messages, which add up to each row's parity."""
        read, vote = self.sequencer.entry.read, self.vote
        m.d.comb += [
            self.input.address.eq(read.address),
            self.flags.read_address.eq(read.address),
            self.flags.read_banks.eq(self.ballot.read_banks),
            self.flags.voting.eq(self.ballot.voting),
            vote.received.eq(self.input.received),
            vote.threshold.eq(self.ballot.threshold),
            *(voter.eq(flags) for voter, flags in zip(vote.flags, self.flags.flags, strict=True)),
            self.to_checks.i.eq(vote.message),
            self.to_checks.first.eq(first_word),
            self.to_checks.setting.eq(
                delayed(m, read.setting, self._at_message, name="read_setting")
            ),
            self.parity.message.eq(self.to_checks.o),
            self.parity.first_is_next.eq(delayed(m, read.first, self._at_checks - 1, name="first")),
            self.parity.last.eq(delayed(m, read.last, self._at_checks, name="last")),
        ]

    def _check_syndrome(self, m: Module) -> None:
        """Wire the syndrome check, in which the votes give decisions, which also go out."""
        entry = self.sequencer.entry
        decides = entry.checking & entry.read.enable
        m.d.comb += [
            self.output.write.eq(delayed(m, decides, self._at_message, name="decides")),
            self.output.address.eq(
                delayed(m, entry.read.address, self._at_message, name="decided")
            ),
            self.output.decisions.eq(self.vote.message),
            self.syndrome.parity.eq(self.parity.parity),
            self.syndrome.valid.eq(
                delayed(m, self.parity.last, self.parity.latency, name="summed")
            ),
            self.syndrome.checking.eq(delayed(m, entry.checking, self._at_parity, name="checking")),
        ]

    def _write_rows(self, m: Module, first_word: Value) -> None:
        """Wire the write side: the parity XOR the flips kept in the stash gives the new flags."""
        sequencer, write, stash = self.sequencer, self.sequencer.entry.write, self.stash
        next_word = Signal.like(sequencer.word)
        stashed_at = Cat(sequencer.slot, sequencer.word)
        fetched_from = Cat(write.stash, next_word)
        seats = Cat(write.enable & (write.seat == seat) for seat in range(self.program.seats))
        flags = self.to_variables.o ^ delayed(m, stash.read_data, name="flips")
        to_parity = self._at_parity - self._at_message
        m.d.comb += [
            next_word.eq(Mux(sequencer.word == self.program.words - 1, 0, sequencer.word + 1)),
            stash.write.eq(1),
            stash.write_address.eq(delayed(m, stashed_at, self._at_message, name="stashed_at")),
            stash.write_data.eq(self.vote.flip),
            stash.read_address.eq(delayed(m, fetched_from, self._at_stash, name="fetched_from")),
            self.to_variables.i.eq(self.parity.parity),
            self.to_variables.first.eq(delayed(m, first_word, to_parity, name="first_parity")),
            self.to_variables.setting.eq(
                delayed(m, write.setting, self._at_parity, name="write_setting")
            ),
            self.flags.write.eq(delayed(m, seats, self._at_write, name="write_seat")),
            self.flags.write_address.eq(
                delayed(m, write.address, self._at_write, name="write_address")
            ),
            self.flags.write_bank.eq(
                delayed(m, self.ballot.write_bank, self._at_write, name="bank")
            ),
            self.flags.write_data.eq(delayed(m, flags, name="new_flags")),
        ]
