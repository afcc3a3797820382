import numpy as np
import pytest
from amaranth.back import rtlil
from amaranth.sim import Simulator

from helpers.streams import to_number
from ldpcforge.hdl.blocks.memories import DelayLine, Table
from ldpcforge.hdl.blocks.rotator import Rotator
from ldpcforge.hdl.gallager_b.serial.vote import Vote


def pipelined(component, inputs, output, latency):
    """Set each list of (signal, value) for a clock, and read `output` that much later."""
    seen = []

    async def bench(ctx):
        for assignments in inputs:
            for signal, value in assignments:
                ctx.set(signal, value)
            seen.append(ctx.get(output))
            await ctx.tick()

    simulator = Simulator(component)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return seen[latency:]


@pytest.mark.parametrize("back", [False, True])
@pytest.mark.parametrize(("lanes", "words"), [(7, 1), (100, 1), (5, 3), (27, 2)])
def test_the_rotator_makes_every_shift(lanes, words, back):
    steps = [1 << stage for stage in range((lanes - 1).bit_length())]
    rotator = Rotator(lanes, words, steps, back=back)
    blocks = np.random.default_rng(0).integers(0, 2, (lanes + 4, lanes * words))
    inputs, expected = [], []
    for index, block in enumerate(blocks):
        amount = index % lanes
        rotated = np.roll(block, amount - lanes if back else -amount)
        expected += map(to_number, rotated.reshape(words, lanes))
        inputs += [
            [(rotator.i, to_number(word)), (rotator.first, place == 0), (rotator.setting, amount)]
            for place, word in enumerate(block.reshape(words, lanes))
        ]
    outputs = pipelined(rotator, inputs, rotator.o, rotator.latency)
    assert outputs[: lanes * words] == expected[: lanes * words]


@pytest.mark.parametrize("voters", [1, 2, 3, 4, 5, 8, 12, 30])
def test_the_vote_counts_against_every_threshold(voters):
    rng = np.random.default_rng(voters)
    lanes, thresholds = voters + 1, range(1, voters + 1)
    vote = Vote(lanes, voters, thresholds)
    inputs, expected = [], []
    for threshold in list(thresholds) * 3:
        # Lane k has k flags set.
        flags = rng.permuted(np.arange(voters)[:, None] < np.arange(lanes), axis=0)
        received = rng.integers(0, 2, lanes)
        voting = zip(vote.flags, map(to_number, flags), strict=True)
        inputs.append([(vote.threshold, threshold), (vote.received, to_number(received)), *voting])
        expected.append(to_number(received ^ (np.arange(lanes) >= threshold)))
    assert pipelined(vote, inputs + [[]] * vote.latency, vote.message, vote.latency) == expected


@pytest.mark.parametrize("clocks", [1, 4, 5, 9, 10, 17, 24])
def test_a_delay_line_delays(clocks):
    line = DelayLine(8, clocks)
    inputs = [[(line.i, value)] for value in range(1, 80)]
    assert pipelined(line, inputs, line.o, clocks) == list(range(1, 80 - clocks))


@pytest.mark.parametrize(("length", "addresses"), [(5, 8), (8, 30), (9, 9), (16, 17), (21, 50)])
def test_a_table_gives_its_entries_and_then_the_last_on_any_page(length, addresses, monkeypatch):
    monkeypatch.setattr("ldpcforge.hdl.blocks.memories._PAGE_BITS", 3)
    table = Table(8, range(100, 100 + length), addresses)
    order = np.random.default_rng(0).permutation(addresses).tolist()
    inputs = [[(table.address, address)] for address in order]
    expected = [100 + min(address, length - 1) for address in order]
    assert pipelined(table, [*inputs, []], table.entry, 1) == expected


def test_a_long_table_has_no_long_case_statement():
    netlist = rtlil.convert(Table(1, [0, 1] * 2100, 4200))
    assert max(switch.count("case ") for switch in netlist.split("switch ")) <= 2048
