import json

import numpy as np
import pytest

from helpers.codes import DATA
from ldpcforge.design import DecoderRule, InputError, load_code
from ldpcforge.sim import decode

CODES = {
    "code1.qc": "wdy-8000",
    "code2.qc": "wdy-24000",
    "tanner.qc": "tanner-155",
    "tanner-155": "tanner-155",
    "example_squashed.qc": DATA / "paper" / "example_squashed.qc",
}


@pytest.mark.parametrize("path", sorted((DATA / "vectors").iterdir()), ids=lambda path: path.stem)
def test_reproduces_the_stored_vectors(path):
    vectors = json.loads(path.read_text())
    rule = DecoderRule.for_code(
        load_code(CODES[vectors["code"]]),
        layers=vectors["layers"],
        thresholds=vectors["thresholds"],
        iterations=vectors["max_iterations"],
        kicks=vectors.get("kicks"),
    )
    frames = vectors["frames"]
    result = decode(rule, [list(map(int, frame["received"])) for frame in frames])
    assert ["".join(map(str, bits)) for bits in result.bits] == [f["bits"] for f in frames]
    assert result.success.tolist() == [frame["success"] for frame in frames]
    assert result.iterations.tolist() == [frame["iterations"] for frame in frames]


@pytest.mark.parametrize(("frame", "cause"), [(np.zeros(154), "155 bits"), ([2] * 155, "0 and 1")])
def test_refuses_what_is_not_a_frame(frame, cause):
    with pytest.raises(InputError, match=cause):
        decode(DecoderRule.for_code(load_code("tanner-155")), frame)
