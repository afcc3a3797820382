import csv
import json
import shutil

import pytest

from helpers.codes import DATA
from helpers.rates import counts, tanner
from ldpcforge.design import DecoderRule, InputError, QCCode
from ldpcforge.sim import read_results, simulate
from ldpcforge.sim.rates import counting

RELEASED = DATA / "released" / "rates-1.json"
RUN = {"crossover": [0.03, 0.01], "frames": 20_000, "errors": 0}


def test_higher_limits_decode_only_the_new_frames(tmp_path, monkeypatch):
    simulate(tanner(), folder=tmp_path, **RUN | {"frames": 7001})
    expected, decoded, run_chunk = simulate(tanner(), **RUN), [], counting.run_chunk

    def spy(rule, channel, seed, start, stop, halt=None):
        decoded.append(stop - start)
        return run_chunk(rule, channel, seed, start, stop, halt)

    monkeypatch.setattr(counting, "run_chunk", spy)
    points = simulate(tanner(), folder=tmp_path, **RUN)
    assert counts(points) == counts(expected)
    assert points == read_results(tmp_path) == simulate(tanner(), folder=tmp_path, **RUN)
    assert sum(decoded) == 2 * (20_000 - 7001)
    with (tmp_path / "results.csv").open() as file:
        assert [float(row["fer"]) for row in csv.DictReader(file)] == [p.fer for p in points]


def test_a_name_stays_text_in_the_csv_and_as_it_is_in_the_json(tmp_path):
    simulate({"=1+1": tanner()}, folder=tmp_path, ebn0=-1, frames=1)
    with (tmp_path / "results.csv").open() as file:
        assert [(row["code"], row["ebn0"]) for row in csv.DictReader(file)] == [("'=1+1", "-1.0")]
    assert read_results(tmp_path)[0].code == "=1+1"


def test_an_interruption_saves_what_was_counted(tmp_path):
    def interrupt(points):
        if points[-1].frames:
            raise KeyboardInterrupt

    options = RUN | {"frames": 200_000, "threads": 1}
    with pytest.raises(KeyboardInterrupt):
        simulate(tanner(), folder=tmp_path, watch=interrupt, **options)
    assert 0 < read_results(tmp_path)[0].frames < 200_000
    resumed = simulate(tanner(), folder=tmp_path, **options)
    assert counts(resumed) == counts(simulate(tanner(), **options))


def test_lower_limits_and_other_codes_lose_nothing(tmp_path):
    first, notes = simulate(tanner(), folder=tmp_path, **RUN), []
    assert simulate(tanner(), folder=tmp_path, note=notes.append, **RUN | {"frames": 9}) == first
    assert "beyond these limits" in notes[-1]
    others = simulate({"a/b": tanner(iterations=2), "a b": tanner()}, folder=tmp_path, **RUN)
    assert read_results(tmp_path) == first + others
    assert len(list((tmp_path / "failures").glob("*_0.03.txt"))) == 3


OTHER_MATRIX = QCCode.from_base_matrix([[0, 1, 2]] * 3, 5, name="tanner-155")


@pytest.mark.parametrize(
    ("rule", "seed", "difference"),
    [
        (DecoderRule.for_code(OTHER_MATRIX), 0, "matrix"),
        (tanner(iterations=21), 0, "max_iterations"),
        (tanner(layers="flooding"), 0, "layers"),
        (tanner(thresholds="2,1,2"), 0, "thresholds"),
        (tanner(), 1, "seed"),
    ],
)
def test_another_code_rule_or_seed_is_never_mixed_in(tmp_path, rule, seed, difference):
    first = simulate(tanner(), folder=tmp_path, **RUN)
    with pytest.raises(InputError, match=f"in the {difference}"):
        simulate(rule, folder=tmp_path, seed=seed, **RUN)
    assert read_results(tmp_path) == first


def test_a_second_run_in_the_same_folder_is_refused(tmp_path):
    def second(_):
        simulate(tanner(), folder=tmp_path, **RUN)

    with pytest.raises(InputError, match="another run"):
        simulate(tanner(), folder=tmp_path, progress=second, **RUN)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("results.json", "{"),
        ("results.json", '{"format": 1, "points": 3}'),
        ("results.json", '{"format": 2}'),
        ("results.json", RELEASED.read_text().replace('"frames": 2000', '"frames": 2')),
        ("results.csv", "my,own\n"),
        ("error_rates.png", "mine"),
    ],
    ids=range(6),
)
def test_files_that_are_not_ours_are_left_alone(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=name):
        simulate(tanner(), folder=tmp_path, **RUN)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: text}


def test_a_released_folder_goes_on_with_the_same_noise(tmp_path):
    shutil.copy(RELEASED, tmp_path / "results.json")
    options = {"crossover": 0.03, "errors": 0}
    assert counts(read_results(tmp_path)) == counts(simulate(tanner(), frames=2000, **options))
    resumed = simulate(tanner(), folder=tmp_path, frames=5000, **options)
    assert counts(resumed) == counts(simulate(tanner(), frames=5000, **options))
    old, new = (json.loads(path.read_text()) for path in (RELEASED, tmp_path / "results.json"))
    assert new["points"][0].keys() >= old["points"][0].keys()
