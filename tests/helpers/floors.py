"""Error floors that are known exactly, from trying every pattern on the reference."""

from functools import cache

import numpy as np

from helpers.codes import random_code, random_kicks, random_thresholds
from ldpcforge.design import DecoderRule
from ldpcforge.sim import decode

# Little work, and a limit that no busy machine reaches, so that the seed alone decides.
QUICK = {"work": 1, "time_limit": 600}


@cache
def tiny_rule(seed):
    """A rule of 12 bits, with any layers, thresholds and kicks."""
    rng = np.random.default_rng(seed)
    lift = (1, 2, 3, 4, 6)[seed % 5]
    shape = {"rows": max(9 // lift, 2), "columns": 12 // lift, "lift": lift}
    code = random_code(rng, **shape, density=0.4 if lift < 3 else 0.9, most_shifts=1 + seed % 2)
    thresholds = random_thresholds(rng, code, 4) if seed % 3 == 0 else "majority"
    layers = ("rows", "flooding")[seed // 2 % 2]
    options = {"thresholds": thresholds, "kicks": random_kicks(rng, code, 4), "iterations": 4}
    return DecoderRule.for_code(code, layers=layers, **options)


@cache
def failures_by_weight(rule):
    n = rule.code.n
    patterns = (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(np.uint8)
    failing = patterns[decode(rule, patterns).bits.any(axis=1)]
    return np.bincount(failing.sum(axis=1, dtype=int), minlength=n + 1).tolist()
