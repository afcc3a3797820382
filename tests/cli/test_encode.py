import json

import numpy as np
import pytest

from ldpcforge.design import DecoderRule, Manifest, load_code, read_frames, write_frames
from ldpcforge.design.manifest import write_manifest

MESSAGES = np.random.default_rng(0).integers(0, 2, (5, 64))
TEXT = "".join("".join(map(str, message)) + "\n" for message in MESSAGES)
PAYLOAD = "101100111001"


def test_codewords_hold_the_message_where_the_note_says(cli, tmp_path):
    write_frames(tmp_path / "in", MESSAGES)
    result = cli("encode", "tanner-155", tmp_path / "in", "-o", tmp_path / "out")
    (words,) = read_frames(tmp_path / "out", 155)
    assert not load_code("tanner-155").syndrome(words).any()
    assert np.array_equal(words[:, [*range(63), 93]], MESSAGES)
    assert "0-62, 93" in result.stderr
    assert "k is 64, not n - m = 62" in result.stderr


def test_pipe_file_and_json_agree(cli, tmp_path):
    piped = cli("encode", "tanner-155", "-", "-o", "-", stdin=TEXT).stdout
    result = cli("encode", "tanner-155", "-", "-o", tmp_path / "out", "--json", stdin=TEXT)
    fields = json.loads(result.stdout)
    assert [frame["bits"] for frame in fields["frames"]] == piped.split()
    assert (tmp_path / "out").read_text() == piped
    assert (fields["encoded"], fields["message_ranges"]) == (5, [[0, 62], [93, 93]])


def test_a_late_fault_leaves_the_earlier_file(cli, tmp_path):
    (tmp_path / "out").write_text("earlier")
    result = cli(
        "encode", "tanner-155", "-", "-o", tmp_path / "out", stdin=TEXT + "0" * 62, exit_code=2
    )
    assert "line 6: it has 62 bits, and a message of this code has 64" in result.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_punctured_code_is_encoded_to_its_transmitted_bits(cli, tmp_path):
    (tmp_path / "code").write_text("2 1 3\n0 2\n0 1\n")
    arguments = ("encode", tmp_path / "code", "-")
    whole = json.loads(cli(*arguments, "--unpunctured", "--json", stdin="100").stdout)
    assert whole["frames"] == [{"bits": "100001"}] and "transmitted" not in whole
    result = cli(*arguments, "--json", stdin="100")
    fields = json.loads(result.stdout)
    assert (fields["frames"], fields["n"], fields["transmitted"]) == ([{"bits": "001"}], 6, 3)
    assert "3 of each codeword's 6 bits" in result.stderr
    assert "of 3 bits" in cli(*arguments, "-o", tmp_path / "out", stdin="100").stdout


def test_decode_takes_a_punctured_code_only_with_consent(cli, tmp_path):
    (tmp_path / "code").write_text("2 1 3\n0 2\n1 0\n")
    arguments = ("decode", tmp_path / "code", "-")
    assert "--unpunctured" in cli(*arguments, stdin="100001", exit_code=2).stderr
    assert cli(*arguments, "--unpunctured", stdin="100001").stdout == "100001\n"


def test_a_payload_is_a_message_that_ends_in_zeros(cli):
    padded = cli("encode", "tanner-155", "-", "--json", stdin=PAYLOAD + "0" * 52)
    result = cli("encode", "tanner-155", "-", "--payload", 12, "--json", stdin=PAYLOAD)
    assert json.loads(result.stdout) == json.loads(padded.stdout) | {"payload": 12}
    assert "payload" not in json.loads(padded.stdout)
    assert "0-62, 93" not in result.stderr
    wrong = cli("encode", "tanner-155", "-", "--payload", 12, stdin=TEXT, exit_code=2)
    assert "it has 64 bits, and a payload of this code has 12" in wrong.stderr


@pytest.mark.parametrize("flags", [[], ["--message"]])
@pytest.mark.parametrize(("payload", "data"), [(12, PAYLOAD + "\n"), ("all", TEXT)])
def test_decode_returns_the_payload_that_encode_took(cli, payload, data, flags):
    arguments = ("tanner-155", "-", "--payload", payload)
    sent = cli("encode", *arguments, stdin=data).stdout
    received = "10"[int(sent[0])] + sent[1:]
    fields = json.loads(cli("decode", *arguments, *flags, "--json", stdin=received).stdout)
    assert [frame["bits"] for frame in fields["frames"]] == data.split()
    assert (fields["k"], fields["payload"]) == (64, len(data.split()[0]))


def write_folder(folder, payload):
    rule = DecoderRule.for_code(load_code("tanner-155"))
    write_manifest(folder, Manifest(rule, "top", 31, "serial", 31, 1, 1, 1, payload=payload))


@pytest.mark.parametrize(
    ("own", "flags", "data"),
    [
        (12, [], PAYLOAD + "\n"),
        (12, ["--payload", 12], PAYLOAD + "\n"),
        (None, ["--payload", 12], PAYLOAD + "\n"),
        (64, ["--payload", "all"], TEXT),
    ],
)
def test_both_commands_follow_a_folder(cli, tmp_path, own, flags, data):
    write_folder(tmp_path, own)
    sent = cli("encode", tmp_path, "-", *flags, stdin=data).stdout
    bits = len(data.split()[0])
    assert sent == cli("encode", "tanner-155", "-", "--payload", bits, stdin=data).stdout
    assert cli("decode", tmp_path, "-", *flags, stdin=sent).stdout == data
    assert cli("decode", tmp_path, "-", *flags, "--message", stdin=sent).stdout == data


@pytest.mark.parametrize("command", ["encode", "decode"])
@pytest.mark.parametrize("other", [11, 65, "all"])
def test_a_payload_that_contradicts_the_folder_is_refused(cli, tmp_path, command, other):
    write_folder(tmp_path, 12)
    result = cli(command, tmp_path, "-", "--payload", other, stdin="", exit_code=2)
    assert f"--payload 12 of its own: leave out --payload {other}," in result.stderr


@pytest.mark.parametrize("command", ["encode", "decode"])
@pytest.mark.parametrize(
    ("payload", "message"),
    [(65, "the nearest is --payload 64"), (0, "at least 1"), (-3, "at least 1"), ("8B", "or all")],
)
def test_a_bad_payload_writes_nothing(cli, tmp_path, command, payload, message):
    options = ["--payload", payload, "-o", tmp_path / "out"]
    assert message in cli(command, "tanner-155", "-", *options, stdin="", exit_code=2).stderr
    assert not any(tmp_path.iterdir())


def test_a_code_without_message_bits(cli, tmp_path):
    (tmp_path / "code").write_text("1 1 3\n2\n")
    assert "no message bits" in cli("encode", tmp_path / "code", "-", exit_code=2).stderr
