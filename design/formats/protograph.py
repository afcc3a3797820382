"""A protograph file: the number of edges between each check type and each variable type."""

import os
from pathlib import Path

import numpy as np

from ldpcforge.design.code import Integers
from ldpcforge.design.formats.text.grid import bare_grid
from ldpcforge.design.formats.text.rows import read_rows
from ldpcforge.design.formats.text.source import Source, decode_text, read_bytes
from ldpcforge.design.limits import check_size
from ldpcforge.design.support.progress import Note, ignore
from ldpcforge.design.support.storage import PathLike


def load_protograph(path: PathLike, *, note: Note = ignore) -> Integers:
    """Read a connectivity matrix in any notation that a bare base matrix may have.

    A dash or an empty cell is 0.
    """
    source = Source(os.fspath(path), note)
    rows = read_rows(decode_text(read_bytes(Path(path)), source), source)
    matrix = bare_grid(rows, 0, source)
    check_size(source.name, len(matrix), len(matrix[0].cells), 1)
    for row in matrix:
        if (least := min(row.numbers(source))) < 0:
            raise source.error(
                row.line,
                f"a protograph counts edges, so {least} cannot be an entry; write 0 for none "
                "(for new shifts in a base matrix, use --like)",
            )
    return np.array([row.cells for row in matrix], np.int64)
