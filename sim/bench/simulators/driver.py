"""The cocotb test, which runs inside the simulator.

It plays the bursts that the session sends it and reports what came out. The checks are elsewhere.
"""

import os
import signal
import time
from multiprocessing.connection import Connection
from typing import Any

import cocotb
from cocotb.simtime import convert, get_sim_time
from cocotb.triggers import RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from ldpcforge.sim.bench.simulators.messages import (
    CLOCK_NS,
    EVENTS,
    SOCKET_VARIABLE,
    STANDSTILL_VARIABLE,
    Alive,
    Burst,
    Ending,
    Fault,
    Output,
)

_ALIVE_SECONDS = 0.5


class Driver:
    """Owns the AXI4-Stream source and sink on the harness, and the socket to the session."""

    def __init__(self, harness: Any, session: Connection) -> None:
        self._harness = harness
        self._session = session
        self._bursts = 0
        # One "byte" as wide as the bus, since the width need not be a multiple of 8.
        source, sink = (AxiStreamBus.from_prefix(harness, name) for name in ("source", "sink"))
        self._source = AxiStreamSource(source, harness.source_clk, byte_lanes=1)
        self._sink = AxiStreamSink(sink, harness.sink_clk, byte_lanes=1)
        cocotb.start_soon(self._forward_outputs())
        cocotb.start_soon(self._stay_alive())

    async def play(self, burst: Burst) -> None:
        # A reset or a fault leaves the last burst's frames half sent.
        self._source.clear()
        self._source.assert_reset()
        self._sink.assert_reset()
        for words, beats in burst.frames:
            self._source.send_nowait(AxiStreamFrame(words, tuser=beats))
        self._bursts += 1
        for name, value in (burst.settings | {"burst": self._bursts}).items():
            self._harness[name].value = value
        await RisingEdge(self._harness.done_clk)
        self._session.send(self._ending())

    def _ending(self) -> Ending:
        def read(name: str) -> int:
            return int(self._harness.monitor[name].value)

        return Ending(
            clock=_clock(get_sim_time()),
            fault=Fault(read("fault")),
            fault_frame=read("fault_frame"),
            fault_beat=read("fault_beat"),
            latencies=read("latencies"),
            total_latency=read("total_latency"),
            worst_latency=read("worst_latency"),
            slowest_frame=read("slowest_frame"),
            events={name: read(name) for name in EVENTS},
        )

    async def _forward_outputs(self) -> None:
        while True:
            frame = await self._sink.recv(compact=False)
            clock = _clock(frame.sim_time_end)
            self._session.send(Output(list(frame.tdata), frame.tuser[-1], clock))

    async def _stay_alive(self) -> None:
        # A loop without delay never returns to Python. The kernel then ends the process when this
        # timer runs out; it counts CPU time, so that a busy machine cannot set it off.
        standstill = float(os.environ[STANDSTILL_VARIABLE])
        reported = time.monotonic()
        while True:
            signal.setitimer(signal.ITIMER_VIRTUAL, standstill)
            await RisingEdge(self._harness.alive_clk)
            if time.monotonic() - reported > _ALIVE_SECONDS:
                reported = time.monotonic()
                self._session.send(Alive(_clock(get_sim_time())))


def _clock(steps: float) -> int:
    return int(convert(steps, "step", to="ns")) // CLOCK_NS


@cocotb.test()
async def serve(harness: Any) -> None:
    with Connection(int(os.environ[SOCKET_VARIABLE])) as session:
        driver = Driver(harness, session)
        session.send(Alive(0))
        while (burst := session.recv()) is not None:
            await driver.play(burst)
