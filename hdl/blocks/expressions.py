"""Small pieces of logic that several components share."""

from collections.abc import Sequence

from amaranth import Module, Mux, Signal, Value


def named(m: Module, name: str, value: Value) -> Signal:
    """Put `value` on a wire, so that Amaranth builds it once and not once for each reader."""
    wire = Signal(len(value), name=name)
    m.d.comb += wire.eq(value)
    return wire


def select(index: Value, choices: Sequence[Value]) -> Value:
    """`choices[index]`, as a tree of two-way multiplexers. An index past the end gives one
    of the choices."""
    if len(choices) == 1:
        return choices[0]
    bit = (len(choices) - 1).bit_length() - 1
    return Mux(index[bit], select(index, choices[1 << bit :]), select(index, choices[: 1 << bit]))


def full_adder(a: Value, b: Value, c: Value) -> tuple[Value, Value]:
    """The sum and the carry at each position of three vectors."""
    return a ^ b ^ c, (a & b) | (c & (a | b))


def decision_threshold(degree: int) -> int:
    """How many of a variable's flags must be set for its decision to flip the received bit."""
    return degree // 2 + 1
