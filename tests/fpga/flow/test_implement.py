"""The flow on Verilog whose cost is known by construction."""

import re
import subprocess
import sys

import pytest

from helpers.processes import assert_ends
from helpers.tiny import never_seen, shrink
from ldpcforge.design.support.errors import InputError, OutOfTimeError, ToolError
from ldpcforge.fpga.flow import implement as flow
from ldpcforge.fpga.flow.devices import DEVICES, Resources
from ldpcforge.fpga.flow.implement import implement
from ldpcforge.fpga.flow.nextpnr_log import routing_status, static_steps
from ldpcforge.fpga.flow.tools import Tool, ToolFailedError

# Eight four-input parities, each with a register, and one block RAM.
KNOWN = b"""
module known(input clk, input [31:0] bits, input [8:0] to, from, output reg [7:0] word);
    (* no_rw_check *) reg [7:0] ram [0:511];
    reg [7:0] parity;
    always @(posedge clk) begin
        parity <= bits[7:0] ^ bits[15:8] ^ bits[23:16] ^ bits[31:24];
        ram[to] <= parity;
        word <= ram[from];
    end
endmodule
"""
UP5K = DEVICES["ice40-up5k"]
ROUTING_LOG = """
Info: Max frequency for clock '$glbnet$clk': 71.50 MHz (FAIL at 250.00 MHz)
Info: Routing 5432 arcs.
Info:    IterCnt |  w/ripup   wo/ripup |  w/r  wo/r |      arcs| batch(sec) total(sec)|
Info:       1000 |       80        919 |   80   919 |      4600|       0.40       0.40|
Info:       2000 |      300       1699 |  220   780 |      3900|       0.30       0.70|
"""


@pytest.mark.parametrize("name", [name for name in DEVICES if name != "xc7"])
def test_counts_clock_and_capacity_agree_with_the_tools_own_log(name):
    device = DEVICES[name]
    found = implement(KNOWN, "known", device)
    assert (found.outcome, found.problem, found.luts_estimated) == ("routed", None, False)
    assert (found.resources.ffs, found.resources.brams) == (8, 1)
    assert 8 <= found.resources.luts <= 10  # The packer adds LUTs for constant 0 and 1.

    log = found.log.read_text()
    assert found.fmax_mhz == float(re.findall(r"Max frequency .*: ([\d.]+) MHz", log)[-1])
    path = found.critical_path
    assert path.logic_ns + path.routing_ns == pytest.approx(1000 / found.fmax_mhz, abs=0.03)
    assert sum(delay for delay, _ in path.steps) == pytest.approx(1000 / found.fmax_mhz, abs=0.06)
    assert all(re.match("ram|parity|port", end) for end in (path.start, path.end))
    sites = {site: int(count) for site, count in re.findall(r"(\w+): +\d+/ *(\d+)", log)}
    assert device.capacity.luts == sites.get("TRELLIS_COMB", sites.get("ICESTORM_LC"))
    assert device.capacity.brams == sites.get("DP16KD", sites.get("ICESTORM_RAM"))


def test_xilinx_has_counts_and_no_clock():
    found = implement(KNOWN, "known", DEVICES["xc7"])
    assert (found.outcome, found.fmax_mhz) == ("synthesised", None)
    assert found.resources == Resources(8, 8, 1)


def test_the_cache_goes_by_content_and_seed(monkeypatch):
    verilog, runs, run = never_seen(KNOWN), [], Tool.run
    monkeypatch.setattr(Tool, "run", lambda tool, *rest: runs.append(tool.name) or run(tool, *rest))

    def tools_run(verilog, **options):
        runs.clear()
        implement(verilog, "known", UP5K, **options)
        return runs

    assert tools_run(verilog, synth_only=True) == ["yosys"]
    assert tools_run(verilog) == ["nextpnr-ice40"] * 2
    assert tools_run(verilog) == []
    assert tools_run(verilog, seed=2) == ["nextpnr-ice40"]
    assert tools_run(verilog.replace(b"] ^ b", b"] & b"), synth_only=True) == ["yosys"]


