"""The board's side of the protocol: requests in, replies out."""

from typing import Any

from amaranth import Cat, Const, Module, Mux, ResetInserter, Signal, Value
from amaranth.lib import stream, wiring
from amaranth.lib.crc.catalog import CRC32_ETHERNET
from amaranth.lib.wiring import In, Out

from ldpcforge.design.manifest import Manifest
from ldpcforge.fpga.boards import protocol
from ldpcforge.fpga.boards.byte_port import ByteDecoder
from ldpcforge.fpga.boards.packets import PACKETS


class Bridge(wiring.Component):
    """Answers one request at a time, and gives no answer to a malformed one.

    If a request arrives before the last reply is out, that reply is abandoned: the host has
    started again. The decoder is reset only when a frame is abandoned.
    """

    i: stream.Interface
    o: stream.Interface
    self_test_passed: Signal

    def __init__(self, manifest: Manifest, clock_hz: float) -> None:
        self.manifest = manifest
        self.clock_hz = clock_hz
        super().__init__({"i": In(PACKETS), "o": Out(PACKETS), "self_test_passed": In(1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        abandon = Signal(init=1)  # High after our own reset too, which thus reaches the decoder.
        m.submodules.bytes = decoder = ResetInserter(abandon)(ByteDecoder(self.manifest))
        m.submodules.crc = crc = CRC32_ETHERNET(data_width=8).create()
        m.d.comb += [decoder.rst.eq(abandon), decoder.i.payload.eq(self.i.p.data)]
        m.d.sync += abandon.eq(0)

        ports = self.manifest.ports
        length, reply_length = (protocol.frame_bytes(f.bits) for f in (ports.input, ports.output))
        fixed = protocol.Identity.of(self.manifest, self.clock_hz).pack()
        identity = Cat(self.self_test_passed, Cat(Const(byte, 8) for byte in fixed)[1:])
        count = Signal(range(max(length, reply_length, len(fixed)) + 1))
        decoding = Signal()
        byte_in = self.i.valid & self.i.ready & ~self.i.p.end
        byte_out = self.o.valid & self.o.ready

        def go(state: str) -> None:
            m.next = state
            m.d.sync += count.eq(0)

        def give_way() -> None:
            with m.If(self.i.valid):
                m.d.sync += abandon.eq(1)
                go("command")

        def reply(byte: Value, valid: Value | int, size: int, then: str) -> None:
            m.d.comb += [self.o.p.data.eq(byte), self.o.valid.eq(valid)]
            with m.If(byte_out):
                m.d.sync += count.eq(count + 1)
                with m.If(count == size - 1):
                    go(then)
            give_way()

        with m.FSM() as fsm:
            with m.State("command"):
                m.d.comb += [self.i.ready.eq(1), crc.start.eq(1)]
                with m.If(byte_in):
                    m.d.sync += decoding.eq(self.i.p.data == ord(protocol.DECODE))
                    with m.Switch(self.i.p.data):
                        with m.Case(ord(protocol.DECODE), ord(protocol.IDENTIFY)):
                            go("request")
                        with m.Default():
                            go("discard")
            with m.State("request"):
                wanted = decoding & ~self.i.p.end & (count != length)
                m.d.comb += [
                    decoder.i.valid.eq(self.i.valid & wanted),
                    self.i.ready.eq(Mux(wanted, decoder.i.ready, 1)),
                ]
                with m.If(self.i.valid & self.i.p.end):
                    with m.If(~decoding):
                        go("identity")
                    with m.Elif(count == length):
                        go("decisions")
                    with m.Else():
                        m.d.sync += abandon.eq(1)
                        go("command")
                with m.Elif(byte_in):
                    m.d.sync += count.eq(count + 1)
                    with m.If(decoding & ~wanted):
                        go("discard")
            with m.State("discard"):
                m.d.comb += self.i.ready.eq(1)
                m.d.sync += abandon.eq(1)
                with m.If(self.i.valid & self.i.p.end):
                    go("command")
            with m.State("identity"):
                reply(identity.word_select(count[:5], 8), 1, len(fixed), "check")
            with m.State("decisions"):
                m.d.comb += decoder.o.ready.eq(self.o.ready)
                reply(decoder.o.payload, decoder.o.valid, reply_length, "status")
            with m.State("status"):
                reply(decoder.status.word_select(count[0], 8), 1, protocol.STATUS.size, "check")
            with m.State("check"):
                reply(crc.crc.word_select(count[:2], 8), 1, protocol.CHECK.size, "end")
            with m.State("end"):
                m.d.comb += self.o.p.end.eq(1)
                reply(Const(0), 1, 1, "command")

        m.d.comb += [
            crc.data.eq(Mux(byte_in, self.i.p.data, self.o.p.data)),
            crc.valid.eq(byte_in | (byte_out & ~fsm.ongoing("check"))),
        ]
        return m
