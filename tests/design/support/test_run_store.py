"""What `simulate` and `explore` do not show of the store. Their own tests cover the rest."""

import json

from ldpcforge.design.support import ledger
from ldpcforge.design.support.store import RunStore


def test_a_measurement_keeps_its_released_file_name(tmp_path):
    """Sweeps of every release must find the error rates that another has saved."""
    inputs = ("error rate", "digest", 0.01, 1000, 1)
    store = RunStore(tmp_path, "explore")
    store.remember(inputs, {"fer": 0.5})
    path = tmp_path / "measured" / "472057dda8940235205a0f1d.json"
    assert json.loads(path.read_text()) == {"format": 1, "fer": 0.5}
    assert store.recall(inputs, lambda stored: stored["fer"]) == 0.5
    assert store.recall(inputs, lambda stored: stored["missing"]) is None
    assert store.recall(inputs[:-1], lambda stored: stored["fer"]) is None


def test_only_listed_files_go_when_the_folder_is_generated_again(tmp_path):
    RunStore(tmp_path, "simulate").write({"kept.csv": ""})
    RunStore(tmp_path, "simulate", listed=True).write({"deep/run.json": ""}, to_come=["plot.png"])
    (tmp_path / "plot.png").touch()
    with ledger.replacing(tmp_path):
        pass
    assert {path.name for path in tmp_path.iterdir()} == {"kept.csv", ledger.LEDGER}
