import json

import pytest

from ldpcforge.design import DecoderRule, InputError, QCCode
from ldpcforge.design.rules.gallager_b.kicks import kick_ranks, kicked_thresholds, spell_kicks

CODE = QCCode.from_base_matrix([[0, (1, 3)], [1, -1], [2, 0]], 5)


def rule(kicks=None, thresholds="majority", iterations=4):
    return DecoderRule.for_code(CODE, thresholds=thresholds, iterations=iterations, kicks=kicks)


def table(tmp_path, **fields):
    path = tmp_path / "table.json"
    path.write_text(json.dumps({"format": 2, "thresholds": {"3": [3, 2]}} | fields))
    return path


@pytest.mark.parametrize(
    ("given", "counts", "spelt"),
    [
        ("1,4:3", (1, 0, 0, 3), "1,4:3"),
        (" 3 : 2, 02:1 ", (0, 1, 2, 0), "2,3:2"),
        ([0, 2], (0, 2, 0, 0), "2:2"),
        ("none", (), "none"),
        ([0, 0, 0, 0], (), "none"),
    ],
)
def test_kicks_are_read_and_spelt(given, counts, spelt):
    assert rule(given).kicks == counts
    assert spell_kicks(counts) == spelt


@pytest.mark.parametrize(
    ("kicks", "cause"),
    [
        *((text, "cannot read") for text in ("", "0", "2:0", "2,", "-1", "1.5", "1:2:3", "2 3")),
        ("none,2", "cannot read 'none'"),
        ("5", "past the limit of 4"),
        ("2,2:2", "iteration 2 twice"),
        ("2:4", "from 0 to 3 edges"),
        *((counts, "from 0 to 3 edges") for counts in ([-1], [True], [1.0], ["1"])),
        (2, "must be a list"),
    ],
)
def test_wrong_kicks_are_refused(kicks, cause):
    with pytest.raises(InputError, match=cause):
        rule(kicks)


def test_only_a_rule_with_kicks_stores_them():
    assert "kicks" not in rule("none").to_json()
    assert len({rule(kicks).digest for kicks in ("none", "2", "3", "2:2")}) == 4


def test_edges_count_by_layer_then_row_then_shift():
    # The circulants are (0, 0), two of (0, 1), (1, 0), (2, 0) and (2, 1).
    assert kick_ranks(CODE, ((2, 1), (0,))).tolist() == [2, 1, 2, 0, 1, 0]


def test_a_kick_lowers_the_first_edges_but_not_below_1():
    by_rank = [kicked_thresholds((3, 3, 2, 1), (0, 1, 2, 3), rank) for rank in range(3)]
    assert by_rank == [(3, 2, 1, 1), (3, 3, 1, 1), (3, 3, 2, 1)]


def test_a_table_of_format_2_gives_its_kicks_unless_others_are_given(tmp_path):
    path = table(tmp_path, kicks=[0, 1, 0, 2])
    assert rule(thresholds=path) == rule("2,4:2", {3: [3, 2]})
    assert rule(thresholds=path, iterations=6).kicks == (0, 1, 0, 2, 0, 0)
    assert rule(thresholds=path, iterations=3).kicks == (0, 1, 0)
    assert rule("3", path).kicks == (0, 0, 1, 0)
    assert rule("none", path).kicks == ()


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"format": 1, "kicks": [0, 1]}, 'needs "format": 2'),
        ({"kicks": "2"}, "must be a list"),
        ({"kicks": None}, "must be a list"),
        ({"kicks": [6, 11]}, "from 0 to 3 edges"),
    ],
)
def test_a_table_with_wrong_kicks_is_refused(tmp_path, fields, cause):
    with pytest.raises(InputError, match=rf"table\.json: .*{cause}"):
        rule(thresholds=table(tmp_path, **fields))
