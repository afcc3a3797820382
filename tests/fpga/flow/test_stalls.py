"""Which logs of nextpnr are judged hopeless, and above all which are not."""

import pytest

from helpers.fake_nextpnr import DIVERGES, SILENT, router_log
from ldpcforge.fpga.flow.nextpnr_log import RouterRow, router_table
from ldpcforge.fpga.flow.stalls import HopelessError, SilentError, Watchdog, hopeless_route

ARCS = 90_000


def verdict(*stretches, arcs=ARCS):
    """Each stretch is a number of rows of 1000 steps, and the connections that each row gains."""
    left = [arcs]
    for rows, gain in stretches:
        left += [left[-1] - gain * row for row in range(1, rows + 1)]
    assert min(left) >= 0
    return hopeless_route(router_table(router_log(arcs, left[1:])))


def test_the_table_is_read_without_its_headings_or_an_unfinished_line():
    log = """
Info: Routing 2194 arcs.
Info:            |   (re-)routed arcs  |   delta    | remaining|       time spent     |
Info:    IterCnt |  w/ripup   wo/ripup |  w/r  wo/r |      arcs| batch(sec) total(sec)|
Info:       1000 |       97        879 |   97   879 |      1338|       0.61       0.61|
Info:       2000 |     1097        879 | 1000     0 |       530|       0.22       0.83|
Info:       2621 |     1321       1227 |   76   545 |        1"""
    assert router_table(log) == [(0, 0, 2194), (1000, 97, 1338), RouterRow(2000, 1097, 530)]
    assert router_table(log[:20]) == []


@pytest.mark.parametrize(
    "stretches",
    [
        pytest.param([(150, 600)], id="quick"),
        pytest.param([(400, 225)], id="slow throughout"),
        pytest.param([(10, 500), (30, 0), (170, 500)], id="a pause at the start"),
        pytest.param([(140, 500), (2000, 10)], id="a long tail"),
        pytest.param([(179, 500), (400, 0), (1, 1), (400, 0), (1, 499)], id="a fight at the end"),
        pytest.param([(160, 500), (50, -400), (100, 300)], id="a setback"),
    ],
)
def test_a_route_that_ends_is_never_cut_off(stretches):
    assert verdict(*stretches) is None


# From nextpnr 0.11.1 on the ECP5: thousands of steps, and the connections then left.
REAL = {
    "a folded parallel core": {
        0: 96021, 10: 89131, 20: 82807, 30: 75485, 40: 68294, 50: 62160, 60: 54617, 70: 46229,
        80: 37298, 90: 28383, 100: 20119, 110: 13305, 120: 6564, 130: 1138, 131: 621, 132: 216,
    },
    "a random graph": {
        0: 4999, 3: 3675, 6: 2792, 9: 2409, 12: 2140, 15: 1948, 18: 1344, 21: 1141, 24: 433, 27: 291
    },
}  # fmt: skip


@pytest.mark.parametrize("name", REAL)
def test_real_routes_that_gain_ground_go_on_even_at_a_third_of_their_pace(name):
    for slowness in (1, 3):
        table = [RouterRow(1000 * k * slowness, 0, left) for k, left in REAL[name].items()]
        assert hopeless_route(table) is None


# The fully parallel core of 1296 bits, which has never routed, with the `heap` placer.
CONGESTED = {
    0: 97980, 10: 92339, 20: 90501, 30: 88791, 40: 87179, 50: 85574, 60: 84482,
    70: 83624, 80: 81790, 90: 80298, 100: 79765, 110: 78764, 120: 77578, 130: 76525,
}  # fmt: skip


def test_a_real_route_that_creeps_is_ended_in_its_second_pass():
    table = [RouterRow(1000 * k, 0, left) for k, left in CONGESTED.items()]
    assert hopeless_route(table[:13]) is None
    assert "of 97,980 connections left after 130,000 steps" in hopeless_route(table)


def test_congestion_is_found_early_and_the_verdict_does_not_depend_on_when_one_looks():
    found = verdict((4, 500), (60, 10))
    assert found == verdict((4, 500), (600, 10))
    assert found == (
        "the route is going nowhere, with 87,570 of 90,000 connections left after 47,000 steps "
        "and 28,200 rip-ups; the last 45,000 steps gained 1,430"
    )


def test_a_few_connections_that_fight_for_ever_are_found_late():
    fight = [(1, -3), (1, 3)] * 150
    assert verdict((2, 999), *fight[:190], arcs=2000) is None
    assert "2 of 2,000 connections left after 202,000" in verdict((2, 999), *fight, arcs=2000)


def test_the_static_placer_may_take_many_steps_but_not_for_ever():
    watchdog = Watchdog()
    watchdog.check(DIVERGES.log[: len(DIVERGES.log) // 2])
    with pytest.raises(HopelessError, match="not converged in 2,500 steps"):
        watchdog.check(DIVERGES.log)


def test_only_a_placer_is_ended_for_its_silence():
    routing, placing = Watchdog(patience=-1), Watchdog(patience=-1)
    for _ in range(2):
        routing.check(router_log(5000, [4000]))
    placing.check(SILENT.log)
    placing.check(SILENT.log * 2)
    with pytest.raises(SilentError):
        placing.check(SILENT.log * 2)
