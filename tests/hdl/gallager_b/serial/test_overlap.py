"""What `--overlap` adds. The tests that it shares with the plain core are in test_core.py."""

import numpy as np
import pytest

from helpers.codes import random_code
from helpers.decoders import check_against_reference
from ldpcforge.design import DecoderRule, QCCode, load_code
from ldpcforge.hdl.blocks.shift_plan import plan_shifts
from ldpcforge.hdl.blocks.spin_plan import plan_spin
from ldpcforge.hdl.gallager_b.serial.overlap.core import OverlapCore
from ldpcforge.hdl.gallager_b.serial.overlap.program import PassProgram

pytestmark = pytest.mark.usefixtures("unkind_ram")

# Rows without a common column. One wrong bit swaps its row's two bits for ever, and so that row
# alone fails every test.
PAIRS = QCCode(16, 32, 2, [(column // 2, column, 0) for column in range(32)])


def wrong_in_row(row):
    return np.eye(PAIRS.n, dtype=np.uint8)[4 * row]


def frame_ends(core, frames):
    trace, expected = check_against_reference(core, np.array(frames))
    return trace.received_at[core.program.beats - 1 :: core.program.beats], expected


def test_a_frame_takes_one_period_for_each_iteration_and_none_for_its_test():
    core = OverlapCore(DecoderRule.for_code(PAIRS, thresholds="majority", iterations=3), 2)
    ends, expected = frame_ends(core, [wrong_in_row(0)] * 4)
    assert expected.iterations.tolist() == [3] * 4
    assert np.diff(ends).tolist() == [3 * core.program.period] * 3


@pytest.mark.parametrize("lanes", [1, 2])
def test_a_test_that_fails_late_takes_the_datapath_back_from_the_next_frame(lanes):
    rule = DecoderRule.for_code(PAIRS, thresholds="majority", iterations=3)
    core = OverlapCore(rule, lanes, results=3)
    clean = np.zeros(PAIRS.n, np.uint8)
    frames = [frame for row in (15, 13, 11, 9) for frame in (wrong_in_row(row), clean)]
    ends, expected = frame_ends(core, [clean, *frames])
    assert expected.iterations.tolist() == [0, *[3, 0] * 4]
    assert ends[1] - ends[0] > 3 * core.program.period * core.program.words


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_a_variable_keeps_one_flag_fewer_than_it_has_edges(degree):
    code = QCCode.from_base_matrix([[0, row, 2 * row] for row in range(degree)], 11)
    core = OverlapCore(DecoderRule.for_code(code, thresholds="majority", iterations=6), 11)
    check_against_reference(core, np.random.default_rng(0).integers(0, 2, (2, code.n)))
    assert len(core.datapath.flags.seats) == max(degree - 1, 1)


def test_a_code_without_checks_passes_every_word():
    core = OverlapCore(DecoderRule.for_code(QCCode(1, 2, 3, []), thresholds="majority"), 3)
    _, expected = check_against_reference(core, np.eye(6, dtype=np.uint8)[:3])
    assert expected.success.all()


@pytest.mark.parametrize("seed", range(40))
def test_the_test_reads_only_finished_decisions_and_ends_before_the_next_begins(seed):
    rng = np.random.default_rng(seed)
    code = random_code(rng, rows=6, columns=9, lift=6, density=0.4, most_shifts=1 + seed % 2)
    rule = DecoderRule.for_code(code, thresholds="majority")
    program = PassProgram(rule, int(rng.choice([1, 3, 6])))
    writes = [program.layout.from_bits(entry).write for entry in program.entries()]
    decided = [(w.address // program.words, slot) for slot, w in enumerate(writes) if w.decides]
    assert sorted(column for column, _ in decided) == list(range(code.block_columns))
    test = program.test
    for slot, entry in enumerate(test.entries()[: len(code.circulants)], program.test_start):
        column = test.layout.from_bits(entry).read.address // program.words
        assert dict(decided)[column] + program.hazard <= slot
    assert test.last < program.period <= program.test_start + test.last


@pytest.mark.parametrize(
    ("name", "saved"), [("wdy-8000", 2), ("tanner-155", 1), ("wifi-648-r12", 1)]
)
def test_a_spinning_sum_needs_fewer_stages_and_keeps_each_rows_shift_differences(name, saved):
    code = load_code(name)
    plain = plan_shifts(code, code.lift)
    plan = plan_spin(code, plain, code.lift)
    assert len(plan.shifts.steps) <= len(plain.steps) - saved
    assert sorted(index for row in plan.rows for index in row) == list(range(len(code.circulants)))
    for row in plan.rows:
        offsets = set()
        for turns, index in enumerate(reversed(row)):
            setting = plan.shifts.settings[index]
            moved = sum(step for k, step in enumerate(plan.shifts.steps) if setting >> k & 1)
            offsets.add((moved + turns * plan.spin - code.circulants[index, 2]) % code.lift)
        assert len(offsets) == len(set(code.circulants[list(row), 0])) == 1
