import pytest

from helpers.codes import ROOT
from ldpcforge.design.support.digests import installed_digest, source_digest


@pytest.fixture
def digest_with(tmp_path):
    def add(name, content=b"text\n"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
        return source_digest(tmp_path)

    return add


@pytest.mark.parametrize(
    "name",
    [
        "hdl/gallager_b/serial/core.py",
        "hdl/folder/templates/decoder.v.j2",
        "design/architectures.py",
        "sim/bench/simulators/templates/harness.v",
        "fpga/flow/synthesis.py",
    ],
)
def test_a_change_to_any_module_or_template_changes_the_digest(digest_with, name):
    assert digest_with(name) != digest_with(name, b"other\n")


def test_moving_a_module_changes_the_digest(digest_with, tmp_path):
    before = digest_with("design/here.py")
    (tmp_path / "design/here.py").unlink()
    assert digest_with("design/there.py") != before


def test_litter_line_endings_and_the_command_line_do_not(digest_with):
    before = digest_with("hdl/core.py")
    others = ("hdl/__pycache__/core.pyc", "hdl/templates/a.j2~", "hdl/.#core.py", "cli/app.py")
    assert {*map(digest_with, others), digest_with("hdl/core.py", b"text\r\n")} == {before}


def test_the_installed_digest_is_that_of_this_checkout(tmp_path):
    assert installed_digest() == source_digest(ROOT) != source_digest(tmp_path)
