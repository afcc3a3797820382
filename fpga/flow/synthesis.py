"""Yosys: from one Verilog file to a netlist and its cell counts."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ldpcforge.design.manifest import VERILOG
from ldpcforge.design.support.cache import CacheEntry, work_folder
from ldpcforge.design.support.progress import Progress, Status, ignore
from ldpcforge.fpga.flow.devices import ICE40, Device, DeviceFamily, Resources
from ldpcforge.fpga.flow.netlist import Netlist
from ldpcforge.fpga.flow.tools import RESULTS, YOSYS, TimeBudget

_NETLIST = "netlist.json.gz"


@dataclass(frozen=True)
class Synthesis:
    """A synthesised design. `resources.luts` estimates what the packer will make of `cells`."""

    resources: Resources
    cells: Mapping[str, int]
    entry: CacheEntry

    def netlist(self) -> Netlist:
        return Netlist.load(self.entry.file(_NETLIST))


def synthesise(
    verilog: bytes,
    top: str,
    device: Device,
    budget: TimeBudget,
    progress: Progress = ignore,
    *,
    file: str = VERILOG,
    wrapper: str | None = None,
) -> Synthesis:
    """Synthesise the module `top`. Yosys's messages call the Verilog by the name `file`.

    `wrapper` is a design in RTLIL around the Verilog; `top` then names the wrapper's module.
    """
    read = f"read_verilog {file}" + ("; read_rtlil wrapper.il" if wrapper else "")
    # ABC's `mfs` spends minutes on a parallel core's parities, to save half a percent of the LUTs.
    # The step left out, `check`, only renames cells: slowly, and to names too long to read.
    script = (
        f"{read}; scratchpad -set abc9.nomfs 1; {device.synthesis} -top {top} -run :check; "
        "tee -q -o stat.json stat -json; blackbox =A:whitebox; write_json netlist.json"
    )
    entry = RESULTS.entry(YOSYS.version, script, verilog, wrapper)

    def compute() -> dict[str, Any]:
        with work_folder() as folder:
            (folder / file).write_bytes(verilog)
            (folder / "wrapper.il").write_bytes((wrapper or "").encode())
            what = "the board's design " if wrapper else ""
            status = Status(f"Synthesising {what}for {device.family.name}")
            YOSYS.run(["-q", "-p", script], folder, budget, progress, lambda _: status)
            cells = json.loads((folder / "stat.json").read_bytes())["design"]["num_cells_by_type"]
            netlist = Netlist.from_yosys(folder / "netlist.json", top)
        cells.pop("$scopeinfo", None)
        netlist.save(entry.file(_NETLIST))
        alone = netlist.ice40_cells_without_lut() if device.family is ICE40 else 0
        return {"cells": cells, "cells_without_lut": alone}

    result = entry.result(compute, _NETLIST)
    counted = count_resources(result["cells"], device.family)
    resources = replace(counted, luts=counted.luts + result["cells_without_lut"])
    return Synthesis(resources, result["cells"], entry)


def count_resources(cells: Mapping[str, int], family: DeviceFamily) -> Resources:
    return Resources(
        luts=sum(count * family.luts.get(kind, 0) for kind, count in cells.items()),
        ffs=sum(count for kind, count in cells.items() if kind.startswith(family.ffs)),
        brams=sum(count * family.brams.get(kind, 0) for kind, count in cells.items()),
    )
