import json

import pytest

from helpers.bench import assert_verified
from helpers.codes import PUBLIC, needs_public
from ldpcforge.design import read_folder


def test_defaults_and_the_report(cli, tmp_path):
    folder = tmp_path / "a b"
    output = cli("generate", "tanner-155", "-o", folder).stdout
    manifest = read_folder(folder)
    assert (manifest.arch, manifest.lanes, manifest.cores, manifest.width) == ("serial", 31, 1, 31)
    assert (manifest.top, manifest.rule.max_iterations) == ("ldpc_decoder", 20)
    assert "serial, 31 lanes, 1 core\n" in output
    assert f"ldpcforge verify '{folder}'" in output


def test_every_option_reaches_the_folder_and_the_json(cli, tmp_path):
    options = ["--lanes", 1, "--cores", 2, "--width", 8, "--top", "rx", "--iterations", 3]
    options += ["--layers", "flooding", "--thresholds", "1,2", "--json"]
    facts = json.loads(cli("generate", "tanner-155", "-o", tmp_path, *options).stdout)
    manifest = read_folder(tmp_path)
    for key, value in {"lanes": 1, "cores": 2, "width": 8, "top": "rx", "beats": 20}.items():
        assert facts[key] == getattr(manifest, key) == value
    assert (manifest.rule.layers, manifest.rule.thresholds) == (((0, 1, 2),), {3: (1, 2, 2)})
    assert facts["files"] == sorted(path.name for path in tmp_path.iterdir())
    assert "testbench.v" in facts["files"]
    assert not {"k", "message_positions", "payload", "data_width", "encoder_top"} & set(facts)


def test_the_options_of_the_link_reach_the_folder_and_the_json(cli, tmp_path):
    options = ["--encoder", "--encoder-top", "tx", "--payload", 40, "--data-width", 8, "--json"]
    facts = json.loads(cli("generate", "tanner-155", "-o", tmp_path, *options).stdout)
    manifest = read_folder(tmp_path)
    for key, value in {"k": 64, "payload": 40, "data_width": 8, "encoder_top": "tx"}.items():
        assert facts[key] == getattr(manifest, key) == value
    assert facts["message_positions"] == [[0, 62], [93, 93]]
    assert "encoder.v" in facts["files"] and "module tx" in (tmp_path / "encoder.v").read_text()


@pytest.mark.parametrize(
    ("options", "new_lines"),
    [
        (["--data-width", 31], {}),
        (["--data-width", 8], {"output frame": "20 beats of 8 bits"}),
        (["--payload", 9], {"payload": "9 of the 64", "payload frame": "1 beat of 31 bits"}),
        (
            ["--encoder"],
            {
                "payload": "64 of the 64 message bits, at positions 0-62, 93",
                "payload frame": "3 beats of 31 bits",
                "encoder": "encoder.v, module ldpc_encoder",
                "encoder speed": "clocks a frame",
            },
        ),
    ],
)
def test_the_link_is_described_as_far_as_it_was_asked_for(cli, tmp_path, options, new_lines):
    output = cli("generate", "tanner-155", "-o", tmp_path, *options).stdout
    facts = dict(line.split("  ", 1) for line in output.splitlines())
    usual = {"decoder", "code", "hardware", "frame", "latency", "memory", "datasheet", "next"}
    assert set(facts) == usual | set(new_lines)
    assert [label for label, text in new_lines.items() if text not in facts[label]] == []


def test_a_folder_as_the_code_says_that_its_link_is_not_taken(cli, tmp_path):
    first = cli("generate", "tanner-155", "--encoder", "--iterations", 2, "-o", tmp_path / "a")
    second = cli("generate", tmp_path / "a", "--iterations", 2, "-o", tmp_path / "b")
    assert "only the code" not in first.stderr
    assert "only the code" in second.stderr and "payload or encoder" in second.stderr


def test_the_parallel_architecture_packs_layers_and_takes_a_frame_a_beat(cli, tmp_path):
    (tmp_path / "pairs.qc").write_text("4 3 5\n\n0 1 -1 -1\n0 2 3 4\n-1 -1 1 3\n")
    cli("generate", tmp_path / "pairs.qc", "-o", tmp_path / "out", "--arch", "parallel")
    manifest = read_folder(tmp_path / "out")
    assert (manifest.rule.layers, manifest.width) == (((0, 2), (1,)), 20)


@needs_public
def test_a_published_code_that_is_not_quasi_cyclic(cli, tmp_path):
    options = ["--arch", "parallel", "--width", 32, "--iterations", 5]
    cli("generate", PUBLIC / "Mackay_96.3.963.alist", "-o", tmp_path, *options)
    assert (tmp_path / "code.alist").is_file()
    assert_verified(tmp_path, directed=False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--lanes", 32], "--lanes 25, or --lanes 50"),
        (["--arch", "parallel", "--lanes", 60], "--arch parallel without --lanes"),
        (["--arch", "layered"], "serial or parallel"),
        (["--top", "my-decoder"], "not a Verilog name"),
        (["--width", 0], "--width"),
        (["--payload", 8001], "the nearest is --payload "),
        (["--payload", "most"], "a number of bits"),
        (["--data-width", 0], "--data-width"),
        (["--data-width", 10**6], "the nearest is --data-width"),
        (["--encoder-top", "tx"], "add --encoder"),
        (["--encoder", "--encoder-top", "my-encoder"], "--encoder-top"),
    ],
)
def test_a_refusal_writes_nothing(cli, tmp_path, options, message):
    result = cli("generate", "wdy-8000", "-o", tmp_path / "out", *options, exit_code=2)
    assert message in result.stderr
    assert not any(tmp_path.iterdir())


def test_a_users_own_decoder_v_is_not_overwritten(cli, tmp_path):
    (tmp_path / "decoder.v").write_text("// mine")
    result = cli("generate", "tanner-155", "-o", tmp_path, "--arch", "parallel", exit_code=2)
    assert "decoder.v is in the way" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["// mine"]
