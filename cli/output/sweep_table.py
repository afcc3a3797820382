"""A sweep as a text table, followed by the problem of each point that has no figures."""

import io

from rich.console import Console

from ldpcforge.cli.output import bounds, console
from ldpcforge.fpga.sweep.points import DesignPoint, Exploration


def sweep_table(result: Exploration) -> str:
    routed = any(point.cost.mbps for point in result.points)
    speed = ("MHz", "Mb/s") if routed else ("bits/clock",)
    headers = ("code", "decoder", "LUTs", "FFs", "BRAMs", "clocks/frame", *speed)
    headers += ("FER", "95% interval", "Pareto")
    text = io.StringIO()
    rows = [_row(point, routed) for point in result.points]
    Console(file=text, width=1000, color_system=None).print(console.table(headers, rows))
    cost = result.points[0].cost
    lines = [line.rstrip() for line in text.getvalue().splitlines()]
    lines += ["", f"On {cost.device}, at crossover {cost.crossover:g}."]
    if all(point.cost.luts_estimated for point in result.points):
        lines[-1] += " LUTs are estimated from synthesis."
    lines += [f"{p.code}, {p.label}: {p.cost.problem}" for p in result.points if p.cost.problem]
    return "\n".join(lines) + "\n"


def _row(point: DesignPoint, routed: bool) -> list[str]:
    cost = point.cost
    counts = [_number(count, "") for count in (cost.luts, cost.ffs, cost.brams)]
    clocks = _number(cost.mean_cycles, ".1f")
    clock = [_number(cost.fmax_mhz, ".1f")] if routed else []
    speed = _number(point.throughput, ".1f" if routed else ".2f")
    if cost.problem:
        front = cost.outcome.replace("_", " ")
    else:
        front = "yes" if point.pareto else "for its code" if point.pareto_for_code else "no"
    return [point.code, point.label, *counts, clocks, *clock, speed, *_error_rate(point), front]


def _number(value: float | None, style: str) -> str:
    return "-" if value is None else f"{value:,{style}}"


def _error_rate(point: DesignPoint) -> tuple[str, str]:
    """The rate may rest on a single error, so it comes with its interval."""
    if point.fer is None or point.fer_low is None or point.fer_high is None:
        return "-", "-"
    rate = f"{point.fer:.2e}" if point.fer else f"<{bounds.upper_bound(point.fer_high)}"
    return rate, bounds.interval(point.fer_low, point.fer_high)
