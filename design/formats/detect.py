"""Reads a code from a file's content, by offering it to each format's reader in turn."""

from ldpcforge.design.code import QCCode
from ldpcforge.design.formats.codes.record import CodeFile, Reading
from ldpcforge.design.formats.codes.table import FORMATS
from ldpcforge.design.formats.text.source import Source
from ldpcforge.design.hierarchical.code import HierarchicalCode
from ldpcforge.design.limits import TooLargeError
from ldpcforge.design.matrices import Ones, code_from_ones
from ldpcforge.design.support.errors import InputError

_HEAD_BYTES = 1 << 16


def parse_code(
    content: bytes, source: Source, lift: int | None, transposed: bool | None
) -> QCCode | HierarchicalCode:
    file = CodeFile(content, source, lift, transposed)
    found = _first_reading(file, binary=True)
    if found is None:
        if len(content) > 16 * _HEAD_BYTES:
            _refuse_large_header(CodeFile(content[:_HEAD_BYTES], Source(source.name), lift, None))
        found = _first_reading(file, binary=False)
    assert found is not None, "the last format takes any text"
    if isinstance(found, Ones):
        return _from_plain(found, source, lift, transposed)
    refuse_transposing(source, transposed)
    return found


def refuse_transposing(source: Source, transposed: bool | None) -> None:
    if transposed:
        raise source.error(None, "only a plain matrix can be transposed; leave out --transposed")


def _first_reading(file: CodeFile, *, binary: bool) -> Reading | None:
    readings = (format.read(file) for format in FORMATS if format.is_binary == binary)
    return next((reading for reading in readings if reading is not None), None)


def _refuse_large_header(head: CodeFile) -> None:
    """Every reader checks the size first, so the head of a long file is enough to refuse it."""
    try:
        _first_reading(head, binary=False)
    except TooLargeError:
        raise
    except InputError:
        return


def _from_plain(ones: Ones, source: Source, lift: int | None, transposed: bool | None) -> QCCode:
    ones = ones.transposed() if transposed else ones
    if transposed is None and ones.m > ones.n:
        source.note(None, f"it has {ones.m} checks on {ones.n} bits; --transposed swaps them")
    code = code_from_ones(ones, lift, source.name)
    if lift is None and code.lift > 1:
        source.note(None, f"recognised circulants of size {code.lift}; --lift 1 keeps it plain")
    return code
