"""Buffers of two frames each, so that a core works while frames enter and leave."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.hdl import ShapeLike
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from ldpcforge.design.ports import StatusLayout
from ldpcforge.hdl.blocks.memories import Ram, delayed
from ldpcforge.hdl.streams.beats import framed_beat, output_beat, status_bits


class TwoFrames(wiring.Component):
    """A RAM of two frames, each with a `tag`: one is filled while the other is used.

    Write while `has_room` and then pulse `filled`; read while `has_frame` and pulse `emptied`.
    """

    def __init__(self, lanes: int, beats: int, tag: ShapeLike, prefer_block_ram: bool) -> None:
        self.ram = Ram(lanes, 2 * beats, prefer_block_ram=prefer_block_ram)
        super().__init__(
            {
                "has_room": Out(1),
                "write": In(1),
                "write_address": In(range(beats)),
                "write_data": In(lanes),
                "filled": In(1),
                "write_tag": In(tag),
                "has_frame": Out(1),
                "read": In(1, init=1),
                "read_address": In(range(beats)),
                "read_data": Out(lanes),
                "emptied": In(1),
                "read_tag": Out(tag),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.ram = ram = self.ram
        write_half, read_half = Signal(), Signal()
        both_full = Signal()
        tags = [Signal.like(self.write_tag, name=f"tag_{half}", reset_less=True) for half in (0, 1)]
        with m.If(self.filled):
            m.d.sync += write_half.eq(~write_half)
        with m.If(self.emptied):
            m.d.sync += read_half.eq(~read_half)
        with m.If(self.filled != self.emptied):
            m.d.sync += [
                both_full.eq(self.filled & self.has_frame),
                self.has_frame.eq(self.filled | both_full),
            ]
        for half, tag in enumerate(tags):
            with m.If(self.has_room & (write_half == half)):
                m.d.sync += tag.eq(self.write_tag)
        m.d.comb += [
            self.has_room.eq(~both_full),
            ram.write.eq(self.write),
            ram.write_address.eq(Cat(write_half, self.write_address)),
            ram.write_data.eq(self.write_data),
            ram.read.eq(self.read),
            ram.read_address.eq(Cat(read_half, self.read_address)),
            self.read_data.eq(ram.read_data),
            self.read_tag.eq(Mux(read_half, tags[1], tags[0])),
        ]
        return m


class InputBuffer(wiring.Component):
    """Takes frames from a stream, and offers the oldest until `done`.

    `received` comes two clocks after `address`. `i.ready` is low while two frames wait.
    """

    def __init__(self, lanes: int, beats: int, *, prefer_block_ram: bool = False) -> None:
        self.frames = TwoFrames(lanes, beats, 1, prefer_block_ram)
        super().__init__(
            {
                "i": In(stream.Signature(framed_beat(lanes))),
                "has_frame": Out(1),
                "framing_error": Out(1),
                "address": In(range(beats)),
                "received": Out(lanes),
                "done": In(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.frames = frames = self.frames
        beat = self.i.payload
        with m.If(frames.write):
            m.d.sync += frames.write_address.eq(Mux(beat.last, 0, frames.write_address + 1))
        m.d.comb += [
            self.i.ready.eq(frames.has_room),
            frames.write.eq(self.i.valid & frames.has_room),
            frames.write_data.eq(beat.data),
            frames.write_tag.eq(beat.framing_error),
            frames.filled.eq(frames.write & beat.last),
            frames.read_address.eq(self.address),
            frames.emptied.eq(self.done),
            self.has_frame.eq(frames.has_frame),
            self.framing_error.eq(frames.read_tag),
            self.received.eq(delayed(m, frames.read_data, name="received")),
        ]
        return m


class OutputBuffer(wiring.Component):
    """Takes the words of a result in any order while `has_room`, and streams them after `done`.

    `o.valid` rises `latency` clocks after `done`. Back-pressure holds both frames, and nothing
    is lost.
    """

    latency = 3

    def __init__(
        self, lanes: int, beats: int, status: StatusLayout, *, prefer_block_ram: bool = False
    ) -> None:
        self.beats = beats
        self.frames = TwoFrames(lanes, beats, status.width, prefer_block_ram)
        super().__init__(
            {
                "has_room": Out(1),
                "write": In(1),
                "address": In(range(beats)),
                "decisions": In(lanes),
                "done": In(1),
                "status": In(status_bits(status)),
                "o": Out(stream.Signature(output_beat(lanes, status))),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.frames = frames = self.frames
        advance = ~self.o.valid | self.o.ready
        last = frames.read_address == self.beats - 1
        fetched = Signal()
        fetched_last = Signal(reset_less=True)
        fetched_status = Signal.like(frames.read_tag, reset_less=True)
        beat = Signal(self.o.payload.shape(), reset_less=True)
        with m.If(advance):
            with m.If(frames.has_frame):
                m.d.comb += frames.emptied.eq(last)
                m.d.sync += frames.read_address.eq(Mux(last, 0, frames.read_address + 1))
            m.d.sync += [
                fetched.eq(frames.has_frame),
                fetched_last.eq(last),
                fetched_status.eq(frames.read_tag),
                self.o.valid.eq(fetched),
                beat.data.eq(frames.read_data),
                beat.last.eq(fetched_last),
                beat.status.eq(fetched_status),
            ]
        m.d.comb += [
            self.has_room.eq(frames.has_room),
            frames.write.eq(self.write),
            frames.write_address.eq(self.address),
            frames.write_data.eq(self.decisions),
            frames.write_tag.eq(self.status),
            frames.filled.eq(self.done),
            frames.read.eq(advance),
            self.o.payload.eq(beat),
        ]
        return m
