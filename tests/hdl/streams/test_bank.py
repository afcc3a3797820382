import numpy as np
import pytest
from amaranth import Module, Signal
from amaranth.lib import wiring

from helpers.streams import data_and_last, run_stream
from ldpcforge.design.ports import ENCODER_STATUS
from ldpcforge.hdl.streams.bank.core import CoreBank
from ldpcforge.hdl.streams.beats import Core
from ldpcforge.hdl.streams.frame_buffers import InputBuffer, OutputBuffer, frames_that_fit

pytestmark = pytest.mark.usefixtures("unkind_ram")
WIDTH = 10


class Copier(Core):
    """Copies each frame from buffer to buffer, and then waits as many clocks as its last word."""

    def __init__(self, beats, results):
        super().__init__(WIDTH, ENCODER_STATUS)
        self.beats = beats
        self.input = InputBuffer(WIDTH, beats)
        self.output = OutputBuffer(WIDTH, beats, self.status, frames=results)

    @property
    def capacity(self):
        return self.input.capacity + self.output.capacity

    def elaborate(self, platform):
        m = Module()
        m.submodules.source, m.submodules.sink = source, sink = self.input, self.output
        wiring.connect(m, wiring.flipped(self.i), source.i)
        wiring.connect(m, sink.o, wiring.flipped(self.o))
        clock, wait = Signal(WIDTH + 1), Signal(WIDTH)
        with m.If(sink.write):
            m.d.sync += wait.eq(source.received)
        with m.If(sink.done):
            m.d.sync += clock.eq(0)
        with m.Elif(source.has_frame & sink.has_room):
            m.d.sync += clock.eq(clock + 1)
        m.d.comb += [
            source.address.eq(clock),
            sink.address.eq(clock - 2),
            sink.decisions.eq(source.received),
            sink.write.eq((clock >= 2) & (clock < self.beats + 2)),
            sink.done.eq(clock == self.beats + 2 + wait),
            source.done.eq(sink.done),
        ]
        return m


def passed_on(cores, beats, waits, results=2, **traffic):
    """The clock in which each frame has left a bank, whole and in order."""
    sent = [
        {"data": wait if beat == beats - 1 else frame * 7 + beat, "last": int(beat == beats - 1)}
        for frame, wait in enumerate(waits)
        for beat in range(beats)
    ]
    bank = CoreBank([Copier(beats, results) for _ in range(cores)], beats)
    trace = run_stream(bank, sent, len(sent), patience=2000, **traffic)
    assert data_and_last(trace.beats) == sent
    return np.array(trace.received_at[beats - 1 :: beats]), trace, bank


@pytest.mark.parametrize(("cores", "beats"), [(2, 1), (3, 8), (5, 2), (7, 9), (17, 8)])
def test_frames_of_any_speed_leave_in_order(cores, beats):
    waits = np.random.default_rng(cores).choice([0, 3, 20, 200], 50, p=[0.4, 0.3, 0.2, 0.1])
    passed_on(cores, beats, waits.tolist(), results=3, gaps=0.1, stalls=0.3)


@pytest.mark.parametrize(("cores", "beats"), [(4, 1), (6, 1), (2, 8), (5, 8)])
def test_enough_cores_keep_both_ports_busy_in_every_clock(cores, beats):
    ends, *_ = passed_on(cores, beats, [0] * 30)
    assert set(np.diff(ends)) == {beats}


@pytest.mark.parametrize("results", [2, 6])
def test_the_other_cores_fill_their_buffers_while_one_frame_is_slow(results):
    ends, trace, _ = passed_on(3, 8, [900] + [0] * 30, results)
    taken_meanwhile = np.searchsorted(trace.sent_at[7::8], ends[0] - 20)
    assert taken_meanwhile == 2 + 2 * (2 + results)


@pytest.mark.parametrize("beats", [1, 2, 8])
def test_a_bank_never_holds_more_than_its_capacity(beats):
    ends, trace, bank = passed_on(2, beats, [0] * 24, stalls=0.97)
    begun = np.searchsorted(trace.sent_at[::beats], ends, side="left")
    inside = (begun - np.arange(len(ends))).max()
    assert 8 < inside <= bank.capacity


@pytest.mark.parametrize(
    ("lanes", "beats", "frames"),
    [
        (100, 32, 2),
        (100, 33, 8),
        (100, 80, 6),
        (100, 240, 2),
        (100, 300, 3),
        (16, 48, 5),
        (64, 80, 3),
    ],
)
def test_a_buffer_fills_the_ram_that_two_frames_take(lanes, beats, frames):
    assert frames_that_fit(lanes, beats) == frames
