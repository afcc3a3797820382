from dataclasses import replace

import numpy as np
import pytest

from helpers.codes import random_code, random_kicks, random_thresholds
from helpers.decoders import check_against_reference, noisy_frames
from ldpcforge.design import DecoderRule, QCCode
from ldpcforge.hdl.gallager_b.serial.core import SerialCore
from ldpcforge.hdl.gallager_b.serial.overlap.core import OverlapCore

pytestmark = pytest.mark.usefixtures("unkind_ram")


@pytest.fixture(params=[SerialCore, OverlapCore])
def kind(request):
    return request.param


def random_core(kind, rng, most_shifts=1):
    lift = int(rng.choice([1, 2, 4, 5, 6, 7, 12]))
    rows, columns = rng.integers(1, 8 if most_shifts == 1 else 5, 2)
    density = rng.choice([0.3, 0.6, 1])
    code = random_code(
        rng, rows=rows, columns=columns, lift=lift, density=density, most_shifts=most_shifts
    )
    iterations = int(rng.integers(1, 5))
    rule = DecoderRule.for_code(
        code,
        layers=str(rng.choice(["rows", "packed", "flooding"])),
        thresholds=random_thresholds(rng, code, iterations),
        iterations=iterations,
    )
    lanes = int(rng.choice([d for d in range(1, lift + 1) if lift % d == 0]))
    kicks = random_kicks(rng, code, iterations)
    return kind(replace(rule, kicks=kicks), lanes, results=int(rng.choice([2, 3, 4, 6])))


def lone_latency(core, frame):
    trace, expected = check_against_reference(core, frame[None])
    return trace.received_at[0] - trace.sent_at[-1], expected


@pytest.mark.parametrize("most_shifts", [1, 3])
@pytest.mark.parametrize("seed", range(24))
def test_random_cores_match_the_reference(kind, seed, most_shifts):
    rng = np.random.default_rng(seed)
    core = random_core(kind, rng, most_shifts)
    check_against_reference(core, noisy_frames(rng, core.rule.code, 5), gaps=0.2, stalls=0.3)


def check_on_noise(kind, base, lift, lanes, layers="rows", thresholds="majority", kicks=None):
    """Random words keep the flags busy, so that reading a wrong one changes the result."""
    rng, code = np.random.default_rng(0), QCCode.from_base_matrix(base, lift)
    core = kind(
        DecoderRule.for_code(code, layers=layers, thresholds=thresholds, iterations=3, kicks=kicks),
        lanes,
    )
    check_against_reference(core, rng.integers(0, 2, (3, code.n)))
    return core


@pytest.mark.parametrize("lanes", [1, 3, 6])
@pytest.mark.parametrize("layers", ["rows", "packed", "flooding"])
def test_a_row_may_meet_a_column_two_or_three_times(kind, layers, lanes):
    base = [[(0, 1, 3), (2, 5), -1], [-1, -1, (1, 4, 5)], [(2, 3), 4, (0, 2)]]
    core = check_on_noise(kind, base, 6, lanes, layers)
    assert core.program.banked == (layers == "flooding")


@pytest.mark.parametrize("layers", [[[2], [0], [1]], [[2, 1], [0]], "flooding"], ids=str)
@pytest.mark.parametrize("kicks", ["1,3:2", "2:4,3"])
def test_kicks_count_edges_by_layer_then_row_then_shift(kind, kicks, layers):
    base = [[(0, 1, 3), (2, 5), -1], [-1, 3, (1, 4, 5)], [(2, 3), 4, 0]]
    check_on_noise(kind, base, 6, 3, layers, kicks=kicks)


def test_kicks_keep_their_edges_when_the_schedule_reorders_a_layer(kind):
    # Row 1 must wait for the flags of row 0, so row 2 overtakes it, yet row 1 is the one kicked.
    base = [[0, 1, -1, -1, -1, -1], [1, 3, 0, 2, -1, -1], [-1, -1, 1, 4, 0, 2], [2, 0, 3, 1, 4, 0]]
    core = check_on_noise(kind, base, 5, 5, [[0], [1, 2], [3]], kicks="2,3")
    rows = [read.edge.row for read in core.program.schedule.reads.values() if read.first]
    assert rows[:3] == [0, 2, 1]


@pytest.mark.parametrize(
    ("degree", "thresholds", "in_use"),
    [
        (3, [2, 2, 2], {1, 2}),
        (3, [2, 2, 3], {1, 2}),
        (4, [3, 3, 3], {2, 3}),
        (4, [3, 1, 1], {1, 3}),
    ],
)
def test_kicks_where_the_vote_has_only_two_thresholds(kind, degree, thresholds, in_use):
    base = [[0, row, 2 * row] for row in range(degree)]
    core = check_on_noise(kind, base, 7, 7, thresholds={degree: thresholds}, kicks="2,3:3")
    assert core.datapath.vote.thresholds == in_use


@pytest.mark.parametrize("words", range(9, 15))
def test_a_write_never_overtakes_a_read_of_the_same_block(kind, words):
    # With one block, the first write runs beside the last read, and with these shifts the word
    # that is written first is the one that is read last. `words` spans the pipeline's length.
    check_on_noise(kind, [[(0, 5, 2 * 16 + 3)]], 16 * words, lanes=16)


def test_several_shifts_cost_no_more_ram_than_their_edges():
    core = check_on_noise(SerialCore, [[(0, 7), (3, 4)], [(1, 9), (2, 12)]], 16, lanes=1)
    assert core.datapath.flags.memory_bits == core.rule.code.edge_count


@pytest.mark.parametrize("most_shifts", [1, 3])
@pytest.mark.parametrize("seed", range(100, 108))
def test_no_frame_takes_longer_than_the_stated_latency(kind, seed, most_shifts):
    rng = np.random.default_rng(seed)
    core = random_core(kind, rng, most_shifts)
    latency, _ = lone_latency(core, rng.integers(0, 2, core.rule.code.n))
    assert latency <= core.max_latency


@pytest.mark.parametrize(
    ("kind", "base"),
    [(SerialCore, [[0, 0]]), (SerialCore, [[(0, 1), (0, 1)]]), (OverlapCore, [[0, 0]])],
)
@pytest.mark.parametrize("lanes", [1, 2, 4])
def test_the_stated_latency_is_reached_when_the_last_check_keeps_failing(kind, lanes, base):
    # Two variables have the same checks. Those flip both of them, and so fail for ever.
    code = QCCode.from_base_matrix(base, 4)
    core = kind(DecoderRule.for_code(code, thresholds="majority", iterations=3), lanes)
    latency, expected = lone_latency(core, np.eye(code.n, dtype=np.uint8)[3])
    assert not expected.success[0]
    assert core.max_latency - core.program.words < latency <= core.max_latency


def test_a_failing_check_ends_early():
    def latency(failing_row):
        code = QCCode(12, 24, 2, [(column // 2, column, 0) for column in range(24)])
        core = SerialCore(DecoderRule.for_code(code, thresholds="majority", iterations=1), 2)
        return lone_latency(core, np.eye(code.n, dtype=np.uint8)[4 * failing_row])[0]

    assert latency(11) - latency(0) >= 20


def test_input_and_output_overlap_decoding():
    code = QCCode.from_base_matrix([[0, 1, 2, 3], [1, 3, 0, 2]], 4)
    core = SerialCore(DecoderRule.for_code(code, thresholds="majority"), 4)
    trace, _ = check_against_reference(core, np.zeros((6, code.n), np.uint8))
    check_clocks = core.program.last + 1 - core.program.check_start
    assert set(np.diff(trace.received_at[::4])) == {check_clocks + 1}
