"""What a design starts from: the pattern of a base matrix, without its shifts."""

from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.hierarchical.code import HierarchicalCode
from ldpcforge.design.hierarchical.family import Family, as_protograph
from ldpcforge.design.hierarchical.squashing import LARGEST_ENTRY, Y_SIZE, inflate
from ldpcforge.design.limits import MOST_BITS, MOST_LIFT, MOST_ONES
from ldpcforge.design.matrices import AnyCode, as_code
from ldpcforge.design.support.arguments import whole
from ldpcforge.design.support.errors import InputError

_MOST_CELLS = 1 << 22
_MOST_REGULAR_BLOCKS = 1 << 16


@dataclass(frozen=True, eq=False, repr=False)
class Shape:
    """The pattern of a base matrix, for which `design_code` finds shifts.

    Make one with `protograph`, `coupled`, `regular`, `like` or `hierarchy`. `lift` is the lift to
    use when none is given, or None. The other fields are for the search's internal use.
    """

    name: str
    family: Family
    upper_sizes: tuple[int, ...] = ()
    connectivity: Integers | None = None
    lift: int | None = None
    punctured: tuple[int, ...] = ()

    @classmethod
    def protograph(cls, matrix: ArrayLike, *, name: str = "protograph") -> "Shape":
        """The shape of a connectivity matrix with entries up to 3.

        Each check or variable type becomes 4 block rows or columns of the base matrix.
        """
        connectivity = as_protograph(matrix)
        inflate(connectivity)  # Refuses the entries that it cannot handle.
        return cls(name, Family.from_protograph(connectivity), (Y_SIZE,), connectivity)

    @classmethod
    def coupled(cls, variable_degree: int, check_degree: int, positions: int) -> "Shape":
        """The paper's one-sided spatially coupled protograph."""
        _require_positive(DV=variable_degree, DC=check_degree, POSITIONS=positions)
        types, rest = divmod(check_degree, variable_degree)
        if rest:
            raise InputError(
                "each position has DC/DV variable types, so DC must be a multiple of "
                f"{variable_degree}, not {check_degree}"
            )
        if variable_degree - 1 > LARGEST_ENTRY:
            raise InputError(
                f"DV {variable_degree} folds {variable_degree - 1} edges into one entry of the "
                f"protograph, and squashing removes the short cycles of entries up to "
                f"{LARGEST_ENTRY} only: take DV up to {LARGEST_ENTRY + 1}, or give a protograph "
                "with more check types at its end"
            )
        if (positions + 1) * positions * types > _MOST_CELLS:
            raise InputError(
                f"this protograph would have over {_MOST_CELLS} entries: take fewer positions"
            )
        matrix = np.zeros((positions + 1, positions * types), dtype=np.int64)
        columns = np.arange(positions * types)
        for step in range(variable_degree):
            matrix[np.minimum(columns // types + step, positions), columns] += 1
        return cls.protograph(matrix, name=f"coupled-{variable_degree}-{check_degree}-{positions}")

    @classmethod
    def regular(cls, rows: int, columns: int) -> "Shape":
        """A base matrix with one shift in every block."""
        _require_positive(J=rows, L=columns)
        if rows * columns > _MOST_REGULAR_BLOCKS:
            raise InputError(f"J times L may be {_MOST_REGULAR_BLOCKS} at most: take fewer blocks")
        return cls(f"regular-{rows}-{columns}", Family.from_protograph(np.ones((rows, columns))))

    @classmethod
    def like(cls, code: AnyCode) -> "Shape":
        """As many shifts in each block as `code` has, and the same puncturing."""
        code = as_code(code)
        family = _family_of(code)
        return cls(f"like-{code.name}", family, lift=code.lift, punctured=code.punctured)

    @classmethod
    def hierarchy(cls, code: HierarchicalCode) -> "Shape":
        """The trees and sizes of `code`, with new labels at every level."""
        return cls(f"family-{code.name}", _family_of(code), code.sizes[1:], lift=code.sizes[0])

    @property
    def copies(self) -> int:
        """How many block rows or columns each row or column of the family expands to."""
        return prod(self.upper_sizes)

    @property
    def largest_lift(self) -> int:
        """The largest lift at which the code can still be written to a file and read back."""
        blocks = max(self.family.rows, self.family.columns) * self.copies
        circulants = len(self.family.entries) * self.copies
        return min(MOST_LIFT, MOST_BITS // blocks, MOST_ONES // circulants)

    @property
    def full(self) -> bool:
        """Whether every block of the base matrix holds exactly one shift."""
        blocks = self.family.rows * self.family.columns
        single = not self.upper_sizes and not self.family.leaf_ranks.any()
        return single and len(self.family.entries) == blocks

    def __repr__(self) -> str:
        return f"<Shape {self.name}>"


def _family_of(code: QCCode | HierarchicalCode) -> Family:
    family = Family.of(code)
    if not len(family.entries):
        raise InputError(f"{code.name} has no shift to replace: give a code with a nonzero block")
    return family


def _require_positive(**numbers: int) -> None:
    for name, number in numbers.items():
        whole(name, number)
