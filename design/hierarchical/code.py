"""Hierarchical quasi-cyclic codes: circulants of circulants, to any depth.

After Wang, Draper and Yedidia, "Hierarchical and High-Girth QC LDPC Codes", section V.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import gcd, prod
from typing import Any

import numpy as np

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.support.errors import InputError

# Each label maps to the tree below its edge, and a leaf's to {}. An empty tree is a zero entry.
LabelledTree = Mapping[int, "LabelledTree"]


@dataclass(frozen=True, eq=False, repr=False)
class HierarchicalCode:
    """A `rows` by `columns` matrix of polynomials, in one variable for each level.

    `sizes` holds the circulant size of each level from the lowest up: x, y, z and so on.
    `terms` has a sorted row `(j, l, exponent of x, exponent of y, ...)` for each term.
    """

    rows: int
    columns: int
    sizes: tuple[int, ...]
    terms: Integers
    name: str = "code"

    def __post_init__(self) -> None:
        limits = (self.rows, self.columns, *self.sizes)
        if len(limits) < 3 or any(not isinstance(s, int | np.integer) or s < 1 for s in limits):
            raise InputError(
                "a hierarchical code needs rows, columns and at least one level's size, all "
                f"whole numbers of at least 1, not {limits}"
            )
        terms = np.array(self.terms, dtype=np.int64)
        if terms.size and (terms.ndim != 2 or terms.shape[1] != len(limits)):
            raise InputError(f"a term is a row, a column and {len(limits) - 2} exponents")
        terms = terms.reshape(-1, len(limits))
        # Highest level first, which is the order of the leaves in a tree.
        terms = terms[np.lexsort((*terms.T[2:], terms[:, 1], terms[:, 0]))]
        outside = ((terms < 0) | (terms >= limits)).any(1)
        if outside.any():
            raise InputError(f"term {terms[outside][0].tolist()} must lie below {list(limits)}")
        repeated = (terms[1:] == terms[:-1]).all(1)
        if repeated.any():
            raise InputError(f"term {terms[1:][repeated][0].tolist()} appears twice")
        terms.flags.writeable = False
        object.__setattr__(self, "terms", terms)
        object.__setattr__(self, "sizes", tuple(int(size) for size in self.sizes))

    @classmethod
    def from_qc(cls, code: QCCode) -> "HierarchicalCode":
        """The one-level form H(x). Puncturing is not kept."""
        return cls(code.block_rows, code.block_columns, (code.lift,), code.circulants, code.name)

    @classmethod
    def from_trees(
        cls, trees: Sequence[Sequence[LabelledTree]], sizes: Sequence[int], *, name: str = "code"
    ) -> "HierarchicalCode":
        """The code of a matrix of labelled trees, in the form that `trees()` returns."""
        if len({len(row) for row in trees}) != 1:
            raise InputError("a matrix of trees needs at least one row, and rows of equal length")
        terms = [
            (row, column, *exponents)
            for row, entries in enumerate(trees)
            for column, tree in enumerate(entries)
            if tree
            for exponents in _leaves(tree)
        ]
        if any(len(term) != 2 + len(sizes) for term in terms):
            raise InputError(f"with {len(sizes)} sizes, every leaf must lie at depth {len(sizes)}")
        return cls(len(trees), len(trees[0]), tuple(sizes), np.array(terms), name)

    @property
    def levels(self) -> int:
        return len(self.sizes)

    @property
    def n(self) -> int:
        return self.columns * prod(self.sizes)

    @property
    def m(self) -> int:
        return self.rows * prod(self.sizes)

    @property
    def level_weights(self) -> tuple[int, ...]:
        """The most edges below one tree node, for each level from the lowest up."""
        weights = []
        for level in range(self.levels):
            edges = np.unique(np.delete(self.terms, np.s_[2 : 2 + level], axis=1), axis=0)
            _, siblings = np.unique(np.delete(edges, 2, axis=1), axis=0, return_counts=True)
            weights.append(int(siblings.max(initial=0)))
        return tuple(weights)

    def trees(self) -> list[list[LabelledTree]]:
        """Each entry as nested dictionaries: the root's labels are the top level's exponents."""
        trees: list[list[Any]] = [[{} for _ in range(self.columns)] for _ in range(self.rows)]
        for row, column, *exponents in self.terms.tolist():
            node = trees[row][column]
            for exponent in reversed(exponents):
                node = node.setdefault(exponent, {})
        return trees

    def expand(self, levels: int) -> "HierarchicalCode":
        """The same parity-check matrix, with the circulants above `levels` written out."""
        if not 1 <= levels <= self.levels:
            raise InputError(
                f"levels must be from 1 to {self.levels}, not {levels}; "
                "to_qc().to_sparse() gives the matrix of zeros and ones"
            )
        code = self
        while code.levels > levels:
            size = code.sizes[-1]
            terms = np.repeat(code.terms, size, axis=0)
            offsets = np.tile(np.arange(size), len(code.terms))
            terms[:, 0] = terms[:, 0] * size + offsets
            terms[:, 1] = terms[:, 1] * size + (offsets + terms[:, -1]) % size
            code = HierarchicalCode(
                code.rows * size, code.columns * size, code.sizes[:-1], terms[:, :-1], code.name
            )
        return code

    def contract(self, size: int | None = None) -> "HierarchicalCode":
        """Undo `expand` by adding a level of circulants of `size`, or by default all that fit."""
        if size is not None:
            code = self._with_level(size)
            if code is None:
                raise InputError(f"{self.name} is not made of {size} by {size} circulant blocks")
            return code
        for size in range(gcd(self.rows, self.columns), 1, -1):
            if code := self._with_level(size):
                return code.contract()
        return self

    def to_qc(self) -> QCCode:
        """The ordinary quasi-cyclic code whose lift is the lowest level's size."""
        flat = self.expand(1)
        return QCCode(flat.rows, flat.columns, flat.sizes[0], flat.terms, name=self.name)

    def _with_level(self, size: int) -> "HierarchicalCode | None":
        if size < 1 or self.rows % size or self.columns % size or len(self.terms) % size:
            return None
        first = self.terms[self.terms[:, 0] % size == 0]
        if len(first) * size != len(self.terms):
            return None
        terms = np.column_stack([first[:, :2] // size, first[:, 2:], first[:, 1] % size])
        code = HierarchicalCode(
            self.rows // size, self.columns // size, (*self.sizes, size), terms, self.name
        )
        return code if code.expand(self.levels) == self else None

    def __eq__(self, other: Any) -> bool:
        return (
            isinstance(other, HierarchicalCode)
            and (self.rows, self.columns, self.sizes) == (other.rows, other.columns, other.sizes)
            and np.array_equal(self.terms, other.terms)
        )

    def __hash__(self) -> int:
        return hash((self.rows, self.columns, self.sizes, self.terms.tobytes()))

    def __repr__(self) -> str:
        return f"<HierarchicalCode {self.name}: {self.rows}x{self.columns}, sizes {self.sizes}>"


def as_hierarchical(code: HierarchicalCode | QCCode) -> HierarchicalCode:
    return HierarchicalCode.from_qc(code) if isinstance(code, QCCode) else code


def _leaves(tree: LabelledTree) -> list[tuple[int, ...]]:
    """The labels from each leaf up to the root."""
    if not tree:
        return [()]
    return [(*below, label) for label, subtree in tree.items() for below in _leaves(subtree)]
