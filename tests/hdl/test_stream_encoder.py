from dataclasses import replace

import numpy as np
import pytest

from helpers.codes import random_code
from helpers.streams import data_and_last, run_stream, to_beats
from ldpcforge.design import Encoder, load_code
from ldpcforge.hdl import Hardware, StreamEncoder

TANNER = load_code("tanner-155")


def encode(code, hardware, frames=3, **traffic):
    """Holds the hardware to the definition: a codeword that carries the payload, then zeros."""
    component, software = StreamEncoder(code, hardware), Encoder(code)
    messages = np.random.default_rng(0).integers(0, 2, (frames, software.k))
    messages[:, component.payload :] = 0
    words = software.encode(messages)
    assert not code.syndrome(words).any()
    expected = to_beats(software.transmitted(words), component.width)
    sent = to_beats(messages[:, : component.payload], component.data_width, spare=1)
    patience = component.max_latency + 300
    trace = run_stream(component, sent, len(expected), patience=patience, **traffic)
    assert data_and_last(trace.beats) == expected
    assert not any(beat.status.framing_error for beat in trace.beats)
    return component, trace


@pytest.mark.parametrize("seed", range(30))
def test_any_code_at_any_lanes_widths_and_payload(seed):
    rng = np.random.default_rng(seed)
    lift = int(rng.choice([1, 4, 6, 7, 12, 18]))
    shape = {"rows": rng.integers(1, 4), "columns": rng.integers(4, 7), "most_shifts": 1 + seed % 3}
    code = random_code(rng, lift=lift, **shape)
    code = replace(code, punctured=(0, 3) if seed % 4 == 0 else ())
    hardware = Hardware(
        lanes=int(rng.choice([count for count in range(1, lift + 1) if lift % count == 0])),
        width=rng.choice([None, 5, 200]),
        data_width=rng.choice([None, 1, 8]),
        payload=int(rng.integers(1, Encoder(code).k + 1)) if seed % 2 else None,
    )
    encode(code, hardware, gaps=0.2, stalls=0.4)


@pytest.mark.parametrize(
    "hardware",
    [Hardware(), Hardware(width=8), Hardware(data_width=8), Hardware(arch="parallel", payload=9)],
)
def test_the_stated_latency_and_pace_are_exact(hardware):
    component, trace = encode(TANNER, hardware, frames=1)
    assert trace.received_at[0] - trace.sent_at[-1] == component.max_latency
    _, trace = encode(TANNER, hardware, frames=4)
    ends = [clock for clock, beat in zip(trace.received_at, trace.beats, strict=True) if beat.last]
    assert set(np.diff(ends)) == {component.cycles}


def test_a_misplaced_last_spoils_only_its_own_frame():
    component, software = StreamEncoder(TANNER), Encoder(TANNER)
    message = np.random.default_rng(1).integers(0, 2, software.k)
    good = to_beats([message], 31)
    short, long = (to_beats(np.ones((1, beats * 31)), 31) for beats in (1, 6))
    trace = run_stream(component, short + good + long + good, 20, gaps=0.2, stalls=0.2)
    results = [trace.beats[start : start + 5] for start in range(0, 20, 5)]
    assert [{beat.status.framing_error for beat in each} for each in results] == [
        {1},
        {0},
        {1},
        {0},
    ]
    assert data_and_last(results[1] + results[3]) == 2 * to_beats([software.encode(message)], 31)
