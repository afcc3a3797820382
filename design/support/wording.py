"""Small phrases that messages and datasheets share."""

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    """A number with its noun, such as `1 lane` or `4 lanes`."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def one_of(choices: Iterable[str]) -> str:
    """The choices as a phrase, such as `rows, packed or flooding`."""
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last
