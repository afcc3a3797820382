"""Puts into words what is wrong with an output frame, or which port rule was broken."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ldpcforge.design.ports import FRAMING_ERROR
from ldpcforge.sim.bench.protocol.subject import Frame, Subject
from ldpcforge.sim.bench.simulators.messages import Ending, Fault, Output
from ldpcforge.sim.bench.simulators.packing import beats_a_word, from_beats


@dataclass(frozen=True)
class Finding:
    kind: str
    text: str
    bit: int | None = None


UNASKED = Finding("protocol", "output is on offer before a whole input frame has gone in for it")
_FAULTS = {
    Fault.HANDSHAKE_X: "s_axis_tready or m_axis_tvalid is X or Z after reset",
    Fault.PAYLOAD_X: "m_axis_tdata, tuser or tlast is X or Z under tvalid, on beat {beat}",
    Fault.VALID_AFTER_RESET: "m_axis_tvalid is high just after a reset",
    Fault.VALID_DROPPED: "m_axis_tvalid fell before beat {beat} was taken",
    Fault.PAYLOAD_CHANGED: "m_axis_tdata, tuser or tlast changed while beat {beat} was waiting",
    Fault.EXTRA_OUTPUT: UNASKED.text,
    Fault.EARLY_LAST: "m_axis_tlast came on beat {beat}, not on beat {last}",
    Fault.MISSING_LAST: "m_axis_tlast is missing from beat {last}",
    Fault.USER_CHANGED: "m_axis_tuser changes within the frame, on beat {beat}",
    Fault.HANG: "the {name} hangs: it neither takes nor offers a beat, for over {wait} clocks",
}


def in_output(subject: Subject, frame: Frame, output: Output) -> Finding | None:
    """How an output frame differs from the reference's, if it does."""
    shape, layout = subject.module.ports.output, subject.module.ports.status
    n, width = shape.bits, shape.width
    # The monitor has checked the frame's length, and that its status is the same on each beat.
    bits = from_beats(output.words, beats_a_word(shape) * width)[: shape.beats * width]
    status = output.user
    problems, first = [], None
    if not frame.surplus and len(wrong := np.flatnonzero(bits[:n] != frame.output)):
        first = int(wrong[0])
        others = f", and {len(wrong) - 1} more differ" if len(wrong) > 1 else ""
        problems.append(
            f"bit {first} (beat {first // width}, tdata[{first % width}]) is {bits[first]} "
            f"where the reference has {frame.output[first]}{others}"
        )
    if bits[n:].any():
        problems.append("the spare bits of the last beat are not 0")
    if frame.surplus:
        cleared = subject.cleared_by_framing_error
        flagged = layout.read(status, FRAMING_ERROR.name)
        if not flagged or any(layout.read(status, name) for name in cleared):
            when = "late" if frame.surplus > 0 else "early"
            wanted = " and no ".join(["a framing error", *cleared])
            problems.append(
                f"tlast came {abs(frame.surplus)} beat(s) {when}, so tuser must show {wanted}, "
                f"but it shows {subject.describe(status)}"
            )
    elif status != frame.status:
        problems.append(
            f"tuser shows {subject.describe(status)} "
            f"where the reference has {subject.describe(frame.status)}"
        )
    return Finding("mismatch", "; ".join(problems), first) if problems else None


def at_ports(subject: Subject, ending: Ending) -> Iterator[tuple[int, Finding]]:
    """The rules that a burst broke, each with the frame of the burst that it concerns."""
    stated = subject.max_latency
    if stated is not None and ending.worst_latency > stated:
        text = (
            f"the latency is {ending.worst_latency} clocks, "
            f"and decoder.json states at most {stated}"
        )
        yield ending.slowest_frame, Finding("latency", text)
    if ending.fault:
        patience = subject.workload.patience
        text = _FAULTS[ending.fault].format(
            name=subject.name,
            beat=ending.fault_beat,
            last=subject.module.ports.output.beats - 1,
            wait=patience if stated is None else f"twice its stated latency of {stated}",
        )
        kind = "hang" if ending.fault == Fault.HANG else "protocol"
        yield ending.fault_frame, Finding(kind, text)
