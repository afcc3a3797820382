"""Received words that random noise seldom gives. A search that fails returns an empty list."""

import numpy as np

from ldpcforge.design.code import QCCode
from ldpcforge.design.encoding.encoder import Encoder
from ldpcforge.sim.algorithms import fast_decoder
from ldpcforge.sim.bench.subjects.decoder.frames import DecoderFrame, FrameMaker
from ldpcforge.sim.channels.binary_symmetric import BinarySymmetric
from ldpcforge.sim.lanes import LANES

_WRONG_WORD_TRIALS = 16
_MOST_ROUNDS, _MOST_FRAMES_A_ROUND = 32, 65_536
# A search's limit counts edges times iterations, not seconds, so that a seed fixes its result.
_SEARCH_WORK = 250_000_000_000


def constant_words(maker: FrameMaker) -> list[DecoderFrame]:
    """All ones, all zeros and all ones again, so that every stored bit toggles both ways."""
    return maker.answered(np.repeat(np.array([[1], [0], [1]], np.uint8), maker.n, axis=1))


def single_errors(maker: FrameMaker, count: int) -> list[DecoderFrame]:
    """One error in each frame: in the first bit, the last, and then each block column in turn."""
    code = maker.rule.code
    places = [0, code.n - 1, *_spread(maker, code.block_columns, count - 2)]
    errors = np.zeros((len(places), code.n), np.uint8)
    errors[np.arange(len(places)), places] = 1
    return maker.with_errors(errors)


def single_checks(maker: FrameMaker, count: int) -> list[DecoderFrame]:
    """Words that fail one check, from each block row in turn, and any that depend on it.

    Noise always upsets several checks, so it cannot show that the stopping test overlooks one.
    """
    code = maker.rule.code
    # A codeword of [I | H] is a syndrome and then a word that has it. The encoder puts its message
    # as early as it can, so the message chooses the syndrome.
    rows = np.arange(code.block_rows)
    identity = np.column_stack([rows, rows, np.zeros_like(rows)])
    circulants = np.vstack([identity, code.circulants + np.array([0, code.block_rows, 0])])
    encoder = Encoder(QCCode(len(rows), len(rows) + code.block_columns, code.lift, circulants))
    checks = _spread(maker, code.block_rows, count)
    words = maker.rng.integers(0, 2, (len(checks), code.m + code.n), np.uint8)
    words[:, : code.m] = 0
    words[np.arange(len(checks)), checks] = 1
    words = encoder.encode(encoder.extract(words))
    return maker.answered(words[words[:, : code.m].any(axis=1), code.m :])


def last_iteration_success(maker: FrameMaker) -> list[DecoderFrame]:
    """A frame that succeeds in the last iteration allowed.

    Such frames are rare, so the fast simulator searches much noise for one.
    """
    rule, seed = maker.rule, int(maker.rng.integers(2**32))
    affordable = _SEARCH_WORK // (max(rule.code.edge_count, 1) * rule.max_iterations)
    size = min(max(affordable // _MOST_ROUNDS, LANES), _MOST_FRAMES_A_ROUND)
    crossover = 0.95 * maker.edge / maker.n
    for turn in range(min(max(affordable // size, 1), _MOST_ROUNDS)):
        decoder = fast_decoder(rule, BinarySymmetric(crossover), seed, "verify")
        numbers = turn * size + np.arange(size)
        outcomes = decoder.decode(numbers)
        found = numbers[outcomes.success & (outcomes.iterations == rule.max_iterations)]
        if len(found):
            return maker.with_errors(decoder.received(found[:1]))
        # Slow successes are commonest where some frames fail and most do not.
        crossover = min(crossover * (1.04 if outcomes.success.mean() > 0.7 else 0.96), 0.5)
    return []


def wrong_codeword(maker: FrameMaker) -> list[DecoderFrame]:
    """A frame that decodes to another codeword than was sent.

    The errors cover most of the ones of a low-weight codeword, so that decoding adds the rest.
    """
    k = maker.encoder.k
    if k == 0:
        return []
    messages = np.zeros((min(k, 64), k), np.uint8)
    messages[np.arange(len(messages)), maker.rng.choice(k, len(messages), replace=False)] = 1
    words = maker.encoder.encode(messages)
    ones = np.flatnonzero(words[words.sum(axis=1).argmin()])
    errors = np.zeros((_WRONG_WORD_TRIALS, maker.n), np.uint8)
    spared = np.geomspace(max(min(maker.edge, len(ones) // 2), 1), 1, _WRONG_WORD_TRIALS).astype(
        np.int64
    )
    for row, count in zip(errors, spared, strict=True):
        row[maker.rng.permutation(ones)[count:]] = 1
    return [frame for frame in maker.with_errors(errors) if "wrong_codeword" in frame.kinds][:1]


def _spread(maker: FrameMaker, blocks: int, count: int) -> list[int]:
    """Up to `count` different positions, spread over the blocks and the offsets within them."""
    lift, rng = maker.rule.code.lift, maker.rng
    order, offsets = [blocks - 1, *rng.permutation(blocks - 1)], rng.permutation(lift)
    places = (order[turn % blocks] * lift + offsets[turn % lift] for turn in range(count))
    return list(dict.fromkeys(map(int, places)))
