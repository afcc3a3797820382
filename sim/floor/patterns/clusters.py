"""Grows small trapping sets into larger ones with few odd checks, by beam search.

It reaches sizes that cannot be counted, and finds only some of their sets.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_matrix

from ldpcforge.sim.floor.patterns.symmetry import Pattern, distinct
from ldpcforge.sim.floor.patterns.trapping_sets import SetClass
from ldpcforge.sim.floor.trials import Rows, Trials

_LARGEST = 24
_WIDEST, _NARROWEST = 4096, 32
_NARROWING = 0.85  # From one size to the next, since small sets matter most.
_SET_SECONDS, _NEIGHBOUR_SECONDS = 3e-5, 4e-8


def clusters(trials: Trials, classes: Sequence[SetClass], seconds: float) -> list[Rows]:
    """For each size, the sets with the fewest odd checks that were found, and then the others."""
    code, matrix = trials.code, trials.code.to_sparse().astype(np.int32)
    neighbours = _LARGEST * code.edge_count**2 / code.n / code.m / 2
    each = _SET_SECONDS + neighbours * _NEIGHBOUR_SECONDS
    room = seconds / each * (1 - _NARROWING)
    found, beam = list[Rows](), list[Pattern]()
    for size in range(min((known["a"] for known in classes), default=1), min(_LARGEST, code.n)):
        beam += [member for known in classes if known["a"] == size for member in known["examples"]]
        if size == 1:  # No set is known, as the girth is large.
            beam = [[first] for first in range(0, code.n, code.lift)]
        if not beam:
            break
        width, room = int(min(max(room, _NARROWEST), _WIDEST)), room * _NARROWING
        rows, odd = _grown(trials, matrix, np.array(beam, np.int32), width)
        trials.spent += len(beam) * each
        found += [part for part in (rows[odd == odd[:1]], rows[odd > odd[:1]]) if len(part)]
        beam = distinct(rows.tolist(), code.lift)
    return found


def _grown(trials: Trials, matrix: csr_matrix, sets: Rows, width: int) -> tuple[Rows, Rows]:
    """The best `width` ways to add a variable to a set, and their numbers of odd checks, rising."""
    code, starts = trials.code, np.arange(len(sets) + 1) * sets.shape[1]
    shape = (len(sets), code.n)
    odd = csr_matrix((np.ones(sets.size, np.int32), sets.ravel(), starts), shape) @ matrix.T
    odd.data &= 1
    odd.eliminate_zeros()
    meeting = (odd @ matrix).tocoo()  # How many odd checks of each set each variable has.
    degrees = code.column_degrees[meeting.col // code.lift]
    after = odd.getnnz(axis=1)[meeting.row] + degrees - 2 * meeting.data
    order = np.argsort(after + trials.rng.random(len(after)))[: width * sets.shape[1]]
    best = order[(sets[meeting.row[order]] != meeting.col[order, None]).all(axis=1)][:width]
    return np.column_stack([sets[meeting.row[best]], meeting.col[best]]), after[best]
