import numpy as np
import pytest
from amaranth import Module
from amaranth.back import rtlil

from helpers.codes import random_code
from helpers.decoders import check_against_reference, noisy_frames
from helpers.streams import data_and_last, run_stream, to_beats
from ldpcforge.design import DecoderRule, load_code
from ldpcforge.hdl import Decoder, Hardware
from ldpcforge.sim.algorithms import decode

CODE = random_code(np.random.default_rng(3), rows=3, columns=6, lift=10, density=0.9)
RULE = DecoderRule.for_code(CODE, thresholds="majority", iterations=3)
FAMILY = [
    Hardware(),
    Hardware(lanes=2, width=7),
    Hardware(lanes=5, cores=3, width=32),
    Hardware(width=4, cores=2),
    Hardware(width=64),
    Hardware(overlap=True),
    Hardware(overlap=True, lanes=2, cores=5, width=7),
    Hardware(arch="parallel"),
    Hardware(arch="parallel", width=1),
    Hardware(arch="parallel", width=8, cores=2),
    Hardware(arch="parallel", cores=5),
    Hardware(arch="parallel", width=59),
    Hardware(arch="parallel", width=128),
]
OTHER_OUTPUTS = [
    Hardware(data_width=8),
    Hardware(payload="all"),
    Hardware(payload=1),
    Hardware(payload=20),
    Hardware(payload="all", lanes=2, cores=2, width=7, data_width=8),
    Hardware(payload=24, lanes=5, data_width=64),
    Hardware(payload="all", arch="parallel"),
    Hardware(payload=17, arch="parallel", cores=2, width=16, data_width=8),
]


def name(h):
    return f"{h.arch}-{h.lanes}-{h.cores}-{h.width}-{h.payload}-{h.data_width}-{h.overlap}"


each_of_the_family = pytest.mark.parametrize("hardware", FAMILY, ids=name)
with_any_output = pytest.mark.parametrize("hardware", FAMILY + OTHER_OUTPUTS, ids=name)


def hopeless_frames(rule, count):
    frames = np.random.default_rng(0).integers(0, 2, (count, rule.code.n))
    assert not decode(rule, frames).success.any()
    return frames


@with_any_output
def test_results_do_not_depend_on_the_hardware(hardware):
    frames = noisy_frames(np.random.default_rng(0), CODE, 8)
    _, expected = check_against_reference(Decoder(RULE, hardware), frames, gaps=0.2, stalls=0.4)
    assert set(expected.success) == {False, True}


@each_of_the_family
def test_a_misplaced_last_spoils_only_its_own_frame(hardware):
    decoder = Decoder(RULE, hardware)
    beats = decoder.beats
    frames = noisy_frames(np.random.default_rng(1), CODE, 2)
    first, second = (to_beats([frame], decoder.width) for frame in frames)
    # Zeros, since a codeword is the likeliest to be passed as a success.
    short = to_beats(np.zeros((1, max(beats // 2, 1) * decoder.width)), decoder.width)
    long = to_beats(np.zeros((1, (beats + 2) * decoder.width)), decoder.width)
    trace = run_stream(
        decoder, short + first + long + second, 4 * beats, gaps=0.2, stalls=0.2, patience=2000
    )
    results = [trace.beats[start : start + beats] for start in range(0, 4 * beats, beats)]
    errors = [{beat.status.framing_error for beat in result} for result in results]
    assert errors == [{beats > 1}, {0}, {1}, {0}]
    assert not any(beat.status.success and beat.status.framing_error for beat in trace.beats)
    expected = to_beats(decode(RULE, frames).bits, decoder.width)
    assert data_and_last(results[1] + results[3]) == expected


@with_any_output
def test_the_stated_latency_is_true_and_tight(hardware):
    def spare_clocks(decoder):
        trace, _ = check_against_reference(decoder, hopeless_frames(RULE, 1))
        return decoder.max_latency - (trace.received_at[0] - trace.sent_at[-1])

    decoder = Decoder(RULE, hardware)
    spare = spare_clocks(decoder)
    if hardware.arch == "parallel":
        assert spare == 0
    else:
        # A serial core saves clocks when a check fails early, and starts only on a slot's edge.
        slot = CODE.lift // decoder.lanes
        assert spare >= 0
        alone = Hardware(lanes=decoder.lanes, overlap=hardware.overlap)
        assert abs(spare - spare_clocks(Decoder(RULE, alone))) < slot


def test_folded_cores_fit_the_adapters_and_keep_their_latency():
    decoder = Decoder(RULE, Hardware("parallel", 5, cores=2, width=16, payload=17, data_width=8))
    check_against_reference(decoder, noisy_frames(np.random.default_rng(0), CODE, 6), stalls=0.4)
    trace, _ = check_against_reference(decoder, hopeless_frames(RULE, 1))
    # It may have less than a whole slot to wait.
    assert decoder.max_latency - (trace.received_at[0] - trace.sent_at[-1]) in (0, 1)


def test_cores_multiply_the_throughput():
    frames = hopeless_frames(RULE, 9)
    clocks = {}
    for cores in (1, 3):
        trace, _ = check_against_reference(Decoder(RULE, Hardware(cores=cores)), frames)
        ends = trace.received_at[CODE.block_columns - 1 :: CODE.block_columns]
        clocks[cores] = ends[8] - ends[2]
    assert clocks[1] == 3 * clocks[3]


def test_two_decoders_elaborate_in_one_design():
    rule = DecoderRule.for_code(load_code("tanner-155"), thresholds="majority")
    m = Module()
    m.submodules.a = a = Decoder(rule)
    m.submodules.b = b = Decoder(rule, Hardware(arch="parallel", cores=2))
    assert (a.width, a.beats, b.width, b.beats) == (31, 5, 155, 1)
    # Two parallel cores hold six frames, whose order is all that is kept in RAM.
    assert (a.memory_bits >= 465, b.memory_bits) == (True, 2 * 6)
    netlist = rtlil.convert(m, ports=[a.o.valid, b.o.valid])
    assert "top.a.core" in netlist and "top.b.core.tree.core_1" in netlist
