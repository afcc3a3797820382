import pytest

from ldpcforge.design import InputError
from ldpcforge.sim import crossover_from_ebn0, ebn0_from_crossover


def test_uncoded_bpsk_has_its_textbook_error_rates():
    assert crossover_from_ebn0(0, 1) == pytest.approx(0.0786496, rel=1e-5)
    assert crossover_from_ebn0(9.5879, 1) == pytest.approx(1e-5, rel=1e-3)
    assert ebn0_from_crossover(0.0786496, 0.5) == pytest.approx(3.0103, abs=1e-4)


@pytest.mark.parametrize(("crossover", "rate"), [(0, 0.5), (0.5, 0.5), (0.1, 0)])
def test_no_finite_ebn0_is_none(crossover, rate):
    assert ebn0_from_crossover(crossover, rate) is None


@pytest.mark.parametrize(("ebn0", "rate"), [(float("nan"), 0.5), (1e9, 0.5), (3, 0), (3, 1.5)])
def test_refuses_what_has_no_crossover(ebn0, rate):
    with pytest.raises(InputError):
        crossover_from_ebn0(ebn0, rate)
