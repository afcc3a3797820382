"""The polynomial text form of a quasi-cyclic or hierarchical code.

    H(x, y, z) sizes 8, 3, 2
    x^2 + (x + x^7) y^2 + (x^7 y + (1 + x^6) y^2) z, (x^2 + x^5 y + y^2) z

The header names the variables from the lowest level up, and gives each level's circulant size.
Every further line is a row of the matrix. `#` starts a comment.
"""

import re
from math import prod

import numpy as np

from ldpcforge.design.code import QCCode
from ldpcforge.design.hierarchical.code import HierarchicalCode, LabelledTree, as_hierarchical
from ldpcforge.design.hierarchical.expressions import RowReader
from ldpcforge.design.limits import MOST_BITS
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.progress import Note, ignore

MOST_LEVELS = 16
MOST_CIRCULANTS = 1 << 20

_NAME = r"[A-Za-z][0-9]{0,2}"
_VARIABLES = re.compile(rf"H'{{0,2}} *\( *({_NAME}(?: *, *{_NAME})*) *\)")
_SIZES = re.compile(r" *[,:]? *sizes? *[:=]? *([0-9]{1,18}(?:[ ,]+[0-9]{1,18})*)")
_TITLE_LINES = 5


def looks_like_polynomial(text: str) -> bool:
    """Whether the text opens with a header such as `H(x, y)`, after comments or a title."""
    return _header_index(_content(text[:100_000])) is not None


def parse_polynomial(text: str, source: str = "text", *, note: Note = ignore) -> HierarchicalCode:
    """Read the text form. `source` names the file in messages."""
    lines = _content(text)
    index = _header_index(lines)
    if index is None:
        raise InputError(f"{source}: the first line must be a header such as H(x, y) sizes 100, 4")
    for number, _ in lines[:index]:
        note(f"{source}, line {number}: ignored the text before the header")
    names, sizes = _read_header(lines[index][1], f"{source}, line {lines[index][0]}")
    rows = lines[index + 1 :]
    if not rows:
        raise InputError(f"{source}: no row of polynomials follows the header")

    reader = RowReader(names, sizes, most_terms=MOST_CIRCULANTS // prod(sizes[1:]))
    terms: list[tuple[int, ...]] = []
    columns = 0
    for row, (number, line) in enumerate(rows):
        place = f"{source}, line {number}"
        entries = reader.read(line, place)
        columns = columns or len(entries)
        if len(entries) != columns:
            raise InputError(f"{place}: {len(entries)} entries, but the first row has {columns}")
        if max(columns, len(rows)) * prod(sizes) > MOST_BITS:
            raise InputError(f"{place}: the code has over {MOST_BITS} bits or checks, the limit")
        terms += [(row, column, *term) for column, entry in enumerate(entries) for term in entry]
    if reader.reduced:
        note(f"{source}: exponents at or above their level's size were taken modulo it")
    return HierarchicalCode(len(rows), columns, sizes, np.array(terms))


def format_polynomial(code: HierarchicalCode | QCCode) -> str:
    """Write the text form, with common factors in brackets. `parse_polynomial` reads it back."""
    code = as_hierarchical(code)
    names = variable_names(code.levels)
    lines = [f"H({', '.join(names)}) sizes {', '.join(map(str, code.sizes))}"]
    lines += [", ".join(_format(tree, names) or "0" for tree in row) for row in code.trees()]
    return "\n".join(lines) + "\n"


def variable_names(levels: int) -> list[str]:
    return list("xyz"[:levels]) if levels <= 3 else [f"x{k + 1}" for k in range(levels)]


def _content(text: str) -> list[tuple[int, str]]:
    lines = (" ".join(line.partition("#")[0].split()) for line in text.splitlines())
    return [(number, line) for number, line in enumerate(lines, 1) if line]


def _header_index(lines: list[tuple[int, str]]) -> int | None:
    for index, (_, line) in enumerate(lines[:_TITLE_LINES]):
        if _VARIABLES.match(line):
            return index
        if not line[0].isalpha():  # Numbers have begun: this is no title.
            break
    return None


def _read_header(line: str, place: str) -> tuple[list[str], tuple[int, ...]]:
    variables = _VARIABLES.match(line)
    assert variables
    names = re.findall(_NAME, variables[1])
    if len(names) > MOST_LEVELS or len(set(names)) < len(names):
        raise InputError(f"{place}: name up to {MOST_LEVELS} variables, each once")
    found = _SIZES.fullmatch(line, variables.end())
    sizes = tuple(map(int, re.findall("[0-9]+", found[1]))) if found else ()
    if len(sizes) != len(names) or 0 in sizes:
        example = ", ".join(["100"] + ["4"] * (len(names) - 1))
        raise InputError(
            f"{place}: the header needs a size of at least 1 for each variable, and nothing "
            f"else, as in H({', '.join(names)}) sizes {example}"
        )
    if prod(sizes) > MOST_BITS:
        raise InputError(f"{place}: these sizes give over {MOST_BITS} bits, the limit")
    return names, sizes


def _format(tree: LabelledTree, names: list[str]) -> str:
    summands = []
    for exponent, below in tree.items():
        power = {0: "", 1: names[-1]}.get(exponent, f"{names[-1]}^{exponent}")
        factor = _format(below, names[:-1])
        if power and factor == "1":
            factor = ""
        elif power and "+" in factor:
            factor = f"({factor})"
        summands.append(f"{factor} {power}".strip() or "1")
    return " + ".join(summands)
