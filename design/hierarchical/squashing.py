"""The steps of the paper's design pipeline that surround the climb (its section VIII).

`inflate` doubles the rows and columns whose entries would cause inevitable cycles, `tied_family`
maps the result to restricted two-level codes, and `squash` keeps half of each double.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.hierarchical.family import Family, as_protograph
from ldpcforge.design.support.errors import InputError

# The size of the second level: each type becomes this many block rows or columns.
Y_SIZE = 4
LARGEST_ENTRY = 3


@dataclass(frozen=True, eq=False)
class Inflation:
    """An inflated connectivity matrix.

    `row_origins` and `column_origins` give the protograph's row or column that each one copies.
    """

    matrix: Integers
    row_origins: Integers
    column_origins: Integers


def inflate(protograph: ArrayLike) -> Inflation:
    """Double each row that holds a 3, and each row or column with two entries above 1."""
    matrix = as_protograph(protograph)
    if matrix.max() > LARGEST_ENTRY:
        row, column = np.argwhere(matrix > LARGEST_ENTRY)[0]
        raise InputError(
            f"the protograph's entry at row {row}, column {column} (counted from 0) is "
            f"{matrix[row, column]}, and squashing removes the short cycles of entries up to "
            f"{LARGEST_ENTRY} only: spread those edges over more check or variable types"
        )
    several = matrix > 1
    doubled_rows = (several.sum(axis=1) > 1) | (matrix == LARGEST_ENTRY).any(axis=1)
    doubled_columns = several.sum(axis=0) > 1
    rows = np.repeat(np.arange(len(doubled_rows)), 1 + doubled_rows)
    columns = np.repeat(np.arange(len(doubled_columns)), 1 + doubled_columns)
    return Inflation(matrix[np.ix_(rows, columns)], rows, columns)


def tied_family(inflation: Inflation) -> Family:
    """The restricted two-level codes in which the copies of an entry share their y exponents.

    The x labels come first, one for each leaf. The y labels follow, in the order of the edges of
    the protograph before inflation.
    """
    untied = Family.from_protograph(inflation.matrix)
    entries, leaves = untied.entries, np.arange(len(untied.entries))
    origins = np.column_stack(
        [
            inflation.row_origins[entries[:, 0]],
            inflation.column_origins[entries[:, 1]],
            untied.leaf_ranks,
        ]
    )
    rows, columns = inflation.matrix.shape
    return Family.from_keys(rows, columns, entries, [leaves[:, None], origins])


def squash_columns(code: QCCode, inflation: Inflation) -> QCCode:
    """Of each doubled column, keep the left half of one copy and the right half of the other.

    This is the paper's step from B'' to B'.
    """
    return _keep(code, 1, _kept_lines(inflation.column_origins))


def squash_rows(code: QCCode, inflation: Inflation) -> QCCode:
    """Of each doubled row, keep the top half of one copy and the bottom half of the other.

    This is the paper's step from B' to B.
    """
    return _keep(code, 0, _kept_lines(inflation.row_origins))


def squash(code: QCCode, inflation: Inflation) -> QCCode:
    """Squash both ways, which gives a code of the protograph that was inflated.

    `code` is `to_qc()` of a member of `tied_family(inflation)`.
    """
    return squash_rows(squash_columns(code, inflation), inflation)


def _kept_lines(origins: Integers) -> NDArray[np.bool_]:
    kept = np.ones((len(origins), Y_SIZE), dtype=bool)
    first_copies = np.flatnonzero(origins[:-1] == origins[1:])
    kept[first_copies, Y_SIZE // 2 :] = False
    kept[first_copies + 1, : Y_SIZE // 2] = False
    return kept.ravel()


def _keep(code: QCCode, axis: int, kept: NDArray[np.bool_]) -> QCCode:
    shape = [code.block_rows, code.block_columns]
    if shape[axis] != len(kept):
        raise InputError(
            f"this inflation calls for {len(kept)} block {('rows', 'columns')[axis]}, {Y_SIZE} "
            f"for each type, but {code.name} has {shape[axis]}"
        )
    circulants = code.circulants[kept[code.circulants[:, axis]]]
    circulants[:, axis] = (np.cumsum(kept) - 1)[circulants[:, axis]]
    shape[axis] = int(kept.sum())
    return QCCode(shape[0], shape[1], code.lift, circulants, name=code.name)
