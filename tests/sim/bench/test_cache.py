import pytest

from helpers.bench import assert_verified
from ldpcforge.sim.bench.simulators import verilator


def test_the_same_verilog_is_not_built_again(folder, monkeypatch):
    assert_verified(folder, simulator="verilator", directed=False)
    monkeypatch.setattr(verilator, "_verilate", lambda *_: pytest.fail("built again"))
    assert_verified(folder, simulator="verilator", directed=False, seed=2)
    with (folder / "decoder.v").open("a") as file:
        file.write("// Changed.\n")
    with pytest.raises(pytest.fail.Exception, match="built again"):
        assert_verified(folder, simulator="verilator")
