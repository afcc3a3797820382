"""The decoder architectures, as far as the model and the bench must know them.

`sim` may not import `hdl`, so these few facts stand here. `hdl/architectures.py` has the cores.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.wording import counted, one_of

if TYPE_CHECKING:  # The command line reads this table for --help, which must not wait for numpy.
    from ldpcforge.design.code import QCCode


@dataclass(frozen=True)
class Architecture:
    """`core_width` and `edges_a_clock` take the code and the lanes.

    They give the values in a beat of the core itself, and the edges that it works on at once.
    An architecture without `has_lanes` goes by its name alone while its lanes are the lift.
    With fewer it is *folded*: it has another core, which works on many frames at once.
    """

    name: str
    default_layers: str
    has_lanes: bool
    core_width: Callable[["QCCode", int], int]
    edges_a_clock: Callable[["QCCode", int], int]

    def is_folded(self, lanes: int | None, lift: int) -> bool:
        return not self.has_lanes and lanes not in (None, lift)

    def describe(self, lanes: int, cores: int, folded: bool = False) -> str:
        """Such as `serial, 100 lanes, 2 cores`."""
        size = [counted(lanes, "lane")] if self.has_lanes or folded else []
        return ", ".join([self.name, *size, counted(cores, "core")])


ARCHITECTURES = {
    architecture.name: architecture
    for architecture in (
        Architecture(
            "serial",
            default_layers="rows",
            has_lanes=True,
            core_width=lambda code, lanes: lanes,
            edges_a_clock=lambda code, lanes: lanes,
        ),
        Architecture(
            "parallel",
            default_layers="packed",  # The fewer its layers, the shorter its longest path.
            has_lanes=False,
            core_width=lambda code, lanes: code.block_columns * lanes,
            edges_a_clock=lambda code, lanes: len(code.circulants) * lanes,
        ),
    )
}
DEFAULT_ARCHITECTURE = "serial"


def find_architecture(name: str) -> Architecture:
    if not isinstance(name, str) or name not in ARCHITECTURES:
        raise InputError(f"--arch must be {one_of(ARCHITECTURES)}, not {name!r}")
    return ARCHITECTURES[name]
