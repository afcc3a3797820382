"""What a format of code file provides, and what its reader is given."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ldpcforge.design.code import QCCode
from ldpcforge.design.formats.text.rows import Row, read_rows
from ldpcforge.design.formats.text.source import Source, decode_text
from ldpcforge.design.hierarchical.code import HierarchicalCode
from ldpcforge.design.matrices import Ones

# A reader returns a plain parity-check matrix as `Ones`, and its caller looks for the lift.
Reading = QCCode | HierarchicalCode | Ones


@dataclass(frozen=True)
class CodeFile:
    """A file's content, with the user's options. Its text and rows are worked out only once."""

    content: bytes
    source: Source
    lift: int | None
    transposed: bool | None

    @cached_property
    def text(self) -> str:
        """The decoded content. A file that is not text raises `InputError`."""
        return decode_text(self.content, self.source)

    @cached_property
    def rows(self) -> list[Row]:
        """The lines as rows of cells, titles and remarks included."""
        return read_rows(self.text, self.source)

    @cached_property
    def numeric_rows(self) -> list[Row]:
        """The rows that hold no word."""
        return [row for row in self.rows if row.word is None]


@dataclass(frozen=True)
class CodeWriter:
    """How a format is written, and what it loses. `save_code` notes each loss.

    `write` gets a `QCCode`, or a `HierarchicalCode` too if the format `holds_levels`. A plain
    format stores the parity-check matrix and not its lift. `most_blocks` limits the base matrix
    of a format that spells out every zero block. `caveat` may return one more remark on a code.
    """

    write: Callable[[Any], str | bytes]
    is_plain: bool = False
    holds_puncturing: bool = False
    holds_levels: bool = False
    most_blocks: int | None = None
    caveat: Callable[[QCCode], str | None] = lambda _: None


@dataclass(frozen=True)
class CodeFormat:
    """A format of code file. If it has a `writer`, its `name` is the extension that selects it.

    `read` returns None for a file of another format, and raises `InputError` for a faulty file of
    its own. It checks the size that a header claims before it allocates anything.
    """

    name: str
    read: Callable[[CodeFile], Reading | None]
    writer: CodeWriter | None = None
    is_binary: bool = False
