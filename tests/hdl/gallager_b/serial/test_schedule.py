import numpy as np
import pytest

from helpers.codes import random_code
from ldpcforge.design import DecoderRule, load_code
from ldpcforge.hdl.blocks.shift_plan import plan_shifts
from ldpcforge.hdl.gallager_b.serial.schedule import make_schedule


@pytest.mark.parametrize("most_shifts", [1, 3])
@pytest.mark.parametrize("seed", range(30))
def test_each_read_sees_exactly_the_earlier_layers(seed, most_shifts):
    rng = np.random.default_rng(seed)
    density = rng.choice([0.15, 0.4])
    code = random_code(rng, rows=9, columns=12, lift=3, density=density, most_shifts=most_shifts)
    layers = str(rng.choice(["rows", "packed"]))
    rule = DecoderRule.for_code(code, layers=layers, thresholds="majority")
    hazard = int(rng.integers(1, 12))
    schedule = make_schedule(rule, hazard)
    layer = {row: index for index, rows in enumerate(rule.layers) for row in rows}
    everything = list(range(len(code.circulants)))

    assert sorted(edge.index for edge in schedule.writes.values()) == everything
    assert sorted(read.edge.index for read in schedule.reads.values()) == sorted(everything * 2)
    for slot, read in schedule.reads.items():
        for written_at, other in schedule.writes.items():
            if other.column != read.edge.column:
                continue
            if slot >= schedule.check_start or layer[other.row] < layer[read.edge.row]:
                assert written_at + hazard <= slot
            else:
                assert written_at >= slot


@pytest.mark.parametrize("name", ["wdy-8000", "wdy-24000"])
def test_without_hazards_the_papers_codes_never_stall(name):
    rule = DecoderRule.for_code(load_code(name), thresholds="majority")
    assert make_schedule(rule, hazard=1).check_start == len(rule.code.circulants)


@pytest.mark.parametrize("name", ["wdy-8000", "wdy-24000", "tanner-155"])
def test_a_rotator_with_a_stage_fewer_keeps_each_rows_shift_differences(name):
    code = load_code(name)
    plan = plan_shifts(code, code.lift)
    assert len(plan.steps) < (code.lift - 1).bit_length()
    offsets = {}
    for (row, _, shift), setting in zip(code.circulants.tolist(), plan.settings, strict=True):
        amount = sum(step for stage, step in enumerate(plan.steps) if setting >> stage & 1)
        offset = (amount - shift) % code.lift
        assert offsets.setdefault(row, offset) == offset
