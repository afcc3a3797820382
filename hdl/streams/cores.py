"""Shares frames among several cores, and returns their results in order."""

from collections.abc import Sequence

from amaranth import Cat, Module, Mux, Signal, Value

from ldpcforge.hdl.blocks.expressions import select
from ldpcforge.hdl.streams.beats import Core


class CoreBank(Core):
    """Deals frames to equal cores in turn, and collects them in the same turn, so in order.

    Both sides move a beat each clock. A slow frame holds back the results behind it, but the
    other cores go on until their own buffers are full.
    """

    def __init__(self, cores: Sequence[Core]) -> None:
        self._cores = cores
        super().__init__(cores[0].width, cores[0].status)

    @property
    def max_latency(self) -> int:
        return self._cores[0].max_latency + 1

    @property
    def capacity(self) -> int:
        return sum(core.capacity for core in self._cores) + 1

    @property
    def memory_bits(self) -> int:
        return sum(core.memory_bits for core in self._cores)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        for index, core in enumerate(self._cores):
            m.submodules[f"core_{index}"] = core
        self._distribute(m)
        self._collect(m)
        return m

    def _distribute(self, m: Module) -> None:
        filling = Signal(len(self._cores), init=1)  # One-hot.
        for index, core in enumerate(self._cores):
            m.d.comb += [
                core.i.payload.eq(self.i.payload),
                core.i.valid.eq(self.i.valid & filling[index]),
            ]
        m.d.comb += self.i.ready.eq((filling & Cat(core.i.ready for core in self._cores)).any())
        with m.If(self.i.valid & self.i.ready & self.i.payload.last):
            m.d.sync += filling.eq(filling.rotate_left(1))

    def _collect(self, m: Module) -> None:
        draining = Signal(range(len(self._cores)))
        held = Signal.like(self.o.payload, reset_less=True)
        offered = Signal.like(self.o.payload)
        valid = select(draining, [core.o.valid for core in self._cores])
        room = ~self.o.valid | self.o.ready
        m.d.comb += [
            offered.eq(select(draining, [Value.cast(core.o.payload) for core in self._cores])),
            self.o.payload.eq(held),
            *(core.o.ready.eq(room & (draining == turn)) for turn, core in enumerate(self._cores)),
        ]
        with m.If(room):
            m.d.sync += [self.o.valid.eq(valid), held.eq(offered)]
            with m.If(valid & offered.last):
                m.d.sync += draining.eq(Mux(draining == len(self._cores) - 1, 0, draining + 1))
