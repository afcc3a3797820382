"""The rule of a Gallager-B decoder, shared by the software and the hardware."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.rules.gallager_b.thresholds import (
    Thresholds,
    complete_thresholds,
    parse_thresholds,
    read_thresholds,
    spell_thresholds,
    voting_degrees,
)
from ldpcforge.design.rules.layers import Layers, checked_layers, named_layers
from ldpcforge.design.rules.rule import checked_iterations, rule_digest
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.storage import PathLike


@dataclass(frozen=True)
class DecoderRule:
    """A layered Gallager-B decoder for `code`, bit for bit. Make one with `for_code`.

    `layers` lists the block rows of each layer. `thresholds` has, for each variable degree,
    one value for each iteration.
    """

    algorithm: ClassVar[str] = "gallager-b"

    code: QCCode
    layers: Layers
    thresholds: Thresholds
    max_iterations: int

    def __post_init__(self) -> None:
        self.code.require_unpunctured()
        object.__setattr__(self, "max_iterations", checked_iterations(self.max_iterations))
        object.__setattr__(self, "layers", checked_layers(self.code, self.layers))
        table = complete_thresholds(self.thresholds, voting_degrees(self.code), self.max_iterations)
        object.__setattr__(self, "thresholds", table)

    @classmethod
    def for_code(
        cls,
        code: QCCode,
        *,
        layers: str | Sequence[Sequence[int]] = "rows",
        thresholds: PathLike | Mapping[int, Sequence[int]] = "auto",
        iterations: int = 20,
    ) -> "DecoderRule":
        """Make a rule. `layers` and `thresholds` are spelt as on the command line, or tables."""
        code.require_unpunctured()
        iterations = checked_iterations(iterations)
        groups = checked_layers(
            code, named_layers(code, layers) if isinstance(layers, str) else layers
        )
        if isinstance(thresholds, Mapping):
            table = complete_thresholds(thresholds, voting_degrees(code), iterations)
        elif thresholds == "auto":
            from ldpcforge.design.rules.gallager_b.auto import auto_thresholds

            table = auto_thresholds(code, groups, iterations)
        elif isinstance(thresholds, str) and not names_a_file(thresholds):
            table = parse_thresholds(thresholds, voting_degrees(code), iterations)
        else:
            table = read_thresholds(thresholds, voting_degrees(code), iterations)
        return cls(code, groups, table, iterations)

    @classmethod
    def from_json(cls, code: QCCode, fields: Mapping[str, Any]) -> "DecoderRule":
        """Rebuild a rule from the keys of `to_json`. Other keys are ignored."""
        for key, kind in {"max_iterations": int, "layers": list, "thresholds": dict}.items():
            if type(fields.get(key)) is not kind:
                raise InputError(f"{key!r} is missing or wrong")
        return cls(code, fields["layers"], fields["thresholds"], fields["max_iterations"])

    def threshold_array(self) -> Integers:
        """The table as `array[iteration - 1, degree]`; a degree that no variable has holds 1."""
        array = np.ones((self.max_iterations, max(self.thresholds, default=0) + 1), np.int64)
        for degree, values in self.thresholds.items():
            array[:, degree] = values
        return array

    def to_json(self) -> dict[str, Any]:
        """The rule without its code, in the manifest's keys."""
        return {
            "max_iterations": self.max_iterations,
            "layers": [list(layer) for layer in self.layers],
            "thresholds": {str(degree): list(values) for degree, values in self.thresholds.items()},
        }

    def describe(self) -> dict[str, str]:
        """The thresholds of each degree, as labels and text for a report."""
        return {
            f"thresholds, degree {degree}": f"{spell_thresholds(values)} (value:iterations)"
            for degree, values in self.thresholds.items()
        }

    @cached_property
    def digest(self) -> str:
        """A hash of the code and the rule."""
        return rule_digest(self)

    def __hash__(self) -> int:
        return hash(self.digest)


def names_a_file(text: str) -> bool:
    # Unlike Path.is_file, this does not raise on a list too long to be a file name.
    return text.lower().endswith(".json") or os.path.isfile(text)  # noqa: PTH113
