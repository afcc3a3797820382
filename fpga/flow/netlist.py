"""A synthesised netlist in Yosys's JSON form, and how it is made ready to place without pins."""

import gzip
import itertools
import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ldpcforge.design.support.storage import write_whole
from ldpcforge.fpga.flow.devices import DeviceFamily

CLOCK = "clk"
Cell = dict[str, Any]

# Type, parameters, clock pin and data pin of a plain flip-flop. A blank marks "1" as text.
_FLIP_FLOP = {
    "ecp5": ("TRELLIS_FF", {"CEMUX": "1 ", "GSR": "DISABLED"}, "CLK", "DI"),
    "ice40": ("SB_DFF", {}, "C", "D"),
}


class Netlist:
    """One flat module. A net is a number, and a constant is a string."""

    def __init__(self, top: str, module: dict[str, Any]) -> None:
        self.top = top
        self.module = module

    @classmethod
    def from_yosys(cls, path: Path, top: str) -> "Netlist":
        """Keep the top module, with its registers named after their signals."""
        module = json.loads(path.read_bytes())["modules"][top]
        module["netnames"] = {k: v for k, v in module["netnames"].items() if not k.startswith("$")}
        names = _net_names(module)
        cells: dict[str, Cell] = {}
        for name, cell in module["cells"].items():
            if cell["type"] != "$scopeinfo":
                output = names.get(cell["connections"].get("Q", [None])[0])
                cells[f"{output}$register" if output else name] = cell
        return cls(top, module | {"cells": cells})

    @classmethod
    def load(cls, path: Path) -> "Netlist":
        ((top, module),) = json.loads(gzip.decompress(path.read_bytes()))["modules"].items()
        return cls(top, module)

    def save(self, path: Path) -> None:
        write_whole(path, gzip.compress(self.to_bytes(), compresslevel=1))

    def to_bytes(self) -> bytes:
        return json.dumps({"modules": {self.top: self.module}}).encode()

    @property
    def port_bits(self) -> int:
        """The bits of all ports but the clock."""
        return sum(len(port["bits"]) for port in self.module["ports"].values()) - 1

    def without_pins(self, family: DeviceFamily, widest_registered: int) -> "Netlist":
        """A copy whose only port is the clock. Nothing optimises it later, so no logic is lost.

        Each port of up to `widest_registered` bits gets a flip-flop on every bit. They stand
        for the user's logic, so that the paths to and from the ports are timed too.
        """
        kind, parameters, clock_pin, data_pin = _FLIP_FLOP[family.name]
        ports = dict(self.module["ports"])
        clock = ports.pop(CLOCK)
        cells = dict(self.module["cells"])
        spare_nets = itertools.count(max(self._nets()) + 1)
        for name, port in ports.items():
            for index, net in enumerate(port["bits"]):
                if len(port["bits"]) > widest_registered or isinstance(net, str):
                    continue
                spare = next(spare_nets)
                data, output = (spare, net) if port["direction"] == "input" else (net, spare)
                cells[f"{name}[{index}]$port"] = {
                    "type": kind,
                    "parameters": parameters,
                    "attributes": {},
                    "port_directions": {clock_pin: "input", data_pin: "input", "Q": "output"},
                    "connections": {clock_pin: clock["bits"], data_pin: [data], "Q": [output]},
                }
        cells = _name_ice40_luts(cells)
        return Netlist(self.top, self.module | {"ports": {CLOCK: clock}, "cells": cells})

    def ice40_cells_without_lut(self) -> int:
        """Count the flip-flops and carries that need a logic cell of their own, without a LUT."""
        cells = self.module["cells"].values()
        loads = Counter(
            net
            for cell in cells
            for pin, nets in cell["connections"].items()
            if cell["port_directions"][pin] == "input"
            for net in nets
        )
        luts = [cell["connections"] for cell in cells if cell["type"] == "SB_LUT4"]
        private_outputs = {lut["O"][0] for lut in luts if loads[lut["O"][0]] == 1}
        carry_inputs = {(lut["I1"][0], lut["I2"][0]) for lut in luts}
        alone = 0
        for cell in cells:
            pins = cell["connections"]
            if cell["type"].startswith("SB_DFF"):
                alone += pins["D"][0] not in private_outputs
            elif cell["type"] == "SB_CARRY":
                alone += (pins["I0"][0], pins["I1"][0]) not in carry_inputs
        return alone

    def _nets(self) -> Iterator[int]:
        groups = [entry["bits"] for entry in self.module["netnames"].values()]
        for cell in self.module["cells"].values():
            groups += cell["connections"].values()
        return (net for nets in groups for net in nets if isinstance(net, int))


def _name_ice40_luts(cells: dict[str, Cell]) -> dict[str, Cell]:
    """Name each LUT after the flip-flop that it feeds, since packing keeps the LUT's name."""
    registers = {
        cell["connections"]["D"][0]: f"{name}$lut"
        for name, cell in cells.items()
        if cell["type"].startswith("SB_DFF")
    }
    return {
        registers.get(cell["connections"]["O"][0], name)
        if cell["type"] == "SB_LUT4"
        else name: cell
        for name, cell in cells.items()
    }


def _net_names(module: dict[str, Any]) -> dict[object, str]:
    """One name for each net: the designer's rather than a generated one, and then the deepest."""

    def merit(name: str) -> tuple[bool, bool, int, int]:
        leaf = name.rpartition(".")[2]
        generated = leaf.startswith("$") or leaf.strip("_").isdigit()
        return not generated, "__" not in leaf, name.count("."), -len(name)

    names: dict[object, str] = {}
    for name in sorted(module["netnames"], key=merit):
        entry = module["netnames"][name]
        for index, net in enumerate(entry["bits"], entry.get("offset", 0)):
            names[net] = f"{name}[{index}]" if len(entry["bits"]) > 1 else name
    return names
