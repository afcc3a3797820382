"""The error message for a verification that failed."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ldpcforge.sim.bench.results import Verification


def complaint(
    result: "Verification", folder: Path, sources: Sequence[Path] = (), part: str | None = None
) -> str:
    """Name the first failure, the command that replays it, and the first wrong bit.

    `sources` and `part` are the options that the verification was given.
    """
    first = result.failures[0]
    message = str(first)
    failed = next((each for each in result.parts.values() if not each.passed), result)
    if saved := failed.files.get("frames"):
        same = [] if result.simulator == "verilator" else ["--simulator", result.simulator]
        same += ["--part", failed.part] if result.parts else []
        if part is None:
            sources = _sources_of_part(folder, failed.part, sources)
        same += [word for source in sources for word in ("--source", str(source))]
        words = ["ldpcforge", "verify", str(folder), *same, "--replay", str(saved)]
        message += f"\nThe frame is saved. To replay it: {shlex.join(words)} --waves"
        message += (
            "\nA replay has no resets, long stalls or wrong tlast. "
            "If it passes, run the first command again with --waves."
        )
    with_bit = next((each for each in result.failures if each.bit is not None), first)
    if with_bit is not first:
        message += f"\nThe first wrong bit is in {with_bit}"
    return message


def _sources_of_part(folder: Path, part: str, for_decoder: Sequence[Path]) -> list[Path]:
    """With --part, --source replaces all of a part's files, so those that stayed must be named."""
    from ldpcforge.design.manifest import VERILOG, read_folder
    from ldpcforge.sim.bench.subjects.table import find_subject

    files = find_subject(folder, read_folder(folder), part).files if for_decoder else ()
    if VERILOG not in files:
        return []
    return [*(folder / name for name in files if name != VERILOG), *for_decoder]
