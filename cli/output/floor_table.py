"""An error floor as text."""

from typing import TYPE_CHECKING

from ldpcforge.cli.output import bounds, console

if TYPE_CHECKING:
    from ldpcforge.sim.floor.results import ErrorFloor, FloorPoint

HEADERS = ("crossover", "Eb/N0", "FER", "95% interval", "method", "trust")
_MOST_TRAPS = 4


def row(point: "FloorPoint") -> list[str]:
    low, high = point.fer_low, point.fer_high
    return [
        f"{point.crossover:.4g}",
        "-" if point.ebn0 is None else f"{point.ebn0:.2f}",
        "unknown" if point.fer is None else f"{point.fer:.2e}",
        "-" if low is None or high is None else bounds.interval(low, high),
        point.method,
        point.trust,
    ]


def print_floor(floor: "ErrorFloor") -> None:
    console.print_table(HEADERS, map(row, floor.points))
    print()
    console.print_facts({f"at {point.crossover:.4g}": point.remark for point in floor.points})
    print()
    console.print_facts(_facts(floor))


def _facts(floor: "ErrorFloor") -> dict[str, str]:
    facts = {}
    if floor.checks:
        check = floor.checks[-1]
        facts["lowest check"] = (
            f"at {check.crossover:.4g}, {check.frame_errors:,} of {check.frames:,} frames failed: "
            f"{check.fer:.1e} against an estimate of {check.estimate:.1e}"
            + ("" if check.agrees else ", which DISAGREES")
        )
    proof = "no lighter pattern does" if floor.least_weight_proven else "lighter ones may exist"
    facts["fewest errors that fail"] = (
        f"{floor.least_weight}; {proof}" if floor.least_weight else "none found"
    )
    for weight, count in floor.failures.items():
        facts[f"failing patterns of weight {weight}"] = f"{count:,}"
    if floor.sets_counted:
        classes = (f"({a},{b}) {count:,}" for (a, b), count in floor.trapping_sets.items())
        size = max(floor.sets_counted)
        facts["leafless trapping sets"] = (
            f"{'; '.join(classes) or 'none'} "
            f"(complete up to a = {size} and b = {min(floor.sets_counted.values())})"
        )
    if floor.traps:
        shown = floor.traps[:_MOST_TRAPS]
        ends = [f"({trap.a},{trap.b}) {trap.share:.1%}" for trap in shown]
        if (rest := 1 - sum(trap.share for trap in shown)) >= 0.0005:
            ends.append(f"other sets {rest:.1%}")
        lowest = min(point.crossover for point in floor.points if point.crossover)
        facts[f"failures at {lowest:.4g} end in"] = "; ".join(ends)
    return facts
