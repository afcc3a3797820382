"""The supported boards, and the pins that the top level takes on them."""

from dataclasses import dataclass
from typing import Any

from amaranth import Elaboratable, Module
from amaranth.build import Platform
from amaranth.lib import io
from amaranth_boards.icebreaker import ICEBreakerPlatform
from amaranth_boards.ulx3s import ULX3S_85F_Platform

from ldpcforge.design.support.errors import InputError
from ldpcforge.fpga.boards.top import BoardTop
from ldpcforge.fpga.flow.devices import DEVICES, Device, plain_name


@dataclass(frozen=True)
class Board:
    """A development board. `held_high` names the pins, as (resource, signal), to drive high."""

    name: str
    platform: type[Platform]
    device: Device
    programmer: str
    held_high: tuple[tuple[str, str], ...] = ()

    @property
    def clock_hz(self) -> float:
        return float(self.platform().default_clk_frequency)


BOARDS = {
    board.name: board
    for board in (
        Board(
            "ulx3s-85f",
            ULX3S_85F_Platform,
            DEVICES["ecp5-85k"],
            "openFPGALoader -b ulx3s",
            held_high=(("esp32", "gpio0"),),  # If it is low, the ESP32 takes over the FPGA.
        ),
        Board("icebreaker", ICEBreakerPlatform, DEVICES["ice40-up5k"], "iceprog"),
    )
}


def find_board(name: str) -> Board:
    for board in BOARDS.values():
        if plain_name(name) == plain_name(board.name):
            return board
    raise InputError(f"there is no board {name!r}: choose {' or '.join(BOARDS)}")


class OnBoard(Elaboratable):
    """Connects the top level to a board's serial port and LEDs."""

    def __init__(self, board: Board, top: BoardTop) -> None:
        self.board = board
        self.top = top

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.top = self.top
        uart = platform.request("uart", dir="-")
        m.submodules.rx = rx = io.Buffer("i", uart.rx)
        m.d.comb += self.top.rx.eq(rx.i)
        outputs = [(uart.tx, self.top.tx)]
        for index, lit in enumerate(self.top.leds):
            outputs.append((platform.request("led", index, dir="-"), lit))
        for resource, signal in self.board.held_high:
            outputs.append((getattr(platform.request(resource, dir="-"), signal), 1))
        for port, value in outputs:
            buffer = io.Buffer("o", port)
            m.submodules += buffer
            m.d.comb += buffer.o.eq(value)
        return m
