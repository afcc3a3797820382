"""Every built-in code against its listed sizes, its own checks and the published codewords."""

import numpy as np
import pytest

from helpers.codes import PUBLIC, ROOT, needs_public
from ldpcforge.design import Encoder, list_codes, load_code

CODEWORDS = PUBLIC.parents[1] / "standards" / "codewords"
NR_LIFTS = sorted(a << j for a in (2, 3, 5, 7, 9, 11, 13, 15) for j in range(8) if a << j <= 384)
# These have dependent rows, and their first k bits cannot all be chosen freely.
SCATTERED_MESSAGES = {"wdy-8000", "wdy-24000", "tanner-155", "ccsds-c2"}


def sent_bits(code):
    return ~np.isin(np.arange(code.n) // code.lift, code.punctured)


def check_entry(listed):
    code = load_code(listed.name)
    encoder = Encoder(code)
    assert code.name == listed.name
    assert (listed.n, listed.k, listed.transmitted) == (code.n, encoder.k, sent_bits(code).sum())
    assert code.column_degrees.all()
    messages = np.random.default_rng(0).integers(0, 2, (3, listed.k))
    words = encoder.encode(messages)
    assert not code.syndrome(words).any()
    comes_first = np.array_equal(words[:, : listed.k], messages)
    assert comes_first == (listed.name not in SCATTERED_MESSAGES), listed.name
    assert comes_first == np.array_equal(encoder.message_positions, np.arange(listed.k))


@pytest.mark.parametrize("listed", list_codes(), ids=lambda listed: listed.name)
def test_the_listed_sizes_are_true_and_the_message_comes_first(listed):
    check_entry(listed)


@pytest.mark.parametrize("pattern", ["nr-*-m4", "nr-*-m5", "nr-*-m17", "nr-bg?-z13-m*"])
def test_so_they_are_with_fewer_5g_rows(pattern):
    variants = list_codes(pattern)
    assert len(variants) in (2 * 51, 43 + 39)
    for listed in variants:
        check_entry(listed)


def test_the_names_are_those_of_the_standards():
    assert [listed.name for listed in list_codes()] == [
        *("wdy-8000", "wdy-24000", "tanner-155"),
        *(f"wifi-{n}-r{rate}" for n in (648, 1296, 1944) for rate in (12, 23, 34, 56)),
        *(f"ccsds-tc-{n}" for n in (128, 256, 512)),
        *(f"ccsds-ar4ja-{k}-r{rate}" for k in (1024, 4096, 16384) for rate in (12, 23, 45)),
        "ccsds-c2",
        *(f"nr-bg{graph}-z{lift}" for graph in (1, 2) for lift in NR_LIFTS),
    ]


def test_every_stored_code_has_a_name():
    stored = {path.stem for path in (ROOT / "design/catalogue/tables").glob("*.qc")}
    assert stored == {listed.name for listed in list_codes() if not listed.name.startswith("nr-")}


def test_punctured_columns():
    assert load_code("nr-bg1-z2").punctured == load_code("nr-bg2-z384-m4").punctured == (0, 1)
    assert load_code("ccsds-ar4ja-1024-r45").punctured == (40, 41, 42, 43)


@pytest.mark.parametrize(
    ("lift", "shift"),
    {256: 250, 384: 307, 320: 73, 224: 223, 288: 211, 352: 294, 208: 0, 240: 135, 6: 1}.items(),
)
def test_a_5g_lift_takes_the_shifts_of_its_set_modulo_itself(lift, shift):
    assert load_code(f"nr-bg1-z{lift}").base_matrix()[0, 0] == shift


def test_fewer_5g_rows_are_the_top_left_corner():
    whole = load_code("nr-bg1-z64")
    assert np.array_equal(load_code("nr-bg1-z64-m10").base_matrix(), whole.base_matrix()[:10, :32])
    assert load_code("nr-bg1-z64-m46") == whole


def test_c2_carries_the_standards_7154_bits_first_and_two_more_in_its_parity():
    positions = Encoder(load_code("ccsds-c2")).message_positions
    assert positions.tolist() == [*range(7154), 14 * 511, 15 * 511]


@pytest.mark.skipif(not CODEWORDS.is_dir(), reason="the published codewords are absent")
@pytest.mark.parametrize("path", sorted(CODEWORDS.glob("*.hex")), ids=lambda path: path.stem)
def test_published_codewords(path):
    code = load_code(path.stem)
    encoder, sent = Encoder(code), sent_bits(code)
    published = np.unpackbits(np.frombuffer(bytes.fromhex(path.read_text()), np.uint8))
    assert np.array_equal(encoder.encode(published[: encoder.k])[sent], published)


@needs_public
@pytest.mark.parametrize(
    ("name", "file", "lift"),
    [
        ("wifi-648-r12", "N648_R12.qc", None),
        ("wifi-648-r56", "WIFI_540_648.alist", None),
        ("ccsds-tc-128", "CCSDS_64_128.alist", None),
        ("nr-bg2-z52", "NR_2_6_52.txt", 52),
        *((f"nr-bg2-z{lift}", "5G_bg2.csv", lift) for lift in NR_LIFTS[-8:]),
    ],
)
def test_other_peoples_copies_agree(name, file, lift):
    assert load_code(name).unpunctured() == load_code(PUBLIC / file, lift=lift).unpunctured()
