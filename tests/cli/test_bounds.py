from hypothesis import given
from hypothesis import strategies as st

from ldpcforge.cli.output.bounds import interval, upper_bound


def test_bounds_are_rounded_outwards():
    assert (upper_bound(3.04e-6), upper_bound(0.025), upper_bound(0.996)) == (
        "3.1e-06",
        "2.5e-02",
        "1.0e+00",
    )
    assert interval(0.012069, 0.012431) == "1.20e-02..1.25e-02"
    assert interval(0.0, 1.0, " to ") == "0 to 1.00e+00"


@given(st.floats(1e-18, 1))
def test_a_printed_interval_holds_the_rate_and_its_printed_form(rate):
    low, high = map(float, interval(rate, rate).split(".."))
    assert low <= rate <= high <= float(upper_bound(rate))
    assert low <= float(f"{rate:.2e}") <= high
