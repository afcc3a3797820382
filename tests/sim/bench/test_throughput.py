from itertools import accumulate

import pytest

from helpers.bench import QUICKEST
from helpers.faults import FOLDED, small_rule, wrapped
from ldpcforge.design import GoalNotMetError, read_folder
from ldpcforge.hdl import Hardware, generate
from ldpcforge.sim import measure_cycles, verify
from ldpcforge.sim.bench.protocol.scoreboard import Played
from ldpcforge.sim.bench.protocol.stopwatch import Stopwatch
from ldpcforge.sim.bench.subjects.decoder.subject import decoder_subject


def test_a_decoder_that_takes_a_beat_every_ten_clocks_takes_thirty_a_frame(folder):
    now = " && clocks % 10 == 0"
    verilog = wrapped(folder, s_axis_tready="ready" + now, s_axis_tvalid="s_axis_tvalid" + now)
    (folder / "decoder.v").write_text(verilog)
    measured = measure_cycles(folder, 0, frames=10, simulator=QUICKEST)
    assert (measured.mean_cycles, measured.frames) == (30, 10)
    # However few frames are asked for, filling the pipeline is not counted.
    assert verify(folder, frames=1, crossover=0, simulator=QUICKEST).mean_cycles == 30


def test_latency_runs_from_clean_to_the_stated_worst(folder):
    clean, hopeless = (measure_cycles(folder, p, frames=8, simulator=QUICKEST) for p in (0, 0.5))
    assert hopeless.mean_latency == read_folder(folder).max_latency >= clean.mean_latency + 5


def test_frames_that_finish_in_bunches_are_timed_in_whole_rounds(tmp_path):
    manifest = generate(small_rule(), tmp_path, Hardware("parallel", cores=3))
    watch = Stopwatch(decoder_subject(manifest).workload)
    watch.add(Played([500 + 90 * (frame // 3) + frame % 3 for frame in range(17)]))
    assert (watch.mean_cycles, watch.frames) == (30, 6)


def test_frames_that_fill_and_drain_a_folded_core_are_not_timed(tmp_path):
    manifest = generate(small_rule(), tmp_path, FOLDED)
    watch = Stopwatch(decoder_subject(manifest).workload)
    ends = [1] * manifest.capacity
    watch.add(Played(list(accumulate([*ends, *[20] * 100, *ends]))))
    assert watch.mean_cycles == 20 and watch.frames > 90


def test_a_wrong_decoder_has_no_throughput(folder):
    (folder / "decoder.v").write_text(wrapped(folder, m_axis_tdata="data ^ 2"))
    with pytest.raises(GoalNotMetError, match=r"frame 0 .* bit 1 "):
        measure_cycles(folder, 0.01, frames=4, simulator=QUICKEST)
