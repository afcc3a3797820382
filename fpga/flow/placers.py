"""nextpnr's placers, the order in which to try them, and the options that choose among them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ldpcforge.design.support.arguments import checked_seed, whole
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.wording import one_of
from ldpcforge.fpga.flow.devices import Device

AUTO = "auto"
PLACERS = ("static", "heap")
_LAST_SEED = 2**31 - 1
# A placer may be silent for this share of the time limit, if another attempt is waiting.
_SILENT_SHARE, _LEAST_PATIENCE = 1 / 3, 60.0

# For each family, the order for a design of at least so many LUTs. The last row that applies holds.
_ORDERS = {
    # `static` spreads a large design so that it routes. On a small one it only takes longer.
    "ecp5": ((0, ("heap", "static")), (2500, ("static", "heap"))),
    # Here `static` does not converge on some designs.
    "ice40": ((0, ("heap", "static")),),
}


@dataclass(frozen=True)
class PlacerRun:
    """One run's options. The placer is ended if it prints nothing for `patience` seconds."""

    seed: int
    placer: str
    patience: float = math.inf

    @property
    def arguments(self) -> tuple[str, ...]:
        return ("--seed", str(self.seed), "--placer", self.placer)


@dataclass(frozen=True)
class Placements:
    """The placements to try: `seeds` seeds from `seed` on, each with `placer`."""

    placer: str = AUTO
    seed: int = 1
    seeds: int = 1

    @classmethod
    def checked(cls, placer: str, seed: int, seeds: int) -> "Placements":
        if placer not in (AUTO, *PLACERS):
            raise InputError(f"--placer must be {one_of((AUTO, *PLACERS))}, not {placer!r}")
        seed = checked_seed(seed, most=_LAST_SEED)
        seeds = whole("--seeds", seeds)
        if seed + seeds - 1 > _LAST_SEED:
            raise InputError(f"the last seed must be at most {_LAST_SEED}: lower --seed or --seeds")
        return cls(placer, seed, seeds)

    def placers(self, device: Device, luts: int) -> tuple[str, ...]:
        """The placers for a design of this size, in the order in which to try them."""
        if self.placer != AUTO:
            return (self.placer,)
        return [order for least, order in _ORDERS[device.family.name] if luts >= least][-1]

    def in_order(self, device: Device, luts: int, time_limit: float) -> Iterator[PlacerRun]:
        """Each seed with each of its placers."""
        placers, seeds = self.placers(device, luts), range(self.seed, self.seed + self.seeds)
        patience = max(time_limit * _SILENT_SHARE, _LEAST_PATIENCE)
        for seed in seeds:
            for placer in placers:
                last = (seed, placer) == (seeds[-1], placers[-1])
                yield PlacerRun(seed, placer, math.inf if last else patience)
