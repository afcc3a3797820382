import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from helpers.streams import run_stream, to_beats
from ldpcforge.design.ports import decoder_status
from ldpcforge.hdl.streams.gather import Gather

FRAMES = 3


def gather(width, beats, positions, **traffic):
    component = Gather(width, beats, positions, decoder_status(FRAMES))
    frames = np.random.default_rng(width).integers(0, 2, (FRAMES, width * beats))
    sent, expected = to_beats(frames, width), to_beats(frames[:, positions], component.width)
    for index, beat in enumerate(sent):
        beat["status"] = {"iterations": index // beats}
    trace = run_stream(component, sent, len(expected), **traffic)
    in_last_beat = (len(positions) - 1) % component.width + 1
    assert expected == [
        {"data": beat.data % (1 << in_last_beat) if beat.last else beat.data, "last": beat.last}
        for beat in trace.beats
    ]
    frame_numbers = [index * FRAMES // len(expected) for index in range(len(expected))]
    assert [beat.status.iterations for beat in trace.beats] == frame_numbers
    return component, trace


@settings(max_examples=80)
@given(st.integers(1, 12), st.integers(1, 8), st.sampled_from([0.05, 0.5, 0.9, 1]), st.booleans())
@example(10, 1, 0.5, False)
@example(4, 6, 0.5, True)
def test_any_positions_come_out_packed_and_on_time(width, beats, share, at_the_front):
    count = max(1, int(share * width * beats))
    order = np.random.default_rng(count).permutation(width * beats)
    positions = np.arange(count) if at_the_front else np.sort(order[:count])
    gather(width, beats, positions, gaps=0.3, stalls=0.3)

    component, trace = gather(width, beats, positions)
    beats_out = len(trace.beats) // FRAMES
    assert trace.received_at[:beats_out] == [component.latency_of(j) for j in range(beats_out)]
    assert trace.received_at[-1] - trace.received_at[-1 - beats_out] in (beats, beats + 1)
