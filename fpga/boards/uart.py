"""A serial line with 8 data bits, no parity and one stop bit."""

from typing import Any

from amaranth import Cat, Module, Signal
from amaranth.lib import cdc, stream, wiring
from amaranth.lib.wiring import In, Out

from ldpcforge.design.support.errors import InputError

_LEAST_DIVISOR = 8
_TOLERANCE = 0.02


def baud_divisor(clock_hz: float, baud: int) -> int:
    """The clocks in one bit at this baud rate. Raises if the clock cannot make the rate."""
    divisor = round(clock_hz / baud) if baud >= 300 else 0
    if divisor < _LEAST_DIVISOR or abs(clock_hz / divisor / baud - 1) > _TOLERANCE:
        raise InputError(
            f"a {clock_hz / 1e6:g} MHz clock cannot make {baud} baud: choose a rate of at least "
            f"300 that divides it by {_LEAST_DIVISOR} or more to within {_TOLERANCE:.0%}, "
            "such as 115200 or 1000000"
        )
    return divisor


class Receiver(wiring.Component):
    """Samples the middle of each bit, and drops a byte without a stop bit.

    `o` holds one byte. If it still waits when the next is complete, that one replaces it and
    `overrun` is high for a clock.
    """

    rx: Signal
    o: stream.Interface
    overrun: Signal

    def __init__(self, divisor: int) -> None:
        self.divisor = divisor
        super().__init__({"rx": In(1, init=1), "o": Out(stream.Signature(8)), "overrun": Out(1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        line = Signal(init=1)
        m.submodules.synchroniser = cdc.FFSynchronizer(self.rx, line, init=1)
        timer = Signal(range(self.divisor))
        bits_left = Signal(range(11))  # Start bit, data, stop bit.
        byte = Signal(8)

        with m.If(self.o.ready):
            m.d.sync += self.o.valid.eq(0)
        with m.If(bits_left == 0):
            with m.If(~line):
                m.d.sync += [bits_left.eq(10), timer.eq(self.divisor // 2 - 1)]
        with m.Elif(timer != 0):
            m.d.sync += timer.eq(timer - 1)
        with m.Else():
            m.d.sync += [
                timer.eq(self.divisor - 1),
                bits_left.eq(bits_left - 1),
                byte.eq(Cat(byte[1:], line)),
            ]
            with m.If((bits_left == 10) & line):  # A glitch, not a start bit.
                m.d.sync += bits_left.eq(0)
            with m.If((bits_left == 1) & line):
                m.d.sync += [self.o.payload.eq(byte), self.o.valid.eq(1)]
                m.d.comb += self.overrun.eq(self.o.valid & ~self.o.ready)
        return m


class Transmitter(wiring.Component):
    """Sends each byte of `i` on `tx`. It is ready whenever the line is idle."""

    i: stream.Interface
    tx: Signal

    def __init__(self, divisor: int) -> None:
        self.divisor = divisor
        super().__init__({"i": In(stream.Signature(8)), "tx": Out(1, init=1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        timer = Signal(range(self.divisor))
        bits_left = Signal(range(11))
        waiting = Signal(8)

        m.d.comb += self.i.ready.eq(bits_left == 0)
        with m.If(self.i.ready):
            m.d.sync += timer.eq(self.divisor - 1)
            with m.If(self.i.valid):
                m.d.sync += [self.tx.eq(0), waiting.eq(self.i.payload), bits_left.eq(10)]
        with m.Elif(timer != 0):
            m.d.sync += timer.eq(timer - 1)
        with m.Else():
            m.d.sync += [
                timer.eq(self.divisor - 1),
                bits_left.eq(bits_left - 1),
                Cat(self.tx, waiting).eq(Cat(waiting, 1)),
            ]
        return m
