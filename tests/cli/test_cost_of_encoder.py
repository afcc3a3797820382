import json
import shutil

import pytest

from helpers.tiny import shrink, tiny_folder
from ldpcforge.design import read_folder
from ldpcforge.fpga import cost
from ldpcforge.fpga.measure import restore_cost

ENCODER = ("--part", "encoder", "--device", "ice40-up5k")
QUICK = {"device": "ice40-up5k", "synth_only": True}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    link = {"encoder": True, "encoder_top": "sender", "payload": 6, "data_width": 2}
    return tiny_folder(tmp_path_factory.mktemp("link"), **link)


def test_a_routed_encoder_has_the_decoders_keys_and_its_own_figures(cli, folder):
    before, manifest = sorted(folder.iterdir()), read_folder(folder)
    found = json.loads(cli("cost", folder, *ENCODER, "--json").stdout)
    assert found.keys() == {"part", *cost(folder, **QUICK, simulate=False).to_json()}
    assert (found["part"], found["outcome"], found["crossover"]) == ("encoder", "routed", None)
    assert found["mean_cycles"] == pytest.approx(manifest.encoder_cycles)
    assert found["mbps"] == pytest.approx(20 * found["fmax_mhz"] / found["mean_cycles"])
    assert found["mean_latency"] <= found["max_latency"] == manifest.encoder_latency
    assert json.loads(json.dumps(restore_cost(found).to_json())) == found
    assert sorted(folder.iterdir()) == before

    shown = cli("cost", folder, *ENCODER, "--crossover", 0.2)
    assert shown.stdout.split()[:2] == ["part", "encoder"]
    assert f"{found['mbps']:,.1f} Mb/s" in shown.stdout
    assert "crossover" not in shown.stdout
    assert "--crossover is ignored" in shown.stderr


def test_the_cache_keeps_the_two_parts_apart(folder):
    decoder, encoder = (cost(folder, part=part, **QUICK) for part in ("decoder", "encoder"))
    assert (decoder.part, decoder.crossover) == ("decoder", 0.01)
    assert decoder.luts != encoder.luts and decoder.mean_cycles != encoder.mean_cycles
    assert cost(folder, **QUICK) == decoder
    assert cost(folder, part="encoder", crossover=0.3, **QUICK) == encoder


def test_cached_clocks_do_not_vouch_for_another_payload(cli, folder, tmp_path):
    cost(folder, part="encoder", **QUICK)
    copy = shutil.copytree(folder, tmp_path / "copy")
    manifest = json.loads((folder / "decoder.json").read_text())
    (copy / "decoder.json").write_text(json.dumps(manifest | {"payload": 5}))
    result = cli("cost", copy, *ENCODER, "--synth-only", exit_code=1)
    assert "encoder.v is wrong, so it has no throughput" in result.stderr


def test_an_encoder_that_does_not_fit_gets_advice_for_an_encoder(cli, folder, monkeypatch):
    shrink(monkeypatch, "ice40-up5k", luts=5)
    result = cli("cost", folder, *ENCODER, "--skip-simulation", exit_code=1)
    assert "the encoder does not fit" in result.stderr and "--lanes" not in result.stderr


def test_a_broken_or_missing_file_is_named(cli, folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / "encoder.v").write_text("module sender(; endmodule")
    assert "encoder.v:1" in cli("cost", copy, *ENCODER, exit_code=2).stderr
    (copy / "encoder.v").unlink()
    assert "encoder.v: No such file" in cli("cost", copy, *ENCODER, exit_code=2).stderr


def test_a_part_that_is_not_there(cli, tmp_path):
    plain = tiny_folder(tmp_path, payload=6)
    result = cli("cost", plain, *ENCODER, exit_code=2)
    assert "has no encoder: generate it again with --encoder" in result.stderr
    result = cli("cost", plain, "--part", "link", exit_code=2)
    assert "--part must be decoder or encoder, not 'link'" in result.stderr
