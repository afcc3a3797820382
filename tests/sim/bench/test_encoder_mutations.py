"""`verify` catches every fault planted in an encoder, as a separate bench judges it."""

from dataclasses import replace

import pytest

from helpers.bench import needs_icarus
from helpers.faults import LINK, SLIPS, small_rule, with_shift, wrapped
from helpers.mutants import Original
from ldpcforge.hdl import generate

pytestmark = needs_icarus


@pytest.fixture(scope="module")
def encoder(tmp_path_factory):
    return Original(tmp_path_factory.mktemp("encoder"), LINK, "encoder")


OTHERS = {
    "first shift": (with_shift(0, 0, 1), LINK),
    "last shift": (with_shift(3, 5, 3), LINK),
    "one payload bit short": (small_rule(), replace(LINK, payload=10)),
    "a spare bit taken for payload": (small_rule(), replace(LINK, payload=12)),
}


@pytest.mark.parametrize("name", OTHERS)
def test_the_encoder_of_another_code_or_payload_is_caught(encoder, tmp_path, name):
    rule, hardware = OTHERS[name]
    generate(rule, tmp_path / "other", hardware)
    verilog = (tmp_path / "other" / "encoder.v").read_text()
    encoder.assert_caught(verilog, tmp_path, "where the reference has", "full speed")


ONCE = "reg fresh = 1; always @(posedge clk) if (rst) fresh <= 0;"
SLOW = {"m_axis_tvalid": "valid && seen", "m_axis_tready": "m_axis_tready && seen"}
SLOW["logic"] = "reg seen = 0; always @(posedge clk) seen <= valid;"
# What a failure must say, the scenario that must show it, and the fault.
PORT_FAULTS = {
    "valid waits for ready": ("hangs", "long stalls", {"m_axis_tvalid": "valid && m_axis_tready"}),
    "ready is ignored": ("fell before", "long stalls", {"m_axis_tready": "1'b1"}),
    "always ready": ("hangs", "long stalls", {"s_axis_tready": "1'b1"}),
    "no tlast": ("tlast is missing", "full speed", {"m_axis_tlast": "1'b0"}),
    "no framing error": ("must show a framing", "early and late tlast", {"m_axis_tuser": "0"}),
    "false framing error": ("a framing error", "full speed", {"m_axis_tuser": "1"}),
    "spare bit set": ("spare bits", "full speed", {"m_axis_tdata": "data | last << 7"}),
    "X under valid": ("X or Z", "full speed", {"m_axis_tdata": "beat == 2 ? 'bx : data"}),
    "one clock slow": ("decoder.json states at most", "latency", SLOW),
    "reset works once": ("", "resets", {"logic": ONCE, "rst": "rst && fresh"}),
}


@pytest.mark.parametrize("name", PORT_FAULTS)
def test_a_fault_at_the_ports_is_caught(encoder, tmp_path, name):
    words, scenario, ports = PORT_FAULTS[name]
    verilog = wrapped(encoder.folder, part="encoder", **ports)
    encoder.assert_caught(verilog, tmp_path, words, scenario)


def test_a_wrapper_that_changes_nothing_passes(encoder, tmp_path):
    verilog = wrapped(encoder.folder, part="encoder", m_axis_tdata="valid ? data : 'bx")
    assert not encoder.behaves_otherwise(verilog, tmp_path)
    assert encoder.verified(verilog, tmp_path).passed


@pytest.mark.parametrize("kind", range(len(SLIPS)))
def test_a_slip_of_the_pen_is_caught(encoder, tmp_path, kind):
    assert encoder.failures(encoder.harmful_slip(kind, tmp_path), tmp_path)
