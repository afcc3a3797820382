"""Codes and files for tests."""

from pathlib import Path

import numpy as np
import pytest

from ldpcforge.design import DecoderRule, QCCode
from ldpcforge.sim.channels.patterns import from_lists

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
# Other people's code files, which are not ours to distribute.
PUBLIC = ROOT.parent / "shared" / "codes" / "public"
needs_public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public code files are absent")


def random_code(rng, *, rows, columns, lift, density=0.7, most_shifts=1):
    """Irregular, and with empty rows and columns when the density is low."""
    circulants = [
        (row, column, shift)
        for row in range(rows)
        for column in range(columns)
        if (row, column) == (0, 0) or rng.random() < density
        for shift in rng.choice(lift, rng.integers(1, min(most_shifts, lift) + 1), replace=False)
    ]
    return QCCode(rows, columns, lift, np.array(circulants))


def random_thresholds(rng, code, iterations):
    degrees = sorted(set(code.column_degrees.tolist()) - {0})
    return {d: rng.integers(1, d + 1, iterations).tolist() for d in degrees}


def random_kicks(rng, code, iterations):
    """A count of edges for each iteration, of which about half are 0."""
    counts = rng.integers(0, code.column_degrees.max() + 1, iterations)
    return (counts * rng.integers(0, 2, iterations)).tolist()


def random_rule(rng, code, iterations, seed):
    """Seeds in turn take each choice of layers, and four in five have kicks."""
    return DecoderRule.for_code(
        code,
        layers=("rows", "packed", "flooding")[seed % 3],
        thresholds=random_thresholds(rng, code, iterations),
        iterations=iterations,
        kicks=random_kicks(rng, code, iterations) if seed % 5 else None,
    )


def from_frames(frames):
    return from_lists([np.flatnonzero(frame) for frame in frames])
