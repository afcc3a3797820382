"""Takes errors out of failing patterns for as long as they still fail."""

from collections.abc import Sequence

import numpy as np

from ldpcforge.sim.channels.patterns import Patterns, Positions, count_of, joined, packed, taken
from ldpcforge.sim.floor.patterns.symmetry import Pattern, distinct
from ldpcforge.sim.floor.trials import Trials

_FIRST_PIECES, _MOST_PIECES = 4, 64


def shrunk(trials: Trials, failing: Sequence[Pattern], seconds: float) -> list[Pattern]:
    """Lighter failing patterns, one for each orbit. Given time, light ones become minimal.

    A round cuts each pattern into pieces, and drops the first that it can do without. If there is
    none, the next round cuts finer. A pattern is finished when no single error can go.
    """
    end, finished = trials.spent + seconds, []
    active = [(np.array(pattern, np.int32), _FIRST_PIECES) for pattern in failing]
    while active and trials.spent < end:
        cuts = [_without_a_piece(trials.rng, pattern, pieces) for pattern, pieces in active]
        ends = np.cumsum([count_of(children) for children in cuts])
        fails, following = np.split(trials.fail(joined(cuts)), ends[:-1]), []
        for (pattern, pieces), children, failed in zip(active, cuts, fails, strict=True):
            if len(still := np.flatnonzero(failed)):
                lighter = taken(children, still[:1]).bits
                following.append((lighter, max(pieces // 2 if len(still) > 2 else pieces, 2)))
            elif pieces < min(len(pattern), _MOST_PIECES):
                following.append((pattern, 2 * pieces))
            else:
                finished.append(pattern)
        active = following
    patterns = (*finished, *(pattern for pattern, _ in active))
    return distinct((pattern.tolist() for pattern in patterns), trials.code.lift)


def _without_a_piece(rng: np.random.Generator, pattern: Positions, pieces: int) -> Patterns:
    pieces = min(pieces, len(pattern))
    kept = rng.permutation(len(pattern)) % pieces != np.arange(pieces)[:, None]
    return packed(kept.sum(axis=1), np.broadcast_to(pattern, kept.shape)[kept])
