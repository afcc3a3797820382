"""Cycles that no labelling of a family can remove (the paper's sections IV-C and VI-C).

Each leaf has a label of its own at the lowest level, so a path is a cycle for all labels and sizes
just when it crosses every leaf as often one way as the other.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ldpcforge.design.code import QCCode
from ldpcforge.design.hierarchical.code import HierarchicalCode
from ldpcforge.design.hierarchical.engine.walks import closed_walks
from ldpcforge.design.hierarchical.family import Edges, Family
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.progress import Progress, Status, ignore

Entry = tuple[int, int]

# Three terms already close a cycle inside their entry, so more would name no new culprit.
_LEAVES_KEPT = 3
_SHORTEST, _SHORTEST_WITH_SINGLE_TERMS = 6, 12


@dataclass(frozen=True)
class InevitableCycle:
    """A cycle that every code of a family has.

    `path` lists its leaves in turn, each as its row, its column and its position within that entry.
    """

    path: tuple[tuple[int, int, int], ...]

    @property
    def length(self) -> int:
        return len(self.path)

    @property
    def entries(self) -> tuple[Entry, ...]:
        """The entries that cause it, as (row, column) counted from 0."""
        return tuple(sorted({step[:2] for step in self.path}))

    @property
    def cause(self) -> str:
        terms = Counter(step[:2] for step in set(self.path))
        rows, columns = (sorted(set(line)) for line in zip(*self.entries, strict=True))
        if len(terms) == 1:
            return f"entry {self.entries[0]} has three or more terms"
        if len(terms) == 2 and min(terms.values()) > 1:
            line = "row" if len(rows) == 1 else "column"
            return f"entries {_listed(self.entries)} share a {line} and have two or more terms each"
        if max(terms.values()) == 1 and len(terms) == len(rows) * len(columns):
            return (
                f"rows {_listed(rows)} and columns {_listed(columns)} form a full "
                f"{len(rows)}x{len(columns)} block"
            )
        several = [entry for entry in self.entries if terms[entry] > 1]
        cause = f"entries {_listed(self.entries)} form two loops that are joined"
        return f"{cause}, with two or more terms at {_listed(several)}" if several else cause

    def to_json(self) -> dict[str, Any]:
        entries = [list(entry) for entry in self.entries]
        return {"length": self.length, "entries": entries, "cause": self.cause}


def inevitable_cycles(
    family: Family | HierarchicalCode | QCCode | ArrayLike,
    *,
    max_length: int = 12,
    limit: int = 100,
    progress: Progress = ignore,
) -> list[InevitableCycle]:
    """Find the cycles that no choice of shifts removes, shortest first and `limit` at most.

    Only the shortest cycle on each set of entries is listed. Given a code, this looks at
    `Family.of(code)`, and given a protograph, at `Family.from_protograph(protograph)`.
    """
    if limit < 1:
        raise InputError(f"limit must be at least 1, not {limit}")
    if isinstance(family, HierarchicalCode | QCCode):
        family = Family.of(family)
    elif not isinstance(family, Family):
        family = Family.from_protograph(family)
    ranks = family.leaf_ranks
    leaves = np.column_stack([family.entries, ranks])[ranks < _LEAVES_KEPT]
    edges = Edges(leaves[:, 0], leaves[:, 1])
    entry_numbers = edges.rows * family.columns + edges.columns

    found: dict[frozenset[int], InevitableCycle] = {}
    shortest = _SHORTEST if ranks.any() else _SHORTEST_WITH_SINGLE_TERMS
    for length in range(shortest, max_length + 1, 2):
        for batch in closed_walks(edges, length, balanced=True):
            progress(Status("Looking for inevitable cycles", detail=f"length {length}"))
            for walk in batch:
                culprits = frozenset(entry_numbers[walk].tolist())
                if culprits not in found:
                    found[culprits] = InevitableCycle(tuple(map(tuple, leaves[walk].tolist())))
                    if len(found) == limit:
                        return list(found.values())
    return list(found.values())


def _listed(items: list[Any] | tuple[Any, ...]) -> str:
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last
