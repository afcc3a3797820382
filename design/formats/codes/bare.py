"""A matrix with no header: a base matrix of shifts, or a parity-check matrix of 0 and 1.

A base matrix is written this way as CSV.
"""

import numpy as np

from ldpcforge.design.code import Bits, QCCode
from ldpcforge.design.formats.codes.record import CodeFile, CodeFormat, CodeWriter
from ldpcforge.design.formats.codes.shifts import code_from_shifts, shift_cells
from ldpcforge.design.formats.text.grid import bare_grid
from ldpcforge.design.formats.text.rows import split_title
from ldpcforge.design.matrices import Ones, ones_of


def _read(file: CodeFile) -> QCCode | Ones:
    rows, source, lift = file.rows, file.source, file.lift
    matrix = bare_grid(rows, -1, source)
    entries = set().union(*(row.cells for row in matrix))
    if entries <= {0, 1} and 1 in entries:
        bits = np.array([row.cells for row in matrix], np.uint8)
        if lift in (None, 1) or _is_sparse_circulant(bits, lift):
            source.note(None, "it holds only 0 and 1, so it is taken as the parity-check matrix")
            return ones_of(bits, source.name)
        source.note(
            None, "its 0 and 1 are taken as shifts; leave out --lift if it is the matrix itself"
        )
    if lift is None:
        raise source.error(
            split_title(rows)[1][0].line,
            f"this base matrix of {len(matrix)} rows and {len(matrix[0].cells)} columns states no "
            "lift; give it with --lift, or in a first line `columns rows lift`",
        )
    return code_from_shifts(matrix, lift, source)


def _is_sparse_circulant(bits: Bits, lift: int | None) -> bool:
    """Whether the bits form sparse circulants of size `lift`, which real shifts would not do."""
    m, n = bits.shape
    if not lift or lift < 3 or n <= lift or m % lift or n % lift or 2 * bits.mean() > 1:
        return False
    blocks = bits.reshape(m // lift, lift, n // lift, lift)
    return np.array_equal(blocks, np.roll(blocks, (1, 1), axis=(1, 3)))


def format_csv(code: QCCode) -> str:
    return "".join(",".join(row) + "\n" for row in shift_cells(code))


def _caveat(code: QCCode) -> str:
    return f".csv does not hold the lift: read it back with --lift {code.lift}"


FORMAT = CodeFormat("csv", _read, CodeWriter(format_csv, most_blocks=1 << 24, caveat=_caveat))
