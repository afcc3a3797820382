"""Families of hierarchical codes: trees whose labels are still to be chosen."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.hierarchical.code import HierarchicalCode, LabelledTree, as_hierarchical
from ldpcforge.design.support.errors import InputError

# The subtrees below a node. A leaf has none, and an empty tree is a zero entry.
Tree = Sequence["Tree"]

_MOST_LEAVES = 1 << 20


class Edges(NamedTuple):
    """A base graph: the row and the column of each edge. Edges may be parallel."""

    rows: Integers
    columns: Integers


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """A matrix of unlabelled trees. Make one with `from_trees`, `from_protograph` or `of`.

    Leaf `t` lies in entry `entries[t]`, and its exponent at level `k` (0 is the lowest) is label
    number `label_numbers[t, k]`. Tree edges that share a number are tied to one value. The leaves
    are sorted by entry.
    """

    rows: int
    columns: int
    entries: Integers
    label_numbers: Integers

    @classmethod
    def of(cls, code: HierarchicalCode | QCCode) -> "Family":
        """The family to which a code belongs. Leaf `t` is the code's term `t`."""
        code = as_hierarchical(code)
        keys = [np.delete(code.terms, np.s_[2 : 2 + k], axis=1) for k in range(code.levels)]
        return cls.from_keys(code.rows, code.columns, code.terms[:, :2], keys)

    @classmethod
    def from_trees(cls, trees: Sequence[Sequence[Tree]]) -> "Family":
        """Each entry is a nested list: `[[], []]` is a root with two leaves, and `[]` is zero."""
        labelled = [[_number_edges(tree) for tree in row] for row in trees]
        depth = max((_depth(tree) for row in trees for tree in row), default=0)
        if depth == 0:
            raise InputError("a family needs at least one tree with a leaf")
        return cls.of(HierarchicalCode.from_trees(labelled, [_MOST_LEAVES] * depth))

    @classmethod
    def from_protograph(cls, protograph: ArrayLike, *, levels: int = 1) -> "Family":
        """The family in which a protograph's entry `w` becomes `w` terms.

        The paper calls this the direct transformation. The terms differ at the top level. One level
        gives an ordinary quasi-cyclic code, and two give the paper's restricted codes.
        """
        matrix = as_protograph(protograph)
        if levels < 1:
            raise InputError(f"levels must be at least 1, not {levels}")
        entries = np.repeat(np.argwhere(matrix), matrix[matrix > 0], axis=0)
        own = np.arange(len(entries))[:, None]
        return cls.from_keys(matrix.shape[0], matrix.shape[1], entries, [own] * levels)

    @classmethod
    def from_keys(
        cls, rows: int, columns: int, entries: Integers, keys: Sequence[Integers]
    ) -> "Family":
        """Make a family in which leaves with equal rows of `keys[k]` share a label at level `k`."""
        numbers, taken = [], 0
        for key in keys:
            distinct, inverse = np.unique(key, axis=0, return_inverse=True)
            numbers.append(taken + inverse.ravel())
            taken += len(distinct)
        return cls(rows, columns, entries, np.column_stack(numbers))

    @property
    def levels(self) -> int:
        return self.label_numbers.shape[1]

    @property
    def edges(self) -> Edges:
        """The base graph, with one edge for each leaf."""
        return Edges(self.entries[:, 0], self.entries[:, 1])

    @property
    def leaf_ranks(self) -> Integers:
        """The position of each leaf within its entry, from 0. All are 0 if no entry has two."""
        numbers = self.entries[:, 0] * self.columns + self.entries[:, 1]
        return np.arange(len(numbers)) - np.searchsorted(numbers, numbers)

    @cached_property
    def label_levels(self) -> Integers:
        """The level of each label."""
        levels = np.zeros(self.label_numbers.max(initial=-1) + 1, dtype=np.int64)
        levels[self.label_numbers] = np.arange(self.levels)
        return levels

    @cached_property
    def siblings(self) -> tuple[tuple[int, ...], ...]:
        """The sets of labels that hang from one node, and so must differ."""
        groups: dict[tuple[int, ...], set[int]] = {}
        for entry, numbers in zip(self.entries.tolist(), self.label_numbers.tolist(), strict=True):
            for level, number in enumerate(numbers):
                groups.setdefault((*entry, *numbers[level + 1 :]), set()).add(number)
        return tuple(sorted({tuple(sorted(group)) for group in groups.values() if len(group) > 1}))

    def check_sizes(self, sizes: Sequence[int]) -> None:
        if len(sizes) != self.levels or min(sizes) < 1:
            raise InputError(f"this family needs {self.levels} sizes of 1 or more, not {sizes}")
        for group in self.siblings:
            level = self.label_levels[group[0]]
            if len(group) > sizes[level]:
                raise InputError(
                    f"{len(group)} sibling edges need distinct labels, so the size of level "
                    f"{level + 1} must be at least {len(group)}, not {sizes[level]}"
                )

    def random_labels(self, sizes: Sequence[int], rng: np.random.Generator) -> Integers:
        """Draw a uniformly random value for each label, such that siblings differ."""
        self.check_sizes(sizes)
        limits = np.array(sizes)[self.label_levels]
        labels = rng.integers(limits)
        for group in self.siblings:
            labels[list(group)] = rng.choice(limits[group[0]], len(group), replace=False)
        return labels

    def labels_of(self, code: HierarchicalCode) -> Integers:
        """The labels of the code from which `Family.of` made this family."""
        labels = np.zeros(len(self.label_levels), dtype=np.int64)
        labels[self.label_numbers] = code.terms[:, 2:]
        return labels

    def member(self, labels: ArrayLike, sizes: Sequence[int]) -> HierarchicalCode:
        """The code with these values for the labels."""
        self.check_sizes(sizes)
        values = np.asarray(labels)
        if values.shape != self.label_levels.shape:
            raise InputError(f"this family has {len(self.label_levels)} labels, not {values.size}")
        if any(len(set(values[list(group)].tolist())) < len(group) for group in self.siblings):
            raise InputError("sibling edges must have distinct labels")
        terms = np.column_stack([self.entries, values[self.label_numbers]])
        return HierarchicalCode(self.rows, self.columns, tuple(sizes), terms)

    def __repr__(self) -> str:
        return f"<Family: {self.rows}x{self.columns}, {len(self.label_levels)} labels>"


def as_protograph(values: ArrayLike) -> Integers:
    """Check a connectivity matrix, which counts the edges between check and variable types."""
    try:
        matrix = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError("a protograph is a matrix of numbers, in rows of equal length") from error
    if matrix.ndim != 2 or not matrix.any():
        raise InputError("a protograph is a matrix with at least one entry above 0")
    if not ((matrix >= 0) & (matrix == np.floor(matrix))).all():
        raise InputError("a protograph's entries count edges: give whole numbers from 0 up")
    if matrix.sum() > _MOST_LEAVES:
        raise InputError(f"a protograph may have at most {_MOST_LEAVES} edges")
    return matrix.astype(np.int64)


def _number_edges(tree: Tree) -> LabelledTree:
    return {label: _number_edges(subtree) for label, subtree in enumerate(tree)}


def _depth(tree: Tree) -> int:
    return 1 + max(map(_depth, tree), default=-1)
