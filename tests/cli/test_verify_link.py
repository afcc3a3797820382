"""`verify` on a folder with an encoder: each half, and then both with a channel between them."""

import json
import shlex
import shutil
from xml.etree import ElementTree

import pytest

from helpers.bench import QUICKEST, assert_verified
from helpers.codes import DATA
from helpers.faults import LINK, small_rule, wrapped
from ldpcforge.design import DecoderRule, load_code, read_folder
from ldpcforge.hdl import Hardware, generate

QUICK = ("--simulator", QUICKEST, "--frames", 20, "--no-directed")
FLIP_BIT_1 = {"m_axis_tdata": "data ^ (beat == 0) << 1"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("link")
    generate(small_rule(), folder, LINK)
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "my link")


def replayed(cli, run):
    """The result of the command that a failure suggests."""
    words = shlex.split(run.stderr.split("To replay it: ")[1].splitlines()[0])
    return json.loads(cli(*words[1:], "--json", exit_code=1).stdout)


def test_all_three_parts_run_through_every_scenario(cli, folder):
    result = json.loads(cli("verify", folder, "--frames", 60, "--json").stdout)
    parts = result["parts"]
    assert result["passed"] and list(parts) == ["decoder", "encoder", "link"]
    for part in parts.values():
        assert part["frames"] == 60
        for event in ("long_stall", "backed_up", "early_tlast", "late_tlast", "reset_sending"):
            assert part["coverage"][event], event
    manifest = read_folder(folder)
    assert parts["encoder"]["mean_cycles"] == manifest.encoder_cycles
    assert parts["encoder"]["worst_latency"] == manifest.encoder_latency
    assert 0 < parts["link"]["intact_payloads"] < 60
    suites = ElementTree.parse(result["files"]["junit"]).getroot()
    assert [len(suite.findall("testcase")) for suite in suites] == [
        len(part["scenarios"]) for part in parts.values()
    ]


def test_a_clean_channel_returns_every_payload(cli, folder):
    text = cli("verify", folder, *QUICK, "--part", "link", "--crossover", 0).stdout
    assert "20 of 20 came back as sent" in text and "decoder:" not in text


@pytest.mark.parametrize(
    "hardware",
    [
        Hardware("parallel", cores=2, encoder=True, payload=9, data_width=8),
        Hardware(lanes=1, cores=3, width=5, encoder=True, data_width=64),
    ],
    ids=["parallel", "serial"],
)
def test_a_link_of_any_architecture_passes(tmp_path, hardware):
    generate(small_rule(), tmp_path, hardware)
    assert assert_verified(tmp_path, frames=8, directed=False).parts["link"].frames == 8


def test_a_standard_code_with_several_shifts_in_a_block(tmp_path):
    rule = DecoderRule.for_code(load_code("ccsds-tc-128"), thresholds="majority", iterations=3)
    generate(rule, tmp_path, Hardware(encoder=True, data_width=8))
    result = assert_verified(tmp_path, frames=8, directed=False, crossover=0.005)
    assert result.parts["link"].intact_payloads > 0


def test_a_wrong_encoder_fails_itself_and_the_link_and_is_replayed(cli, folder):
    (folder / "encoder.v").write_text(wrapped(folder, part="encoder", **FLIP_BIT_1))
    run = cli("verify", folder, *QUICK, "--json", exit_code=1)
    result = json.loads(run.stdout)
    assert [part["passed"] for part in result["parts"].values()] == [True, False, False]
    assert not result["passed"] and result["failures"][0]["bit"] == 1
    again = replayed(cli, run)
    assert list(again["parts"]) == ["encoder"] and again["failures"][0]["bit"] == 1
    assert (folder / "verify" / "encoder-waves.vcd").stat().st_size


def test_a_failure_of_the_link_is_replayed_with_its_sources(cli, folder, tmp_path):
    (tmp_path / "netlist.v").write_text(wrapped(folder, **FLIP_BIT_1))
    sources = ("--source", folder / "encoder.v", "--source", tmp_path / "netlist.v")
    run = cli("verify", folder, *QUICK, "--part", "link", *sources, exit_code=1)
    assert replayed(cli, run)["parts"]["link"]["failures"][0]["bit"] == 1


def test_a_source_without_a_part_replaces_the_decoder_alone(cli, folder, tmp_path):
    (tmp_path / "netlist.v").write_text(wrapped(folder, **FLIP_BIT_1))
    run = cli("verify", folder, *QUICK, "--source", tmp_path / "netlist.v", "--json", exit_code=1)
    parts = json.loads(run.stdout)["parts"]
    assert [part["passed"] for part in parts.values()] == [False, True, False]
    assert list(replayed(cli, run)["parts"]) == ["decoder"]


def test_an_encoder_given_as_a_source_needs_its_part(cli, folder):
    both = ("--source", folder / "decoder.v", "--source", folder / "encoder.v")
    for sources in (both, both[2:]):
        assert "add --part encoder" in cli("verify", folder, *sources, exit_code=2).stderr


def test_a_missing_encoder_is_named_before_any_simulation(cli, folder):
    (folder / "encoder.v").unlink()
    run = cli("verify", folder, *QUICK, exit_code=2)
    assert "encoder.v: No such file" in run.stderr and "Verifying" not in run.stderr


@pytest.mark.parametrize(
    ("part", "cause"),
    [("link", "generate it again with --encoder"), ("both", "decoder, encoder or link")],
)
def test_a_part_that_is_not_there(cli, tmp_path, part, cause):
    plain = shutil.copytree(DATA / "released" / "folder-1", tmp_path / "plain")
    assert cause in cli("verify", plain, "--part", part, exit_code=2).stderr
