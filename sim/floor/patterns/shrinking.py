"""Takes errors out of failing patterns for as long as they still fail."""

from collections.abc import Sequence

import numpy as np

from ldpcforge.sim.channels.patterns import from_lists
from ldpcforge.sim.floor.patterns.symmetry import Pattern, distinct
from ldpcforge.sim.floor.trials import Trials

_FIRST_PIECES, _MOST_PIECES = 4, 64


def shrunk(trials: Trials, failing: Sequence[Pattern], seconds: float) -> list[Pattern]:
    """Lighter failing patterns, one for each orbit. They are minimal if the `seconds` suffice.

    A round cuts each pattern into pieces, and drops the first that it can do without. If there is
    none, the next round cuts finer. A pattern is finished when no single error can go.
    """
    end, finished = trials.spent + seconds, []
    active = [(pattern, _FIRST_PIECES) for pattern in failing]
    while active and trials.spent < end:
        cuts = [_without_a_piece(trials.rng, pattern, pieces) for pattern, pieces in active]
        fails = iter(trials.fail(from_lists([child for each in cuts for child in each])).tolist())
        following = []
        for (pattern, pieces), children in zip(active, cuts, strict=True):
            if still := [child for child in children if next(fails)]:
                following.append((still[0], max(pieces // 2 if len(still) > 2 else pieces, 2)))
            elif pieces < min(len(pattern), _MOST_PIECES):
                following.append((pattern, 2 * pieces))
            else:
                finished.append(pattern)
        active = following
    return distinct([*finished, *(pattern for pattern, _ in active)], trials.code.lift)


def _without_a_piece(rng: np.random.Generator, pattern: Pattern, pieces: int) -> list[Pattern]:
    mixed, pieces = rng.permutation(pattern).tolist(), min(pieces, len(pattern))
    ends = [len(mixed) * piece // pieces for piece in range(pieces + 1)]
    return [mixed[: ends[piece]] + mixed[ends[piece + 1] :] for piece in range(pieces)]
