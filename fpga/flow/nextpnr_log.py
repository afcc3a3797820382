"""What nextpnr's log says of a run, whether or not the run has ended."""

import re
from typing import NamedTuple

from ldpcforge.design.support.progress import Status
from ldpcforge.fpga.flow.devices import Device

_ARCS = re.compile(r"Routing (\d+) arcs")
_ROW = re.compile(r"^Info: +(\d+) \| +(\d+) +\d+ \| +\d+ +\d+ \| +(\d+)\|", re.M)


class RouterRow(NamedTuple):
    """A line of the router's table.

    A step routes one connection. It is a rip-up if it takes wires from others, which then count
    as `left` again.
    """

    steps: int
    rip_ups: int
    left: int


def router_table(log: str) -> list[RouterRow]:
    """The table so far, after a row for the start. It is empty until routing begins."""
    arcs = _ARCS.search(log)
    if not arcs:
        return []
    rows = (RouterRow(*map(int, row)) for row in _ROW.findall(log, arcs.end()))
    return [RouterRow(0, 0, int(arcs[1])), *rows]


def static_steps(log: str) -> int:
    """How many steps the static placer has taken, with those that look for a first step length."""
    return log.count(" steplen=")


def placed_mhz(log: str) -> float | None:
    """The placer's estimate of the clock, which the log has before routing begins."""
    match = re.search(r"Max frequency for clock .*?: ([\d.]+) MHz", log)
    return float(match[1]) if match else None


def routing_status(log: str, device: Device) -> Status:
    table = router_table(log)
    if not table:
        return Status(f"Placing on {device.name}")
    total, left = table[0].left, table[-1].left
    detail = f"{left:,} of {total:,} connections left"
    return Status(f"Routing on {device.name}", max(total - left, 0), total, detail)
