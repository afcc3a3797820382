"""Plans a small island without scouts, for comparing many rules."""

from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.sim.decoding import Halt
from ldpcforge.sim.floor.estimate.descent import descend
from ldpcforge.sim.floor.estimate.families import families_of
from ldpcforge.sim.floor.estimate.island import Voyage
from ldpcforge.sim.floor.patterns.subsets import failing_subsets
from ldpcforge.sim.floor.patterns.trapping_sets import SetClass

_SUBSETS, _SEEDS, _SPLITTING = 0.15, 0.2, 0.5  # Parts of the work. The descent has the rest.
_LEVELS = 12


def quick_voyage(
    rule: DecoderRule,
    classes: list[SetClass],
    crossover: float,
    seed: object,
    work: float,
    halt: Halt | None = None,
) -> Voyage:
    """The planning and one island take about `work` nominal seconds together."""
    failing = failing_subsets(rule, classes, seed, _SUBSETS * work, halt)
    return {
        "descent": descend(rule, seed, _SEEDS * work, halt),
        "families": families_of(failing, classes),
        "crossover": crossover,
        "levels": _LEVELS,
        "seed_seconds": _SEEDS * work,
        "split_seconds": _SPLITTING * work,
        "samples": 0,
    }
