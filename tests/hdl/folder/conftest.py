import os
import subprocess

import pytest

from ldpcforge.sim.bench.simulators.verilator import find_toolchain


@pytest.fixture(scope="session")
def run_tool():
    """Run a command that must succeed, with Verilator on the path. Returns all that it printed."""
    root = find_toolchain().root
    path = f"{root / 'bin'}{os.pathsep}{os.environ['PATH']}"

    def run(folder, *command, **environment):
        result = subprocess.run(
            command,
            cwd=folder,
            env=os.environ | {"PATH": path} | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        assert result.returncode == 0, result.stdout
        return result.stdout

    return run
