import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from helpers.bench import QUICKEST, needs_icarus
from helpers.faults import small_rule, verilog_of, with_shift, wrapped
from ldpcforge.hdl import Hardware, generate

HARDWARE = Hardware("parallel", width=16)
QUICK = ("--simulator", QUICKEST)


@pytest.fixture
def folder(tmp_path):
    generate(small_rule(), tmp_path / "mon décodeur", HARDWARE)
    return tmp_path / "mon décodeur"


def test_a_right_decoder_passes(cli, folder):
    result = json.loads(cli("verify", folder, "--frames", 40, "--crossover", 0.02, "--json").stdout)
    assert (result["frames"], result["mismatches"], result["passed"]) == (40, 0, True)
    assert result["timed_frames"] > 100
    assert 3 <= result["mean_cycles"] < result["max_latency"]
    assert re.fullmatch(r"5\.\d+.*", result["simulator_version"])
    assert result["files"] == {"junit": str(folder / "verify" / "junit.xml")}
    text = cli("verify", folder, "--frames", 40, "--no-directed").stdout
    assert "all 40 frames match" in text
    assert re.search(r"did not occur .*late tlast", text)


def test_one_wrong_shift_is_caught_named_and_replayed(cli, folder, tmp_path):
    (folder / "decoder.v").write_text(verilog_of(with_shift(2, 3, 5), HARDWARE, tmp_path / "other"))
    run = cli("verify", folder, "--json", exit_code=1)
    result = json.loads(run.stdout)
    assert result["mismatches"] > 0
    assert result["mean_cycles"] is None
    assert re.search(r"frame \d+ .* bit \d+ ", run.stderr)

    saved = Path(result["files"]["frames"])
    frames = json.loads(cli("decode", folder, saved, "--json").stdout)["frames"]
    command = shlex.split(run.stderr.split("To replay it: ")[1].splitlines()[0])
    again = json.loads(cli(*command[1:-1], "--json", exit_code=1).stdout)["failures"][0]
    assert again["frame"] == len(frames) - 1
    assert again["message"] == result["failures"][0]["message"]


def test_a_hang_is_a_failure(cli, folder):
    (folder / "decoder.v").write_text(wrapped(folder, m_axis_tvalid="1'b0"))
    assert "the decoder hangs" in cli("verify", folder, *QUICK, exit_code=1).stderr


@pytest.mark.parametrize("simulator", ["verilator", pytest.param("icarus", marks=needs_icarus)])
def test_waves(cli, folder, tmp_path, simulator):
    places = ("-o", tmp_path / "les résultats", "--junit", tmp_path / "reports" / "it.xml")
    cli("verify", folder, "--waves", "--no-directed", "--simulator", simulator, *places)
    waves = (tmp_path / "les résultats" / "waves.vcd").read_text()
    assert re.search(r"\$var wire +16 \S+ m_axis_tdata", waves)
    assert waves.count("\n#") > 20
    assert (tmp_path / "reports" / "it.xml").is_file()
    assert not (folder / "verify").exists()


@pytest.mark.parametrize("simulator", ["verilator", pytest.param("icarus", marks=needs_icarus)])
def test_an_added_output_may_stay_open_but_no_input(cli, folder, simulator):
    verilog, ports = wrapped(folder), "module ldpc_decoder ("
    for direction, exit_code in (("output", 0), ("input", 2)):
        added = f"{ports} output spare, {direction} added,"
        (folder / "decoder.v").write_text(verilog.replace(ports, added))
        run = cli("verify", folder, "--no-directed", "--frames", 2, "--simulator", simulator,
                  exit_code=exit_code)  # fmt: skip
    assert "added" in run.stderr.split("generate the folder again")[1]


@pytest.mark.parametrize(
    ("present", "simulator", "words"),
    [
        ([], "verilator", "needs make"),
        (["make"], "verilator", "needs a C++ compiler"),
        ([], "icarus", "apt install iverilog"),
    ],
)
def test_a_missing_tool_is_named(cli, folder, tmp_path, monkeypatch, present, simulator, words):
    for tool in present:
        (tmp_path / tool).symlink_to(shutil.which(tool))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CXX", raising=False)
    message = cli("verify", folder, "--simulator", simulator, exit_code=2).stderr
    assert words in message and "install" in message


def test_a_broken_compiler_is_named(cli, folder, monkeypatch):
    monkeypatch.setenv("CXX", "false")
    assert "name a working C++17 compiler" in cli("verify", folder, exit_code=2).stderr


def test_bad_input(cli, folder, tmp_path):
    def message(*arguments):
        return cli("verify", *arguments, exit_code=2).stderr

    short = tmp_path / "short.txt"
    short.write_text("0101\n")
    assert "not a generated folder" in message(tmp_path)
    assert "has 4 bits" in message(folder, "--replay", short)
    assert "leave out --frames" in message(folder, "--replay", short, "--frames", 1)
    assert "give a file name" in message(folder, "--junit", tmp_path)
    assert "cannot write" in message(folder, "--junit", short / "it.xml")
    cli("verify", folder, "--no-directed", *QUICK)
    (folder / "decoder.v").write_text("module ldpc_decoder(input clk; endmodule")
    assert "does not compile" in message(folder)
    assert "did not finish" in (folder / "verify" / "junit.xml").read_text()
    (folder / "decoder.v").unlink()
    assert "generate the folder again" in message(folder)


@pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="needs Linux's /proc")
def test_a_stop_request_leaves_no_simulator(folder):
    command = [sys.executable, "-m", "ldpcforge.cli", "verify", folder, "--no-directed", *QUICK]
    with subprocess.Popen([*command, "--frames", "9999999"], stderr=subprocess.PIPE) as process:
        assert any(b"random frames" in line for line in process.stderr)
        # The simulator, in its work folder, and the guard of its process group.
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        (work,) = {Path(f"/proc/{child}/cwd").resolve() for child in children} - {Path.cwd()}
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 130
    for child in children:
        with pytest.raises(ProcessLookupError):
            os.kill(int(child), 0)
    assert not work.exists()
