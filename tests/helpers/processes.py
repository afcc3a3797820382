"""Checking that processes end. It reads /proc, so it needs Linux."""

import os
import signal
import time
from pathlib import Path

import pytest


def is_running(pid):
    return Path(f"/proc/{pid}/cwd").exists()  # A zombie has no working folder.


def assert_ends(*pids):
    for _ in range(600):
        if not (running := list(filter(is_running, pids))):
            return
        time.sleep(0.1)
    for pid in running:
        os.kill(pid, signal.SIGKILL)
    pytest.fail(f"the processes {running} were left running")
