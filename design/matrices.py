"""Converts a plain parity-check matrix to a code, and finds the lift of its circulants."""

import math
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.hierarchical.code import HierarchicalCode
from ldpcforge.design.limits import check_size
from ldpcforge.design.support.arguments import whole
from ldpcforge.design.support.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import sparray, spmatrix

# A code, or its parity-check matrix.
AnyCode: TypeAlias = "QCCode | HierarchicalCode | ArrayLike | sparray | spmatrix"


@dataclass(frozen=True)
class Ones:
    """A sparse m by n matrix of bits, as the row (check) and column (variable) of each 1."""

    m: int
    n: int
    checks: Integers
    variables: Integers

    def transposed(self) -> "Ones":
        return Ones(self.n, self.m, self.variables, self.checks)


def code_from_matrix(matrix: Any, *, lift: int | None = None, name: str = "code") -> QCCode:
    """The code whose parity-check matrix is this NumPy array or SciPy sparse matrix of 0 and 1.

    It gets the largest lift at which the matrix is block-circulant, unless `lift` names one.
    `code.to_sparse()` gives the matrix back.
    """
    return code_from_ones(ones_of(matrix, name), lift, name, name=name)


def as_code(code: AnyCode) -> QCCode:
    """Convert any of the forms in `AnyCode` to a `QCCode`."""
    if isinstance(code, QCCode):
        return code
    if isinstance(code, HierarchicalCode):
        return code.to_qc()
    if isinstance(code, str | os.PathLike):
        raise InputError(f"give a code or a matrix, not a name: load_code({str(code)!r}) reads it")
    return code_from_matrix(code)


def ones_of(matrix: Any, what: str) -> Ones:
    """Check that a NumPy or SciPy matrix holds only 0 and 1. `what` names it in messages."""
    from scipy import sparse

    if not sparse.issparse(matrix):
        try:
            matrix = np.asarray(matrix)
        except ValueError as error:
            raise InputError(f"{what}: the rows of a matrix must have one length") from error
    if matrix.ndim != 2 or 0 in matrix.shape or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"{what}: a parity-check matrix is a two-dimensional array of 0 and 1, "
            f"not one of shape {matrix.shape} and type {matrix.dtype}"
        )
    m, n = map(int, matrix.shape)
    check_size(what, m, n)
    if sparse.issparse(matrix):
        entries = sparse.coo_matrix(matrix).astype(np.float64)
        entries.sum_duplicates()
        kept = entries.data != 0
        checks, variables, values = entries.row[kept], entries.col[kept], entries.data[kept]
    else:
        check_size(what, m, n, circulants=int(np.count_nonzero(matrix)))
        checks, variables = np.nonzero(matrix)
        values = matrix[checks, variables]
    if len(wrong := np.flatnonzero(values != 1)):
        first = wrong[0]
        raise InputError(
            f"{what}: entry [{checks[first]}, {variables[first]}] is {float(values[first]):g}, "
            "and a parity-check matrix holds only 0 and 1; reduce it modulo 2 if that is meant"
        )
    return Ones(m, n, checks.astype(np.int64), variables.astype(np.int64))


def code_from_ones(ones: Ones, lift: int | None, what: str, *, name: str = "code") -> QCCode:
    """The code at `lift`, or by default at the largest lift that the matrix allows."""
    check_lift(lift)
    places = np.sort(ones.checks * ones.n + ones.variables)
    common = math.gcd(ones.m, ones.n, len(places))
    divisors = (np.flatnonzero(common % np.arange(1, common + 1) == 0) + 1)[::-1].tolist()
    if lift is None or lift not in divisors or not _is_circulant(places, ones.n, lift):
        largest = next(size for size in divisors if _is_circulant(places, ones.n, size))
        if lift is not None:
            raise InputError(
                f"{what}: the matrix is not made of circulants of size {lift}; "
                f"leave out --lift to get its largest, {largest}"
            )
        lift = largest
    check_size(what, ones.m // lift, ones.n // lift, lift, len(places) // lift)
    top = ones.checks % lift == 0
    circulants = np.column_stack([ones.checks[top] // lift, *np.divmod(ones.variables[top], lift)])
    return QCCode(ones.m // lift, ones.n // lift, lift, circulants, name=name)


def check_lift(lift: int | None) -> None:
    if lift is not None:
        whole("the lift", lift)


def _is_circulant(places: Integers, n: int, lift: int) -> bool:
    """Whether every 1 is followed by another, one step down the diagonal of its block.

    `places` holds `row * n + column` for each 1, sorted. A sample is tested first, since that rules
    out most lifts quickly.
    """
    if lift == 1:
        return True
    for sample in (places[:: len(places) // 256 + 1], places):
        check, variable = (i - i % lift + (i + 1) % lift for i in np.divmod(sample, n))
        moved = check * n + variable
        if not np.array_equal(places.take(np.searchsorted(places, moved), mode="clip"), moved):
            return False
    return True
