import os
import subprocess
import sys
from pathlib import Path

import pytest

from helpers.processes import assert_ends
from ldpcforge.design.support import processes
from ldpcforge.design.support.errors import OutOfTimeError, ToolError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

# A tool that starts a child, as make does, and prints both process numbers. Both ignore SIGTERM.
FAMILY = ["sh", "-c", "trap '' TERM; sleep 600 & echo $$ $!; wait"]


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log"


def interrupt_once_started(printed):
    if printed.endswith("\n"):
        raise KeyboardInterrupt


def test_both_streams_go_to_the_log_in_the_tools_folder(log):
    ended = processes.run(["sh", "-c", "pwd; echo $WORD >&2; exit 3"], log, {"WORD": "oops"})
    assert (ended.status, ended.last_line) == (3, "oops")
    assert ended.log == log.read_text() == f"{log.parent}\noops\n"


@pytest.mark.parametrize("grace", [0, 0.1])
def test_an_interrupt_ends_the_tool_and_its_children(log, grace):
    with pytest.raises(KeyboardInterrupt):
        processes.run(FAMILY, log, watch=interrupt_once_started, grace=grace)
    tool, child = map(int, log.read_text().split())
    assert_ends(tool, child)


def test_the_time_limit_ends_them_too_and_keeps_the_log(log, monkeypatch):
    clock = [0.0]

    def watch(printed):
        clock[0] = 100.0 * printed.endswith("\n")

    monkeypatch.setattr(processes, "time", type("Clock", (), {"monotonic": lambda: clock[0]}))
    with pytest.raises(OutOfTimeError) as error:
        processes.run(FAMILY, log, time_limit=99, watch=watch)
    tool, child = map(int, error.value.log.split())
    assert_ends(tool, child)


def test_a_child_that_a_finished_tool_left_behind_is_ended(log):
    assert_ends(int(processes.run(["sh", "-c", "sleep 600 & echo $!"], log).log))


def test_killing_our_process_ends_the_tool_and_its_children(log):
    script = f"""if True:
        import os, pathlib
        from ldpcforge.design.support import processes
        def die(printed):
            if printed.endswith("\\n"):
                os.kill(os.getpid(), 9)
        processes.run({FAMILY!r}, pathlib.Path({str(log)!r}), watch=die)
    """
    assert subprocess.run([sys.executable, "-c", script]).returncode == -9
    tool, child = map(int, log.read_text().split())
    assert_ends(tool, child)


def test_with_grace_a_tool_cleans_up_before_it_ends(log):
    tool = ["sh", "-c", "trap 'touch cleaned; exit' TERM; echo ready; sleep 600 & wait"]
    with pytest.raises(KeyboardInterrupt):
        processes.run(tool, log, watch=interrupt_once_started, grace=60)
    assert (log.parent / "cleaned").exists()


def test_the_environment_loses_other_flows_and_keeps_its_paths(log, monkeypatch):
    monkeypatch.setenv("MAKEFLAGS", "-n")
    monkeypatch.setenv("LDPCFORGE_CACHE", "near")
    monkeypatch.setenv("PYTHONPATH", f"lib{os.pathsep}/far")
    ended = processes.run(["sh", "-c", 'echo "$MAKEFLAGS|$LDPCFORGE_CACHE|$PYTHONPATH"'], log)
    assert ended.last_line == f"|{Path.cwd()}/near|{Path.cwd()}/lib:/far"


def test_a_large_stack_is_the_hard_limit(log):
    ended = processes.run(["sh", "-c", "ulimit -S -s; ulimit -H -s"], log, large_stack=True)
    soft, hard = ended.log.split()
    assert soft == hard


def test_a_tool_that_is_missing_or_silent_is_named(tmp_path, monkeypatch):
    with pytest.raises(ToolError, match=r"cannot start .*absent"):
        processes.ask(str(tmp_path / "absent"))
    monkeypatch.setattr(processes, "_ANSWER_SECONDS", 0.05)
    with pytest.raises(ToolError, match="`sleep 600` gave no answer"):
        processes.ask("sleep", "600")
