import json

import pytest

from ldpcforge.design import DecoderRule, InputError, QCCode

# Column degrees 4, 3, 2 and 1.
CODE = QCCode.from_base_matrix([[0, 0, 0, 0], [1, 2, 3, -1], [2, 4, -1, -1], [3, -1, -1, -1]], 5)


def table(thresholds, iterations):
    return DecoderRule.for_code(CODE, thresholds=thresholds, iterations=iterations).thresholds


@pytest.mark.parametrize(
    ("steps", "by_degree"),
    [("unanimous", [1, 1, 2, 3]), ("majority", [1, 1, 2, 2]), ("1", [1] * 4), ("9", [1, 1, 2, 3])],
)
def test_each_rule_by_degree(steps, by_degree):
    assert table(steps, 1) == {degree: (value,) for degree, value in enumerate(by_degree, 1)}


@pytest.mark.parametrize(
    ("steps", "values"),
    [
        ("unanimous:2,majority", (3, 3, 2, 2, 2, 2, 2, 2)),
        ("3:2/2,3:2", (3, 3, 2, 3, 3, 2, 3, 3)),
        ("/1, 2", (1, 2) * 4),
        ("3:999999999,2", (3,) * 8),
    ],
)
def test_steps_run_on_or_repeat(steps, values):
    assert table(steps, 8)[4] == values


@pytest.mark.parametrize("steps", ["", "0", "2:0", "2,", "2/", "1/2/3", "most", "absent.json"])
def test_wrong_steps_are_refused(steps):
    with pytest.raises(InputError):
        table(steps, 3)


def test_a_file_gives_any_table_and_its_short_lists_run_on(tmp_path):
    path = tmp_path / "table.json"
    stored = {"1": [1], "2": [2, 1], "3": [3], "4": [4, 3, 2, 1]}
    path.write_text(json.dumps({"format": 1, "thresholds": stored}))
    assert table(str(path), 3) == {1: (1, 1, 1), 2: (2, 1, 1), 3: (3, 3, 3), 4: (4, 3, 2)}


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"format": 1, "thresholds": {"1": [1], "2": [1], "4": [2]}}, "degree 3"),
        ({"format": 1, "thresholds": {"1": [2]}}, "from 1 to 1"),
        ({"format": 1, "thresholds": [1]}, "map each degree"),
        ({"format": 3, "thresholds": {}}, "upgrade"),
        ({"thresholds": {}}, "version"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, fields, cause):
    (tmp_path / "table.json").write_text(json.dumps(fields))
    with pytest.raises(InputError, match=cause):
        table(tmp_path / "table.json", 3)


@pytest.mark.parametrize(
    ("name", "layers"),
    [
        ("rows", ((0,), (1,), (2,), (3,))),
        ("packed", ((0, 2), (1, 3))),
        ("flooding", ((0, 1, 2, 3),)),
    ],
)
def test_named_layers(name, layers):
    base = [[0, 0, -1, -1], [-1, 0, 0, -1], [-1, -1, 0, -1], [1, -1, -1, 0]]
    code = QCCode.from_base_matrix(base, 3)
    assert DecoderRule.for_code(code, layers=name, thresholds="majority").layers == layers


@pytest.mark.parametrize(
    "layers", ["columns", [[0, 1], [2]], [[0, 1, 2, 3], []], [[0, 0, 1, 2, 3]]]
)
def test_wrong_layers_are_refused(layers):
    with pytest.raises(InputError, match="layers"):
        DecoderRule.for_code(CODE, layers=layers)


def test_a_punctured_code_is_refused_with_the_way_on():
    with pytest.raises(InputError, match="--unpunctured"):
        DecoderRule.for_code(QCCode(1, 2, 4, [(0, 0, 1), (0, 1, 3)], punctured=(0,)))
