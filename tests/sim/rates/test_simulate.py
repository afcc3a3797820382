import pytest
from scipy import stats

from helpers.codes import PUBLIC, needs_public
from helpers.rates import counts, tanner
from ldpcforge.design import DecoderRule, InputError, QCCode, load_code
from ldpcforge.sim import ErrorRate, decode, quick_curve, simulate
from ldpcforge.sim.channels.bit_errors import error_patterns, make_noise
from ldpcforge.sim.rates import counting


def test_the_counts_are_the_references():
    rule = DecoderRule.for_code(QCCode.from_base_matrix([[0, 0, 0, 0], [0, 1, 2, 3]], 5))
    (point,) = simulate(rule, crossover=0.1, frames=3001, errors=0, seed=4)
    decoded = decode(rule, error_patterns(make_noise(0.1, 4), range(3001), 20))
    wrong = decoded.bits.any(axis=1)
    assert (point.frames, point.frame_errors) == (3001, wrong.sum())
    assert point.ber == decoded.bits.sum() / (3001 * 20)
    assert 0 < point.undetected == (wrong & decoded.success).sum() < point.frame_errors
    assert point.mean_iterations == decoded.iterations.mean()
    assert point.failures == tuple(wrong.nonzero()[0][:100])
    assert (decode(rule, point.failing_frames()).bits == decoded.bits[wrong][:100]).all()


@pytest.mark.parametrize("errors", [0, 150])
def test_the_counts_depend_on_the_seed_alone(monkeypatch, errors):
    options = {"crossover": [0.02, 0.04], "frames": 200_001, "errors": errors}
    expected = counts(simulate(tanner(), threads=1, **options))
    assert counts(simulate(tanner(), threads=5, **options)) == expected
    monkeypatch.setattr(counting, "_MOST_CHUNK_FRAMES", 1536)
    assert counts(simulate(tanner(), threads=2, **options)) == expected
    assert simulate(tanner(), seed=1, **options)[0].bit_errors != expected[0].bit_errors


def test_a_point_ends_with_the_error_that_is_enough():
    (point,) = simulate(tanner(), crossover=0.02, errors=30, frames=1e9)
    assert (point.frame_errors, point.frames) == (30, point.failures[-1] + 1)
    assert counts(simulate(tanner(), crossover=0.02, errors=0, frames=point.frames)) == counts(
        [point]
    )


@pytest.mark.parametrize(("errors", "frames"), [(0, 1000), (1, 10), (38, 5 * 10**7), (7, 7)])
def test_the_interval_is_clopper_pearsons(errors, frames):
    channel = {"code": "c", "n": 2, "k": 1, "crossover": 0.1, "ebn0": 0, "seed": 0}
    point = ErrorRate(**channel, frames=frames, frame_errors=errors)
    exact = stats.binomtest(errors, frames).proportion_ci(method="exact")
    assert (point.fer_low, point.fer_high) == pytest.approx(exact, rel=1e-5)


def test_the_ends_of_the_channel():
    clean, hopeless = simulate(tanner(), crossover=[0, 0.5], frames=600, errors=0)
    assert (clean.fer, clean.mean_iterations, clean.ebn0) == (0, 0, None)
    assert (hopeless.fer, hopeless.mean_iterations, hopeless.ebn0) == (1, 20, None)


def test_ebn0_uses_the_true_rate():
    (point,) = simulate(tanner(), ebn0=6, frames=1)
    assert (point.k, point.ebn0) == (64, 6)
    assert point.crossover == pytest.approx(stats.norm.sf((2 * 64 / 155 * 10**0.6) ** 0.5))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"crossover": None}, "either"),
        ({"ebn0": 5}, "either"),
        ({"crossover": []}, "list of numbers"),
        ({"crossover": "0.1"}, "list of numbers"),
        ({"crossover": float("nan")}, "0 to 0.5"),
        ({"frames": 0}, "frames"),
        ({"errors": 1.5}, "errors"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"rules": [tanner(), tanner(iterations=3)]}, "one name"),
        ({"rules": load_code("tanner-155")}, "for_code"),
    ],
)
def test_refuses_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(**{"rules": tanner(), "crossover": 0.1} | options)


def test_the_quick_curve_runs_from_the_waterfall_to_the_floor():
    rates = [point.fer for point in quick_curve(tanner())]
    assert rates == sorted(rates, reverse=True)
    assert len(rates) >= 5 and 0.5 < rates[0] < 0.95 and rates[-1] < 1e-5


@needs_public
@pytest.mark.parametrize(
    ("crossover", "fer", "iterations"),
    [(0.04, 0.143, 21.08), (0.03, 0.0393, 7.99), (0.02, 6.08e-3, 3.27), (0.01, 3.14e-4, 1.76)],
)
def test_agrees_with_ua_rcl(crossover, fer, iterations):
    code = load_code(PUBLIC / "IRISC_dv4_R050_L54_N1296_Base_mat", lift=54)
    rule = DecoderRule.for_code(code, layers="flooding", thresholds="unanimous", iterations=100)
    (point,) = simulate(rule, crossover=crossover, errors=500, frames=10**7)
    # Two standard errors of a published count of 100, and of ours.
    assert point.fer == pytest.approx(fer, rel=0.22)
    assert point.mean_iterations == pytest.approx(iterations, rel=0.12)


@needs_public
@pytest.mark.parametrize(("ebn0", "fer"), [(5.0, 0.366), (5.5, 0.0441), (6.0, 3.26e-3)])
def test_agrees_with_aff3ct(ebn0, fer):
    code = load_code(PUBLIC / "MACKAY_504_1008.alist")
    rule = DecoderRule.for_code(code, layers="flooding", thresholds="majority", iterations=200)
    assert simulate(rule, ebn0=ebn0, errors=500)[0].fer == pytest.approx(fer, rel=0.22)