def test_too_big_keeps_the_counts(monkeypatch):
    found = implement(KNOWN, "known", shrink(monkeypatch, "ice40-up5k", luts=7, brams=0))
    assert (found.outcome, found.resources.brams, found.fmax_mhz) == ("too_big", 1, None)
    assert "8 LUTs of 7 and 1 block RAMs of 0" in found.problem


def test_what_the_placer_finds_no_room_for_is_a_result(monkeypatch):
    hungry = b"""
    module hungry(input clk, input [10:0] to, from, input [63:0] data, output reg [63:0] word);
        (* no_rw_check *) reg [63:0] ram [0:2047];
        always @(posedge clk) begin ram[to] <= data; word <= ram[from]; end
    endmodule"""
    found = implement(hungry, "hungry", shrink(monkeypatch, "ice40-up5k", brams=32))
    assert (found.outcome, found.resources.brams, found.fmax_mhz) == ("unroutable", 32, None)


def test_a_real_placer_that_does_not_converge_is_ended():
    found = implement(KNOWN, "known", UP5K, placer="static")
    assert (found.outcome, found.fmax_mhz) == ("unroutable", None)
    assert "static placer: the placement has not converged" in found.problem


def test_the_static_placer_routes_on_the_ecp5():
    found = implement(KNOWN, "known", DEVICES["ecp5-25k"], placer="static")
    assert (found.outcome, found.winner.placer) == ("routed", "static")
    assert static_steps(found.log.read_text()) > 100


def test_the_time_limit_stops_synthesis():
    found = implement(never_seen(KNOWN), "known", UP5K, time_limit=0.01)
    assert (found.outcome, found.resources) == ("timed_out", None)
    assert "0.01 s ran out during synthesis" in found.problem


def test_unfinished_routing_gives_what_was_measured_and_no_clock(monkeypatch):
    def never_routes(*_):
        raise OutOfTimeError(ROUTING_LOG)

    monkeypatch.setattr(flow, "route", never_routes)
    found = implement(KNOWN, "known", UP5K)
    assert (found.outcome, found.fmax_mhz, found.placed_mhz) == ("timed_out", None, 71.5)
    assert found.resources.brams == 1
    assert "routing, with 3,900 of 5,432 connections left" in found.problem
    assert routing_status(ROUTING_LOG, UP5K).done == 1532


def test_broken_verilog_gives_the_tools_words():
    with pytest.raises(ToolFailedError, match=r"decoder\.v:1.*syntax error.*generate the folder"):
        implement(b"module known(; endmodule", "known", UP5K)


def test_a_missing_tool_names_its_package():
    with pytest.raises(ToolError, match="pip install yowasp-absent"):
        assert Tool("absent", "yowasp-absent").version


@pytest.mark.parametrize(
    "options", [{"time_limit": 0}, {"time_limit": float("nan")}, {"seed": -1}, {"seed": 2**31}]
)
def test_bad_limits_and_seeds_are_refused(options):
    with pytest.raises(InputError, match="must be"):
        implement(KNOWN, "known", UP5K, **options)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_tool_ends_with_the_process_that_started_it(tmp_path):
    script = """if True:
        from ldpcforge.fpga.flow.tools import YOSYS, TimeBudget
        import os, pathlib
        def stop(log):
            if "started" in log:
                print(open(f"/proc/self/task/{os.getpid()}/children").read(), flush=True)
                os._exit(0)
        spin = "module m; initial begin : b integer i; for (i = 0; i < 1; i = 0) ; end endmodule"
        pathlib.Path("spin.v").write_text(spin)
        words = ["-p", "log -stderr started; read_verilog spin.v"]
        YOSYS.run(words, pathlib.Path.cwd(), TimeBudget(60), lambda _: None, stop)
    """
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    guard, tool = map(int, done.stdout.split())
    assert_ends(guard, tool)
