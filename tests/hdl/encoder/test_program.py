"""The encoder's table, run by a plain model of the machine that is quick enough for real codes."""

from types import SimpleNamespace

import numpy as np
import pytest
from amaranth import Fragment

from helpers.codes import random_code
from ldpcforge.design import Encoder, InputError, QCCode, load_code
from ldpcforge.hdl import Hardware, StreamEncoder
from ldpcforge.hdl.encoder.program import plan_encoder
from ldpcforge.hdl.hardware import for_encoder


def decoded_entries(program):
    fields = list(program.layout)
    return [
        SimpleNamespace(**{name: (bits >> f.offset) % (1 << f.width) for name, f in fields})
        for bits in program.entries()
    ]


def run(program, entries, payload):
    """A stored block lands only after the pipeline's delay, and unwritten memory holds noise."""
    lanes, words, taps = program.size.lanes, program.size.words, program.size.taps
    lift, rng = lanes * words, np.random.default_rng(0)
    inputs, scratch, output = (
        rng.integers(0, 2, (blocks, lift))
        for blocks in (program.input_blocks, program.scratch_blocks, program.output_blocks)
    )
    inputs.ravel()[: len(payload)] = payload
    word, lane = np.divmod(np.arange(lift), lanes)
    segment = (word << program.segment_bits) + np.searchsorted(program.cuts, lane, "right") - 1
    delay = 1 + -(-program.write_latency // words)
    total, on_the_way = rng.integers(0, 2, lift), {}
    for time, entry in enumerate(entries):
        if time in on_the_way:
            slot, scratch[slot] = on_the_way[time]
        block = (scratch if entry.from_scratch else inputs)[entry.source // words]
        operand = block * (entry.first_kept <= segment) * (segment <= entry.last_kept)
        total = total * (1 - entry.clear)
        for tap in range(taps):
            if entry.taps >> tap & 1:
                total ^= np.roll(operand, -(entry.first_word * lanes + entry.setting * taps + tap))
        if entry.stores:
            on_the_way[time + delay] = entry.slot // words, total
        if entry.puts_out:
            output[entry.column // words] = total
    return output.ravel()


def check(code, lanes, payload=None):
    software = Encoder(code, payload=payload)
    program = plan_encoder(code, software.payload, lanes)
    entries = decoded_entries(program)
    for data in np.random.default_rng(1).integers(0, 2, (3, software.payload)):
        word = software.encode(data)
        assert not code.syndrome(word).any()
        assert (run(program, entries, data) == software.transmitted(word)).all()
    return program


@pytest.mark.parametrize("batch", range(6))
def test_random_codes_with_dependent_rows_and_several_shifts(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        rng = np.random.default_rng(seed)
        lift, rows = int(rng.choice([1, 2, 3, 8, 12, 15, 31, 36, 64])), rng.integers(1, 8)
        code = random_code(
            rng, rows=rows, columns=rows + rng.integers(1, 6), lift=lift,
            density=rng.choice([0.25, 0.6, 1]), most_shifts=rng.choice([1, 1, 2, 4]),
        )  # fmt: skip
        lanes = int(rng.choice([count for count in range(1, lift + 1) if lift % count == 0]))
        check(code, lanes, int(rng.integers(1, Encoder(code).k + 1)) if seed % 3 == 0 else None)


@pytest.mark.parametrize("step", [2, 4, 6, 12])
def test_a_gap_whose_pivots_share_a_large_factor_with_the_ring(step):
    """Each block is a multiple of 1 + x^step, so exact division has work to do."""
    rng = np.random.default_rng(step)
    base = [[(shift, (shift + step) % 24) for shift in row] for row in rng.integers(0, 24, (3, 6))]
    check(QCCode.from_base_matrix(base, 24), 24)


@pytest.mark.parametrize(
    ("name", "lanes"),
    [
        ("wdy-8000", 4),
        ("wdy-24000", 1000),
        ("tanner-155", 1),
        ("wifi-648-r56", 9),
        ("ccsds-c2", 511),
        ("ccsds-tc-512", 64),
        ("ccsds-ar4ja-1024-r12", 32),
        ("nr-bg1-z384", 384),
        ("nr-bg2-z7-m9", 7),
    ],
)
def test_named_codes(name, lanes):
    check(load_code(name), lanes)


@pytest.mark.parametrize(("name", "most_clocks"), [("wdy-8000", 900), ("wifi-1944-r12", 130)])
def test_the_encoder_keeps_up_with_the_decoder(name, most_clocks):
    code = load_code(name)
    check(code, code.lift)
    encoder = StreamEncoder(code)
    Fragment.get(encoder, None)
    assert encoder.cycles <= most_clocks


def test_a_plain_matrix():
    tanner = load_code("tanner-155")
    check(QCCode.from_base_matrix(tanner.to_sparse().toarray().astype(int) - 1, 1), 1)


def test_a_long_triangle_needs_no_dense_product():
    rows = 1000
    chain = [(row, column, row % 5) for row in range(rows) for column in (0, row + 1, row + 2)]
    program = check(QCCode(rows, rows + 2, 5, np.array(chain)), 5)
    assert len(program.steps) < len(chain)


def dense_code(rows, lift):
    return random_code(np.random.default_rng(0), rows=rows, columns=2 * rows, lift=lift, density=1)


def test_a_wide_gap_is_refused_with_its_size():
    with pytest.raises(InputError, match=r"leaves 59 block rows of 60 .* about [\d,]{6} steps"):
        StreamEncoder(dense_code(60, 256))


def test_too_few_lanes_for_the_gap_are_refused_with_the_nearest():
    code = dense_code(24, 256)
    with pytest.raises(InputError, match=r"--lanes (\d+)$") as refusal:
        StreamEncoder(code, Hardware(lanes=1))
    nearest = int(str(refusal.value).split()[-1])
    assert for_encoder(Hardware(lanes=nearest), code).lanes == nearest
    with pytest.raises(InputError):
        for_encoder(Hardware(lanes=nearest // 2), code)
