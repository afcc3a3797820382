"""The folder's `decoder.v`, wrapped so that it takes and gives bytes.

One bit moves in each clock. That is faster than any serial line, and far smaller than a gearbox.
"""

from typing import Any

from amaranth import Cat, ClockSignal, Instance, Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from ldpcforge.design.manifest import Manifest


class ByteDecoder(wiring.Component):
    """Takes a received frame on `i`, and gives its decisions, or their payload, on `o`.

    Both are whole bytes, lowest bit first. The spare bits of the last byte on `o` are 0.
    `status` is `m_axis_tuser` of the latest beat. `rst` goes straight to the Verilog module.
    """

    i: stream.Interface
    o: stream.Interface
    status: Signal
    rst: Signal

    def __init__(self, manifest: Manifest) -> None:
        self.manifest = manifest
        super().__init__(
            {
                "i": In(stream.Signature(8)),
                "o": Out(stream.Signature(8)),
                "status": Out(manifest.tuser_width),
                "rst": In(1),
            }
        )

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        beats_in, last_in = self._gather(m)
        beats_out = self._spread(m)
        user = Signal.like(self.status)
        with m.If(beats_out.valid):
            m.d.sync += self.status.eq(user)
        m.submodules.decoder = Instance(
            self.manifest.top,
            i_clk=ClockSignal(),
            i_rst=self.rst,
            i_s_axis_tdata=beats_in.payload,
            i_s_axis_tvalid=beats_in.valid,
            o_s_axis_tready=beats_in.ready,
            i_s_axis_tlast=last_in,
            o_m_axis_tdata=beats_out.payload,
            o_m_axis_tvalid=beats_out.valid,
            i_m_axis_tready=beats_out.ready,
            o_m_axis_tlast=Signal(name="unused_last"),
            o_m_axis_tuser=user,
        )
        return m

    def _gather(self, m: Module) -> tuple[stream.Interface, Signal]:
        """Collect bytes into the decoder's input beats. Returns the beats and their `tlast`."""
        frame = self.manifest.ports.input
        n, width, padded = frame.bits, frame.width, frame.beats * frame.width
        beats = stream.Signature(width).create(path=("beats_in",))
        last = Signal()
        in_frame, in_beat = Signal(range(max(padded, 8))), Signal(range(width))
        padding = in_frame >= n

        with m.If(beats.valid):
            m.d.sync += beats.valid.eq(~beats.ready)
        with m.Elif(self.i.valid | padding):
            bit = self.i.payload.bit_select(in_frame[:3], 1)
            m.d.sync += [
                beats.payload.eq(Cat(beats.payload[1:], bit)),
                last.eq(in_frame == padded - 1),
                in_frame.eq(in_frame + 1),
                in_beat.eq(in_beat + 1),
            ]
            m.d.comb += self.i.ready.eq(~padding & (in_frame[:3].all() | (in_frame == n - 1)))
            with m.If(in_beat == width - 1):
                m.d.sync += [beats.valid.eq(1), in_beat.eq(0)]
            with m.If(in_frame == padded - 1):
                m.d.sync += in_frame.eq(0)
        return beats, last

    def _spread(self, m: Module) -> stream.Interface:
        """Split the decoder's output beats into bytes. Returns the stream that takes the beats."""
        frame = self.manifest.ports.output
        n, width = frame.bits, frame.width
        beats = stream.Signature(width).create(path=("beats_out",))
        in_frame, in_beat = Signal(range(max(n, 8))), Signal(range(width))
        frame_ends = in_frame == n - 1

        with m.If(self.o.valid):
            with m.If(self.o.ready):
                m.d.sync += [self.o.valid.eq(0), self.o.payload.eq(0)]
        with m.Elif(beats.valid):
            m.d.sync += [
                self.o.payload.bit_select(in_frame[:3], 1).eq(beats.payload.bit_select(in_beat, 1)),
                self.o.valid.eq(in_frame[:3].all() | frame_ends),
                in_frame.eq(in_frame + 1),
                in_beat.eq(in_beat + 1),
            ]
            with m.If((in_beat == width - 1) | frame_ends):
                m.d.comb += beats.ready.eq(1)
                m.d.sync += in_beat.eq(0)
            with m.If(frame_ends):
                m.d.sync += in_frame.eq(0)
        return beats
