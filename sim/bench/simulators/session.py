"""A running simulation of one module, in a process of its own, which plays bursts of frames."""

import os
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path

from cocotb_tools import config
from find_libpython import find_libpython

from ldpcforge.design.support import processes
from ldpcforge.design.support.errors import InputError, ToolError
from ldpcforge.design.support.progress import Progress
from ldpcforge.sim.bench.simulators import icarus, verilator
from ldpcforge.sim.bench.simulators.messages import (
    CLOCK_NS,
    SOCKET_VARIABLE,
    STANDSTILL_VARIABLE,
    Alive,
    Burst,
    Ending,
    Output,
)
from ldpcforge.sim.bench.simulators.sources import HARNESS, Sources

SIMULATORS = {"verilator": verilator, "icarus": icarus}
LOG = "simulator.log"
WAVES = "waves.vcd"
# CPU seconds in which the clock must advance, and as many more for each megabyte of Verilog.
STANDSTILL_SECONDS = 20.0
_EXIT_SECONDS = 30


class SimulationDiedError(Exception):
    """The Verilog under test ended the simulation, or froze it, in the middle of a burst."""


def check_simulator(simulator: str) -> str:
    """Return the simulator's version, or raise unless all that it needs is installed."""
    if simulator not in SIMULATORS:
        raise InputError(f"the simulator must be verilator or icarus, not {simulator!r}")
    _libpython()
    return str(SIMULATORS[simulator].installed_version())


class Session:
    """Our end of the socket to the driver inside a running simulator."""

    def __init__(self, process: subprocess.Popen[bytes], driver: Connection, log: Path) -> None:
        self._process = process
        self._driver = driver
        self._log = log
        self._has_answered = False

    def play(self, burst: Burst) -> Iterator[Output | Alive | Ending]:
        """Yield what the driver reports as it comes. The last is the `Ending`."""
        try:
            if not self._has_answered:
                self._driver.recv()
                self._has_answered = True
            self._driver.send(burst)
            while not isinstance(message := self._driver.recv(), Ending):
                yield message
        except (EOFError, ConnectionError):
            raise self._cause_of_death() from None
        yield message

    def finish(self) -> None:
        """Let the simulator end by itself, so that its waveforms are whole."""
        with suppress(OSError, subprocess.TimeoutExpired):
            self._driver.send(None)
            self._process.wait(_EXIT_SECONDS)

    def _cause_of_death(self) -> Exception:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        code = self._process.returncode
        log = self._log.read_text(errors="replace")
        lines = [line.strip().replace("verilog/", "") for line in log.splitlines() if line.strip()]
        if code == -signal.SIGVTALRM or "converge" in log:
            return SimulationDiedError(
                "simulated time stands still: the logic has a loop that never settles"
            )
        said = [line for line in lines if line.startswith(("%", "- ", "FATAL", "ERROR"))]
        if not self._has_answered and not any(line.startswith("%") for line in said):
            shown = "".join(f"\n  {line}" for line in lines[-6:])
            return ToolError(f"cocotb did not start in the simulator: reinstall both{shown}")
        how = f"signal {-code}" if code and code < 0 else "$finish, $stop or an error"
        return SimulationDiedError("; ".join([f"the simulator stopped early, by {how}", *said[:1]]))


@contextmanager
def open_session(
    sources: Sources,
    work: Path,
    *,
    simulator: str,
    seed: int,
    waves: range | None,
    progress: Progress,
) -> Iterator[Session]:
    """Build and start the simulation. It leaves `LOG` in `work`.

    With `waves`, it records that range of clocks in the file `WAVES`, and then ends. An empty range
    records nothing and does not end, but uses the build that can record. A later recording then
    starts from the same power-up state.
    """
    command = SIMULATORS[simulator].build(
        sources, work, seed=seed, waves=waves is not None, progress=progress
    )
    if waves:
        command += [f"+waves_from={waves.start * CLOCK_NS}", f"+waves_to={waves.stop * CLOCK_NS}"]
    megabytes = sum(map(len, sources.files.values())) / 1e6
    ours, theirs = socket.socketpair()
    variables = {
        SOCKET_VARIABLE: str(theirs.fileno()),
        STANDSTILL_VARIABLE: str(STANDSTILL_SECONDS * (1 + megabytes)),
        **_cocotb_variables(),
    }
    with (
        theirs,
        Connection(ours.detach()) as driver,
        processes.started(
            command, work / LOG, variables, keep=[theirs.fileno()], large_stack=True
        ) as process,
    ):
        theirs.close()  # So that the simulator's death reads as the end of the stream.
        session = Session(process, driver, work / LOG)
        yield session
        session.finish()


def _cocotb_variables() -> dict[str, str]:
    return {
        "GPI_USERS": f"{_libpython()};{config.pygpi_entry_point()}",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
        "PYTHONWARNINGS": "ignore",
        "COCOTB_TOPLEVEL": HARNESS,
        "COCOTB_TEST_MODULES": "ldpcforge.sim.bench.simulators.driver",
        "COCOTB_LOG_LEVEL": "WARNING",
        "COCOTB_REWRITE_ASSERTION_FILES": "",
        "COCOTB_TRUST_INERTIAL_WRITES": "1",
        "GPI_LOG_LEVEL": "ERROR",
        "TOPLEVEL_LANG": "verilog",
    }


def _libpython() -> str:
    library = os.environ.get("LIBPYTHON_LOC") or find_libpython()
    if not library:
        version = f"{sys.version_info.major}.{sys.version_info.minor}"
        raise ToolError(
            "cocotb needs Python's shared library, and this Python has none: install it "
            f"(`apt install libpython{version}`), or name the file in LIBPYTHON_LOC"
        )
    return str(library)
