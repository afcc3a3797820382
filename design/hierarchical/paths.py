"""The cycle condition of hierarchical codes, at every level (the paper's section VI)."""

from collections.abc import Iterator, Sequence

import numpy as np

from ldpcforge.design.code import QCCode
from ldpcforge.design.hierarchical.code import HierarchicalCode, as_hierarchical
from ldpcforge.design.hierarchical.engine.conditions import signs
from ldpcforge.design.hierarchical.engine.walks import closed_walks
from ldpcforge.design.hierarchical.family import Edges
from ldpcforge.design.support.errors import InputError

# Terms of a code, each as (row, column, exponent of x, exponent of y, ...). The first two share a
# column, the second and third a row, and so on round to the first.
Path = Sequence[Sequence[int]]


def path_sums(code: HierarchicalCode | QCCode, path: Path) -> tuple[int, ...]:
    """The path's alternating sum at each level from the lowest up, modulo that level's size."""
    code = as_hierarchical(code)
    steps = [tuple(step) for step in path]
    if len(steps) < 4 or len(steps) % 2:
        raise InputError(f"a path has an even number of steps, 4 or more, not {len(steps)}")
    terms = set(map(tuple, code.terms.tolist()))
    for step in steps:
        if step not in terms:
            raise InputError(f"{step} is not a term of {code.name}")
    for index, (step, following) in enumerate(zip(steps, steps[1:] + steps[:1], strict=True)):
        shared, line = (0, "row") if index % 2 else (1, "column")
        if step == following or step[shared] != following[shared]:
            raise InputError(f"after step {index}, {step}, must come another term of that {line}")
    sums = np.resize([-1, 1], len(steps)) @ np.array(steps)[:, 2:]
    return tuple((sums % code.sizes).tolist())


def is_cycle(code: HierarchicalCode | QCCode, path: Path) -> bool:
    """Whether the path closes in the Tanner graph: its sum is zero at every level."""
    return not any(path_sums(code, path))


def cycle_paths(code: HierarchicalCode | QCCode, length: int) -> Iterator[Path]:
    """Yield each path of this length that is a cycle, once for all its starts and directions."""
    if length < 4 or length % 2:
        raise InputError(f"a path has an even number of steps, 4 or more, not {length}")
    code = as_hierarchical(code)
    for batch in closed_walks(Edges(code.terms[:, 0], code.terms[:, 1]), length):
        steps = code.terms[batch]
        closed = ~(signs(batch) @ steps[:, :, 2:] % code.sizes).any(axis=1)
        for path in steps[closed].tolist():
            yield tuple(map(tuple, path))
