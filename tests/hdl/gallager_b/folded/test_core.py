import numpy as np
import pytest
from amaranth import ClockDomain, Module
from amaranth.hdl import Fragment, MemoryInstance
from amaranth.sim import Simulator

from helpers.codes import random_code, random_rule
from helpers.decoders import check_against_reference, noisy_frames
from helpers.streams import data_and_last, run_stream, to_beats
from ldpcforge.design import DecoderRule, QCCode
from ldpcforge.hdl.gallager_b.folded.core import FoldedCore
from ldpcforge.sim.algorithms import decode

pytestmark = pytest.mark.usefixtures("unkind_ram")

BASE = [[0, 1, 3, 7, -1], [5, 2, -1, 0, 9], [4, 11, 6, 10, 1]]


def small_core(lanes, iterations=3, **options):
    code = QCCode.from_base_matrix(BASE, 12)
    rule = DecoderRule.for_code(code, thresholds="majority", iterations=iterations)
    return FoldedCore(rule, lanes, **options)


def failing_frame(rule):
    frames = np.random.default_rng(0).integers(0, 2, (8, rule.code.n))
    return frames[~decode(rule, frames).success][0]


@pytest.mark.parametrize("seed", range(12))
def test_random_codes_rules_and_lanes_match_the_reference(seed):
    rng = np.random.default_rng(seed)
    lift = int(rng.choice([2, 4, 5, 6, 12]))
    code = random_code(
        rng,
        rows=rng.integers(1, 6),
        columns=rng.integers(6, 8),
        lift=lift,
        density=rng.choice([0.2, 0.4, 0.7]),
        most_shifts=rng.choice([1, 1, 2]),
    )
    rule = random_rule(rng, code, int(rng.integers(1, 5)), seed)
    lanes = int(rng.choice([count for count in range(1, lift) if lift % count == 0]))
    core = FoldedCore(rule, lanes, places=(None, 2, 8, None)[seed % 4])
    check_against_reference(core, noisy_frames(rng, code, 8), gaps=0.3, stalls=0.5, seed=seed)


@pytest.mark.parametrize("layers", [[[2], [0], [3], [1]], [[0, 3], [1, 2]]])
def test_kicks_follow_the_edges_through_empty_rows_and_columns(layers):
    # Columns that begin late, skip a stage and end early. Random words keep the flags busy.
    base = [[0, 1, -1, 2, -1], [1, -1, (3, 5), 0, -1], [2, 4, 1, -1, -1], [3, 0, 2, 4, -1]]
    rule = DecoderRule.for_code(
        QCCode.from_base_matrix([*base, [-1] * 5], 6),
        layers=[[4], *layers],
        thresholds={3: [2, 3, 2], 4: [3, 4, 3]},
        iterations=3,
        kicks="1,2:3,3:2",
    )
    frames = np.random.default_rng(0).integers(0, 2, (4, rule.code.n))
    check_against_reference(FoldedCore(rule, 2), frames)


def test_rows_too_long_for_one_clock_match_the_reference():
    rng = np.random.default_rng(0)
    code = QCCode.from_base_matrix([rng.integers(0, 18, 17).tolist(), [0, 5] + [-1] * 15], 18)
    core = FoldedCore(DecoderRule.for_code(code, thresholds="majority", iterations=2), 9)
    assert (core.plan.test_clocks, core.plan.any_clocks) == (2, 2)
    check_against_reference(core, noisy_frames(rng, code, 6))


@pytest.mark.parametrize("lanes", [4, 6])
def test_a_stream_takes_one_slot_for_each_iteration(lanes):
    core = small_core(lanes, iterations=2)
    slots, words = core.plan.slots, core.plan.words
    clean = np.zeros((slots + 2, core.rule.code.n), int)
    trace, _ = check_against_reference(core, clean)
    assert set(np.diff(trace.received_at)) == {1}

    trace, _ = check_against_reference(core, np.tile(failing_frame(core.rule), (slots + 2, 1)))
    starts = np.array(trace.received_at[::words])
    assert (starts[slots:] - starts[:-slots]).tolist() == [2 * slots * words] * 2


def test_the_stated_latency_is_that_of_a_frame_that_just_misses_a_slot():
    core = small_core(6, iterations=2)
    frame = failing_frame(core.rule)[None]
    traces = [check_against_reference(core, frame, gaps=0.5, seed=seed)[0] for seed in range(4)]
    latencies = {trace.received_at[0] - trace.sent_at[-1] for trace in traces}
    assert latencies == {core.max_latency - 1, core.max_latency}


def test_quick_frames_wait_for_a_slow_one_until_the_buffer_is_full():
    core = small_core(6, places=4)
    frames = np.zeros((10, core.rule.code.n), int)
    frames[0] = failing_frame(core.rule)
    trace, expected = check_against_reference(core, frames)
    assert expected.iterations.tolist() == [3] + [0] * 9
    taken = sum(clock < trace.received_at[0] for clock in trace.sent_at)
    assert taken == (core.places + 1) * core.plan.words


def test_a_framing_error_ends_a_frame_after_one_round():
    core = small_core(6)
    frames = np.array([failing_frame(core.rule), *np.zeros((2, core.rule.code.n), int)])
    beats = to_beats(frames, core.width)
    beats[1]["framing_error"] = beats[3]["framing_error"] = 1
    trace = run_stream(core, beats, len(beats))
    statuses = [(beat.status.success, beat.status.framing_error) for beat in trace.beats]
    assert statuses == [(0, 1)] * 4 + [(1, 0)] * 2
    assert data_and_last(trace.beats[4:]) == beats[4:]
    assert trace.received_at[0] < 2 * core.plan.round


def test_it_holds_its_capacity_and_a_reset_of_one_clock_drops_it_all():
    core = small_core(4, iterations=1, places=4)
    words, wait = core.plan.words, 2 * core.plan.round + 20
    m = Module()
    m.domains.sync = domain = ClockDomain()
    m.submodules.core = core
    held, stray = [], []

    async def bench(ctx):
        for _ in range(2):
            sent = received = 0
            ctx.set(core.i.valid, 1)
            for _ in range(wait):
                ctx.set(core.i.payload.last, sent % words == words - 1)
                ctx.set(core.o.ready, received < words - 1)  # All but a frame's last beat.
                *_, taken, given = await ctx.tick().sample(core.i.ready, core.o.valid)
                sent, received = sent + taken, min(received + given, words - 1)
            held.append(sent / words)
            ctx.set(core.i.valid, 0)
            ctx.set(domain.rst, 1)
            await ctx.tick()
            ctx.set(domain.rst, 0)
            for _ in range(wait):
                stray.append((await ctx.tick().sample(core.o.valid))[-1])

    simulator = Simulator(m)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    assert held == [core.capacity] * 2
    assert stray == [0] * 2 * wait


@pytest.mark.parametrize("layers", ["rows", "flooding"])
def test_memory_bits_counts_every_ram(layers):
    def bits(fragment):
        if isinstance(fragment, MemoryInstance):
            return fragment._data.depth * fragment._data.shape
        return sum(bits(inner) for inner, *_ in fragment.subfragments)

    core = FoldedCore(DecoderRule.for_code(QCCode.from_base_matrix(BASE, 12), layers=layers), 3)
    assert bits(Fragment.get(core, None)) == core.memory_bits
