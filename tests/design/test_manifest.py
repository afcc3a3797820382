import json

import pytest

from ldpcforge.design import DecoderRule, InputError, Manifest, QCCode, load_code, read_folder
from ldpcforge.design.manifest import write_manifest

TANNER = load_code("tanner-155")


LINK = {
    "payload": 60,
    "data_width": 4,
    "encoder_top": "e",
    "encoder_latency": 9,
    "encoder_cycles": 7,
}


def write(folder, code, kicks=None, **link):
    rule = DecoderRule.for_code(
        code, layers="packed", thresholds="1:2,majority", iterations=5, kicks=kicks
    )
    manifest = Manifest(rule, "top", 8, "parallel", code.lift, 1, 100, 0, **link)
    write_manifest(folder, manifest)
    return manifest


@pytest.mark.parametrize(
    "code",
    [
        TANNER,
        # Circulant structure, and more checks than bits: neither may be reinterpreted.
        QCCode.from_base_matrix(TANNER.to_sparse().toarray().astype(int) - 1, 1),
        QCCode.from_base_matrix([[0, 0], [0, -1], [-1, 0]], 1),
    ],
)
def test_a_folder_gives_back_its_model(tmp_path, code):
    assert write(tmp_path, code) == read_folder(tmp_path)


@pytest.mark.parametrize(
    "change",
    [
        {"width": 0},
        {"width": "8"},
        {"top": "a b"},
        {"n": 154},
        {"layers": [[0]]},
        {"format": 2},
        {"format": 3},
        {"arch": "other"},
        {"lanes": 2},
    ],
)
def test_a_damaged_manifest_is_refused(tmp_path, change):
    write(tmp_path, TANNER)
    path = tmp_path / "decoder.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=r"decoder\.json"):
        read_folder(tmp_path)


@pytest.mark.parametrize("link", [{}, {"data_width": 3}, {"payload": 64}, LINK])
def test_only_a_folder_with_the_options_of_a_link_has_format_2(tmp_path, link):
    assert write(tmp_path, TANNER, **link) == read_folder(tmp_path)
    stored = json.loads((tmp_path / "decoder.json").read_text())
    assert stored["format"] == (2 if link else 1)
    message = {"k": 64, "message_positions": [[0, 62], [93, 93]]} if link else {}
    assert {key: stored[key] for key in ("k", "message_positions") if key in stored} == message
    assert link.items() <= stored.items()


@pytest.mark.parametrize(
    "change",
    [
        {"payload": 65},
        {"payload": None},
        {"payload": "all"},
        {"data_width": 0},
        {"k": 62},
        {"message_positions": [[0, 63]]},
        {"encoder_top": "a b"},
        {"encoder_top": None},
        {"encoder_latency": None},
    ],
)
def test_a_damaged_link_is_refused(tmp_path, change):
    write(tmp_path, TANNER, **LINK)
    path = tmp_path / "decoder.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=r"decoder\.json"):
        read_folder(tmp_path)


@pytest.mark.parametrize("link", [{}, {"data_width": 3}, LINK])
def test_kicks_make_format_2_with_or_without_a_link(tmp_path, link):
    assert write(tmp_path, TANNER, "2,5:3", **link) == read_folder(tmp_path)
    stored = json.loads((tmp_path / "decoder.json").read_text())
    assert (stored["format"], stored["kicks"]) == (2, [0, 1, 0, 0, 3])


@pytest.mark.parametrize(
    "change",
    [
        {"format": 1},
        {"kicks": [0, 1]},
        {"kicks": [0, 1, 0, 0, 4]},
        {"kicks": "2,5:3"},
        {"kicks": None},
        {"payload": 60},
    ],
    ids=str,
)
def test_damaged_kicks_are_refused(tmp_path, change):
    write(tmp_path, TANNER, "2,5:3")
    path = tmp_path / "decoder.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=r"decoder\.json"):
        read_folder(tmp_path)


def test_a_missing_code_file_is_named(tmp_path):
    write(tmp_path, TANNER)
    (tmp_path / "code.qc").unlink()
    with pytest.raises(InputError, match=r"code\.qc is missing"):
        read_folder(tmp_path)


def test_another_folder_is_refused_with_the_remedy(tmp_path):
    with pytest.raises(InputError, match="ldpcforge generate"):
        read_folder(tmp_path)
