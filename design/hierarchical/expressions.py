"""Reads one row of polynomials: sums of products of powers and bracketed sums."""

import re
from collections import Counter
from typing import NoReturn

from ldpcforge.design.support.errors import InputError

Term = tuple[int, ...]

_TOKEN = re.compile(
    r"(?P<name>[A-Za-z][0-9]*)"
    r"(?: ?(?:\^|\*\*) ?(?:(?P<power>[0-9]{1,18})(?![0-9])|\{(?P<braced>[0-9]{1,18})\}))?"
    r"|[0-9]+|\S"
)
_SEPARATORS = (",", ";", "&", "|")
_DEEPEST = 40


class RowReader:
    """Parses the rows of one polynomial matrix.

    Brackets are multiplied out, so a short row can hold very many terms. `most_terms` limits the
    terms of all rows together.
    """

    def __init__(self, names: list[str], sizes: tuple[int, ...], most_terms: int) -> None:
        self.reduced = False
        self._names, self._sizes = names, sizes
        self._one = (0,) * len(sizes)
        self._most_terms = self._terms_left = most_terms
        # Multiplying a long sum again and again costs time without adding a term.
        self._products_left = 2 * most_terms * len(sizes)

    def read(self, line: str, place: str) -> list[list[Term]]:
        """Return the exponents of each term of each entry. `place` names the line in messages."""
        self._place = place
        self._tokens = _TOKEN.finditer(line.removesuffix("\\\\").rstrip(" ;,"))
        self._advance()
        entries: list[list[Term]] = []
        while True:
            self._entry = len(entries) + 1
            terms = self._sum(0)
            if len(terms) > 1 and len(set(terms)) < len(terms):
                term, _ = Counter(terms).most_common(1)[0]
                powers = " ".join(f"{n}^{e}" for n, e in zip(self._names, term, strict=True))
                self._fail(f"the term {powers} appears twice")
            self._terms_left -= len(terms)
            entries.append(terms)
            if not self._text:
                return entries
            if self._text not in _SEPARATORS:
                self._unexpected("a + or a comma")
            self._advance()

    def _sum(self, depth: int) -> list[Term]:
        terms: list[Term] = []
        while True:
            terms += self._product(depth)
            self._check_size(len(terms))
            if self._text != "+":
                return terms
            self._advance()

    def _product(self, depth: int) -> list[Term]:
        terms = self._factor(depth)
        while self._text in ("*", "(") or self._text[:1].isalpha():
            if self._text == "*":
                self._advance()
            factor = self._factor(depth)
            self._products_left -= len(terms) * len(factor)
            self._check_size(len(terms) * len(factor))
            terms = [
                tuple((a + b) % size for a, b, size in zip(left, right, self._sizes, strict=True))
                for left in terms
                for right in factor
            ]
        return terms

    def _factor(self, depth: int) -> list[Term]:
        if self._text == "(":
            if depth == _DEEPEST:
                self._fail(f"brackets are nested more than {_DEEPEST} deep")
            self._advance()
            terms = self._sum(depth + 1)
            if self._text != ")":
                self._unexpected("a closing bracket")
        elif self._text in ("0", "1"):
            terms = [self._one] * int(self._text)
        elif self._token and self._token["name"] in self._names:
            level = self._names.index(self._token["name"])
            power = int(self._token["power"] or self._token["braced"] or 1)
            self.reduced |= power >= self._sizes[level]
            terms = [(*self._one[:level], power % self._sizes[level], *self._one[level + 1 :])]
        else:
            self._unexpected(f"0, 1, a bracket or a power of {' or '.join(self._names)}")
        self._advance()
        return terms

    def _advance(self) -> None:
        self._token = next(self._tokens, None)
        self._text: str = self._token[0] if self._token else ""

    def _check_size(self, terms: int) -> None:
        if terms > self._terms_left or self._products_left < 0:
            self._fail(f"at these sizes the code may hold at most {self._most_terms} terms")

    def _unexpected(self, wanted: str) -> NoReturn:
        if self._text == "^":
            self._fail("^ must stand between a variable and a whole number from 0 up")
        self._fail(f"expected {wanted}, not {repr(self._text[:20]) if self._text else 'the end'}")

    def _fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self._place}, entry {self._entry}: {cause}")
