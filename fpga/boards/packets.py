"""SLIP framing in hardware: from the bytes on the line to packets, and back."""

from typing import Any

from amaranth import Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ldpcforge.fpga.boards.protocol import END, ESCAPE, ESCAPED_END, ESCAPED_ESCAPE

# A byte of a packet, or with `end` the mark that follows its last byte.
PACKETS = stream.Signature(data.StructLayout({"data": 8, "end": 1}))


class Unescaper(wiring.Component):
    """Turns line bytes into packets, with no latency. An END ends a packet even after an ESCAPE."""

    i: stream.Interface
    o: stream.Interface

    def __init__(self) -> None:
        super().__init__({"i": In(stream.Signature(8)), "o": Out(PACKETS)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        byte, escaped = self.i.payload, Signal()
        m.d.comb += [
            self.o.p.data.eq(Mux(escaped, Mux(byte == ESCAPED_END, END, ESCAPE), byte)),
            self.o.p.end.eq(byte == END),
            self.o.valid.eq(self.i.valid & (byte != ESCAPE)),
            self.i.ready.eq(self.o.ready | (byte == ESCAPE)),
        ]
        with m.If(self.i.valid & self.i.ready):
            m.d.sync += escaped.eq(byte == ESCAPE)
        return m


class Escaper(wiring.Component):
    """Turns packets into line bytes, with no latency.

    Once an ESCAPE is out, its second byte always follows, even if `i` is withdrawn.
    """

    i: stream.Interface
    o: stream.Interface

    def __init__(self) -> None:
        super().__init__({"i": In(PACKETS), "o": Out(stream.Signature(8))})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        byte, end = self.i.p.data, self.i.p.end
        special = ~end & ((byte == END) | (byte == ESCAPE))
        escaping, was_end = Signal(), Signal()
        with m.If(escaping):
            m.d.comb += [
                self.o.payload.eq(Mux(was_end, ESCAPED_END, ESCAPED_ESCAPE)),
                self.o.valid.eq(1),
            ]
            m.d.sync += escaping.eq(~self.o.ready)
        with m.Else():
            m.d.comb += [
                self.o.payload.eq(Mux(end, END, Mux(special, ESCAPE, byte))),
                self.o.valid.eq(self.i.valid),
                self.i.ready.eq(self.o.ready),
            ]
            m.d.sync += [
                escaping.eq(self.i.valid & self.o.ready & special),
                was_end.eq(byte == END),
            ]
        return m
