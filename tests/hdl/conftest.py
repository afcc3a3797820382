import random

import pytest
from amaranth import Module, Mux, Signal
from amaranth.lib import memory

from ldpcforge.hdl.blocks.memories import Ram


@pytest.fixture
def unkind_ram(monkeypatch):
    """RAM that powers up with noise, and reads garbage from the word that is being written."""

    def elaborate(ram, platform):
        m = Module()
        rng = random.Random(0)
        noise = [rng.getrandbits(ram.width) for _ in range(ram.depth)]
        m.submodules.words = words = memory.Memory(shape=ram.width, depth=ram.depth, init=noise)
        writer, reader = words.write_port(), words.read_port()
        collided = Signal()
        with m.If(ram.read):
            m.d.sync += collided.eq(ram.write & (ram.read_address == ram.write_address))
        m.d.comb += [
            writer.en.eq(ram.write),
            writer.addr.eq(ram.write_address),
            writer.data.eq(ram.write_data),
            reader.en.eq(ram.read),
            reader.addr.eq(ram.read_address),
            ram.read_data.eq(Mux(collided, ~reader.data, reader.data)),
        ]
        return m

    monkeypatch.setattr(Ram, "elaborate", elaborate)
