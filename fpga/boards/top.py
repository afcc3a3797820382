"""The whole design for a board, without the connections to its pins."""

from typing import Any

from amaranth import Cat, Module, ResetInserter, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ldpcforge.design.manifest import Manifest
from ldpcforge.fpga.boards.bridge import Bridge
from ldpcforge.fpga.boards.packets import Escaper, Unescaper
from ldpcforge.fpga.boards.self_test import Script, SelfTest
from ldpcforge.fpga.boards.uart import Receiver, Transmitter, baud_divisor


class BoardTop(wiring.Component):
    """Connects the bridge to the self-test at power-up, and to the serial line afterwards.

    Both `leds` are lit during the test. After it, bit 1 alone means passed and bit 0 failed.
    """

    rx: Signal
    tx: Signal
    leds: Signal

    def __init__(self, manifest: Manifest, script: Script, clock_hz: float, baud: int) -> None:
        self.manifest = manifest
        self.script = script
        self.clock_hz = clock_hz
        self.divisor = baud_divisor(clock_hz, baud)
        super().__init__({"rx": In(1, init=1), "tx": Out(1), "leds": Out(2)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        awake = Signal(4)  # Not every board resets the clock domain after configuration.
        m.d.sync += awake.eq(Cat(1, awake))
        restart = Signal()
        m.submodules.receiver = receiver = Receiver(self.divisor)
        m.submodules.unescaper = unescaper = Unescaper()
        m.submodules.bridge = bridge = ResetInserter(restart)(Bridge(self.manifest, self.clock_hz))
        m.submodules.escaper = escaper = Escaper()
        m.submodules.transmitter = transmitter = Transmitter(self.divisor)
        m.submodules.self_test = test = ResetInserter(~awake[-1])(
            SelfTest(self.manifest, self.script)
        )

        wiring.connect(m, receiver.o, unescaper.i)
        wiring.connect(m, escaper.o, transmitter.i)
        serving = Signal()
        m.d.sync += serving.eq(test.done)
        with m.If(serving):
            wiring.connect(m, unescaper.o, bridge.i)
            wiring.connect(m, bridge.o, escaper.i)
        with m.Else():
            wiring.connect(m, test.o, bridge.i)
            wiring.connect(m, bridge.o, test.i)
            m.d.comb += unescaper.o.ready.eq(1)

        # The bridge restarts after the test, so the host gets an answer even if the decoder hung.
        handing_over = test.done & ~serving
        m.d.comb += [
            restart.eq(~awake[-1] | handing_over | receiver.overrun),
            receiver.rx.eq(self.rx),
            self.tx.eq(transmitter.tx),
            bridge.self_test_passed.eq(test.passed),
            self.leds.eq(Cat(~test.passed, test.passed | ~test.done)),
        ]
        return m
