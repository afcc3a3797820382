"""Searches downwards for the smallest lift at which a shape reaches a girth.

A lift may succeed where a larger one failed, above all in the ring form, so several lifts below the
best are tried in turn. The nearest get the most work, and all get more until one succeeds.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from ldpcforge.design.search.methods.ring.strategy import Ring
from ldpcforge.design.search.methods.strategies import Goal, Strategy
from ldpcforge.design.search.rounds import HOPELESS, CodeSearch, Design
from ldpcforge.design.search.shapes import Shape
from ldpcforge.design.support.errors import GoalNotMetError, OutOfTimeError
from ldpcforge.design.support.progress import Progress, ignore

_RING_LIFTS = 16
_RING_REACH = 400
# Rounds by which a method lags behind the one that found the best code.
_OUTSIDER_LAG = 3


def smallest_code(
    shape: Shape,
    *,
    girth: int = 10,
    method: str = "auto",
    climb_only: bool = False,
    seed: int = 0,
    time_limit: float = 60,
    threads: int | None = None,
    progress: Progress = ignore,
    improved: Callable[[Design], None] = ignore,
) -> Design:
    """The design of the smallest lift found in `time_limit` seconds, or at a proven lower bound.

    The options are `design_code`'s. `improved` gets each better design as it is found, so that a
    caller can keep the best after a KeyboardInterrupt.
    """
    search = CodeSearch(Goal(shape, girth, climb_only), method, seed, time_limit, threads, progress)
    search.run.task = f"Searching for a first code of girth {girth}"
    best = None
    with suppress(OutOfTimeError):
        search.require_possible()
        rounds: Counter[tuple[Strategy, int]] = Counter()
        better = search.upwards(1)
        while better:
            best = better
            improved(best)
            search.run.task = f"Best lift {best.code.lift} ({best.method}), searching below"
            search.run.detail = ""
            search.run.check_in()
            better = _below(search, best, rounds)
    if best is None:
        larger = search.lift_reached * 5 // 4 + 1
        raise GoalNotMetError(
            f"found no code of girth {girth} in {time_limit:g} s, at lifts up to "
            f"{search.lift_reached}. Try --lift {larger} or more, or a longer --time-limit",
            {"wanted_girth": girth, "suggested_lift": larger},
        )
    return best


def _below(
    search: CodeSearch, best: Design, rounds: Counter[tuple[Strategy, int]]
) -> Design | None:
    """Search until a code with a smaller lift than `best` is found. None if no lift is left."""
    candidates = [
        (lift, handicap + (0 if strategy.method == best.method else _OUTSIDER_LAG), strategy)
        for strategy in search.plan.finishers
        for lift, handicap in _lifts_to_try(search, strategy, best.code.lift)
    ]
    candidates.sort(key=lambda candidate: candidate[0])
    level = 0
    while candidates:
        for lift, handicap, strategy in candidates:
            # Every lift gets its first round at once, which makes the early descent a fast one.
            if rounds[strategy, lift] <= max(level - handicap, 0):
                if design := search.play(strategy, lift, rounds[strategy, lift]):
                    return design
                rounds[strategy, lift] += 1
        level += 1
    return None


def _lifts_to_try(search: CodeSearch, strategy: Strategy, best: int) -> list[tuple[int, int]]:
    """The lifts below `best` to try, each with the number of rounds that it runs behind."""
    least = search.bound.lift
    if isinstance(strategy, Ring):
        below = range(best - 1, max(least, best - _RING_REACH) - 1, -1)
        lifts = list(islice(filter(strategy.suits, below), _RING_LIFTS))
        if lifts or not strategy.any_multipliers:
            return [(lift, rank.bit_length()) for rank, lift in enumerate(lifts)]
    steps = [max(1, best // 200) << doubling for doubling in range(5)]
    lifts = [best - step for step in steps if best - step >= least]
    if len(search.plan.finishers) > 1:
        lifts = [lift for lift in lifts if strategy.hardness(lift) < HOPELESS]
    return [(lift, 2 * rank) for rank, lift in enumerate(lifts)]
