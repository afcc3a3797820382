"""The table of code families, and the ways to find a built-in code in it."""

import difflib
import math
import re
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from functools import cache

from ldpcforge.design.catalogue import ccsds, nr, papers, wifi
from ldpcforge.design.catalogue.entry import BuiltInCode, CatalogueEntry
from ldpcforge.design.support.errors import InputError

_FAMILIES: tuple[Callable[[], Iterable[CatalogueEntry]], ...] = (
    papers.entries,
    wifi.entries,
    ccsds.entries,
    nr.entries,
)
_MOST_SUGGESTIONS = 3
_LONGEST_MISTYPED_NAME = 60
_NUMBER = re.compile("[0-9]+")


@cache
def _entries() -> dict[str, CatalogueEntry]:
    return {entry.facts.name: entry for family in _FAMILIES for entry in family()}


def find_entry(name: str) -> CatalogueEntry | None:
    return _entries().get(name)


def list_codes(pattern: str | None = None) -> list[BuiltInCode]:
    """List the built-in codes with their sizes and sources, without building any of them.

    `pattern` is a part of a name, or a glob for the whole name such as `wifi-*-r12`, in upper or
    lower case. If no name matches, the sources are searched, so `5G` works too. The 5G codes with
    fewer rows are listed only by a pattern that no other name matches, such as `nr-bg1-z64-m*`.
    """
    if not isinstance(pattern, str | None):
        raise InputError(f"the pattern must be text, such as 'wifi-*', not {pattern!r}")
    glob = (pattern or "").lower()
    if not set(glob) & set("*?["):
        glob = f"*{glob}*"
    codes = [entry.facts for entry in _entries().values() if not entry.is_variant]
    variants = (entry.facts for entry in _entries().values() if entry.is_variant)
    return (
        [code for code in codes if fnmatchcase(code.name, glob)]
        or [code for code in variants if fnmatchcase(code.name, glob)]
        or [code for code in codes if fnmatchcase(code.source.lower(), glob)]
    )


def nearest_names(typed: str) -> list[str]:
    """The few built-in names that `typed` may have meant, the likeliest first."""
    if not 0 < len(typed) <= _LONGEST_MISTYPED_NAME:
        return []
    letters = _letters_and_digits(typed)
    for name in _entries():
        if _letters_and_digits(name) == letters:
            return [name]
    spelt = re.sub(r"[\s_]+", "-", typed.strip().lower())
    return (_with_other_numbers(spelt) or _spelt_alike(spelt) or _with_word(spelt))[
        :_MOST_SUGGESTIONS
    ]


def _letters_and_digits(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _with_other_numbers(typed: str) -> list[str]:
    """The names that differ from `typed` in the fewest numbers and nothing else, closest first."""
    words, numbers = _NUMBER.split(typed), _NUMBER.findall(typed)
    distances = {}
    for name in _entries():
        if _NUMBER.split(name) == words:
            pairs = zip(numbers, _NUMBER.findall(name), strict=True)
            gaps = [abs(math.log((int(ours) + 1) / (int(theirs) + 1))) for ours, theirs in pairs]
            distances[name] = (sum(map(bool, gaps)), sum(gaps))
    fewest, _ = min(distances.values(), default=(0, 0))
    names = [name for name, (changed, _) in distances.items() if changed == fewest]
    return sorted(names, key=distances.__getitem__)


def _spelt_alike(typed: str) -> list[str]:
    """The names that begin with `typed`, or else those that have most letters in common with it."""
    # Variants would crowd out the codes themselves, unless `typed` ends as a variant's name does.
    ending = typed.rpartition("-")[2]
    names = [
        name
        for name, entry in _entries().items()
        if not entry.is_variant or name.endswith(f"-{ending}")
    ]
    return [name for name in names if name.startswith(typed)] or difflib.get_close_matches(
        typed, names, _MOST_SUGGESTIONS, cutoff=0.7
    )


def _with_word(typed: str) -> list[str]:
    """The names that have a word such as `wifi` or `c2`, if `typed` is that word or nearly."""
    words = {name: name.split("-") for name, entry in _entries().items() if not entry.is_variant}
    known = sorted({word for each in words.values() for word in each})
    closest = difflib.get_close_matches(typed, known, 1, cutoff=0.75)
    return [name for name, each in words.items() if set(closest) & set(each)]
