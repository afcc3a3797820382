import subprocess
import sys

import pytest

from ldpcforge.design.support import jit

HEADING = "from ldpcforge.design.support.jit import compiled\n"
# A kernel, which calls a helper in another folder, which uses a constant from a third.
PACKAGE = {
    "near/kernel.py": f"{HEADING}from ours.far.helper import value\n"
    "@compiled\ndef kernel(): return value()\n",
    "far/helper.py": "import numba\nfrom ours.constants import VALUE\n"
    "@numba.njit\ndef value(): return VALUE\n",
    "constants.py": "VALUE = 1\n",
    "near/unrelated.py": "",
}
MAIN = "from ours.near.kernel import kernel; print(kernel(), len(kernel.stats.cache_hits))"


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def test_machine_code_is_kept_until_something_that_it_imports_changes(tmp_path):
    def run(edits):
        write(tmp_path / "ours", edits)
        return subprocess.check_output(
            [sys.executable, "-c", MAIN], cwd=tmp_path, text=True
        ).split()

    assert run(PACKAGE) == ["1", "0"]
    assert run({"near/unrelated.py": "OTHER = 2\n"}) == ["1", "1"]
    assert run({"constants.py": "VALUE = 22\n"}) == ["22", "0"]


@pytest.mark.parametrize(
    "line",
    [
        "import ours.far.helper as helper",
        "from ours.far import helper",
        "from ..far.helper import value",
        "from ours.lazy import value",
        "def late():\n    try: pass\n    except OSError: from ours.far.helper import value",
    ],
)
def test_every_form_of_import_is_followed(tmp_path, line):
    def digest(copy, helper):
        files = {"near/kernel.py": line, "far/helper.py": helper, "lazy/__init__.py": ""}
        write(tmp_path / copy, files | {"lazy/__init__.pyi": "from ..far.helper import value"})
        return jit._digest_with_imports("ours.near.kernel", tmp_path / copy / "near/kernel.py")

    circle = "import ours.near.kernel\n"
    assert digest("a", circle) == digest("b", circle) != digest("c", circle + "value = 2")
