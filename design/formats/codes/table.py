"""The table of code-file formats."""

from ldpcforge.design.formats.codes import (
    alist,
    bare,
    coordinates,
    matrix_market,
    npz,
    nr_table,
    poly,
    qc,
)

# A file goes to the first reader that takes it, so a format with a signature comes before one that
# is recognised by its layout. The bare matrix takes whatever is left, and stays last.
FORMATS = (
    npz.FORMAT,
    matrix_market.FORMAT,
    poly.FORMAT,
    nr_table.FORMAT,
    coordinates.FORMAT,
    qc.FORMAT,
    alist.FORMAT,
    bare.FORMAT,
)
