"""A sweep as a text table, followed by each point's problem or its seeds."""

import io

from rich.console import Console

from ldpcforge.cli.output import bounds, console
from ldpcforge.cli.output.facts import attempt_facts, describe_seeds
from ldpcforge.fpga.measure import Cost
from ldpcforge.fpga.sweep.points import DesignPoint, Exploration


def sweep_table(result: Exploration) -> str:
    routed = any(point.cost.mbps for point in result.points)
    speed = ("MHz", "Mb/s") if routed else ("bits/clock",)
    placed: tuple[str, ...] = (
        ("placer", "spread") if any(p.cost.seeds > 1 for p in result.points) else ("placer",)
    )
    placed = placed if any(point.cost.placer for point in result.points) else ()
    headers = ("code", "decoder", "LUTs", "FFs", "BRAMs", "clocks/frame", *speed, *placed)
    headers += ("FER", "95% interval", "Pareto")
    text = io.StringIO()
    rows = [_row(point, routed, placed) for point in result.points]
    Console(file=text, width=1000, color_system=None).print(console.table(headers, rows))
    cost = result.points[0].cost
    lines = [line.rstrip() for line in text.getvalue().splitlines()]
    lines += ["", f"On {cost.device}, at crossover {cost.crossover:g}."]
    if all(point.cost.luts_estimated for point in result.points):
        lines[-1] += " LUTs are estimated from synthesis."
    if "spread" in placed:
        lines[-1] += f" MHz is the best of {cost.seeds} seeds, and the spread is down to the worst."
    lines += [f"{p.code}, {p.label}: {text}" for p in result.points for text in _remarks(p.cost)]
    return "\n".join(lines) + "\n"


def _remarks(cost: Cost) -> list[str]:
    """A point's problem, or else its seeds' clocks and the attempts that failed."""
    if cost.problem:
        return [cost.problem]
    remarks = []
    if cost.seeds > 1 and cost.attempts:
        clocks = (f"seed {seed} {_number(mhz, '.1f')}" for seed, mhz in cost.seed_mhz.items())
        remarks.append(f"{describe_seeds(cost)}: {', '.join(clocks)}")
    failed = attempt_facts(each for each in cost.attempts if each.problem)
    return remarks + [f"{label}: {problem}" for label, problem in failed.items()]


def _row(point: DesignPoint, routed: bool, placed: tuple[str, ...]) -> list[str]:
    cost = point.cost
    counts = [_number(count, "") for count in (cost.luts, cost.ffs, cost.brams)]
    clocks = _number(cost.mean_cycles, ".1f")
    clock = [_number(cost.fmax_mhz, ".1f")] if routed else []
    speed = _number(point.throughput, ".1f" if routed else ".2f")
    if cost.problem:
        front = cost.outcome.replace("_", " ")
    else:
        front = "yes" if point.pareto else "for its code" if point.pareto_for_code else "no"
    placement = {"placer": cost.placer or "-", "spread": _number(cost.spread_mhz, ".1f")}
    figures = [*counts, clocks, *clock, speed, *(placement[column] for column in placed)]
    return [point.code, point.label, *figures, *_error_rate(point), front]


def _number(value: float | None, style: str) -> str:
    return "-" if value is None else f"{value:,{style}}"


def _error_rate(point: DesignPoint) -> tuple[str, str]:
    """The rate may rest on a single error, so it comes with its interval."""
    if point.fer is None or point.fer_low is None or point.fer_high is None:
        return "-", "-"
    rate = f"{point.fer:.2e}" if point.fer else f"<{bounds.upper_bound(point.fer_high)}"
    return rate, bounds.interval(point.fer_low, point.fer_high)
