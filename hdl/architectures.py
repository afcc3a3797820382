"""The core of each architecture in `design/architectures.py`, and which of them can be built."""

from ldpcforge.design.architectures import ARCHITECTURES
from ldpcforge.design.code import QCCode
from ldpcforge.design.support.errors import InputError
from ldpcforge.hdl.core_design import CoreDesign
from ldpcforge.hdl.gallager_b.folded.description import FOLDED
from ldpcforge.hdl.gallager_b.parallel.description import PARALLEL
from ldpcforge.hdl.gallager_b.serial.description import SERIAL

CORES = {"serial": SERIAL, "parallel": PARALLEL}
_FOLDED_CORES = {"parallel": FOLDED}


def find_core(code: QCCode, arch: str, lanes: int | None) -> CoreDesign:
    return (_FOLDED_CORES if ARCHITECTURES[arch].is_folded(lanes, code.lift) else CORES)[arch]


def check_cores(code: QCCode, arch: str, lanes: int, cores: int) -> None:
    """Raise InputError, naming the nearest choices that can be built, if this one cannot."""
    if obstacle := _obstacle(code, arch, lanes):
        raise InputError(f"{obstacle}. {_alternatives(code, arch, lanes)}")
    count, most, units = find_core(code, arch, lanes).size(code, lanes)
    if count * cores > most:
        raise InputError(
            f"{cores} cores have {count * cores} {units}, and the generator builds at "
            f"most {most}. The nearest that can be built: --cores {most // count}"
        )


def _obstacle(code: QCCode, arch: str, lanes: int) -> str | None:
    """Why not even one core can be built."""
    core = find_core(code, arch, lanes)
    if obstacle := core.obstacle(code, lanes):
        return obstacle
    count, most, units = core.size(code, lanes)
    if count > most:
        name = arch if core is CORES[arch] else f"folded {arch}"
        return f"the {name} architecture is built with at most {most} {units}, not {count}"
    return None


def _alternatives(code: QCCode, arch: str, lanes: int) -> str:
    """Other lanes where they help. A change to an architecture without lanes is the last resort."""
    nearest = {name: _nearest_lanes(code, name, lanes) for name in (arch, *CORES)}
    usual = [name for name in nearest if name == arch or ARCHITECTURES[name].has_lanes]
    names = usual if any(nearest[name] for name in usual) else list(nearest)

    def spelt(name: str, count: int) -> str:
        if count == code.lift and not ARCHITECTURES[name].has_lanes:
            return f"--arch {name}" + (" without --lanes" if lanes != code.lift else "")
        return f"{'' if name == arch else f'--arch {name} '}--lanes {count}"

    choices = [spelt(name, count) for name in names for count in nearest[name]]
    if not choices:
        codes = ", or ".join(core.takes for core in reversed(CORES.values()))
        return f"No architecture takes this code: use {codes}"
    return f"The nearest that can be built: {', or '.join(choices)}"


def _nearest_lanes(code: QCCode, arch: str, lanes: int) -> list[int]:
    """`lanes` if they can be built, and else the nearest that can on either side."""
    divisors = (count for count in range(1, code.lift + 1) if code.lift % count == 0)
    possible = [count for count in divisors if not _obstacle(code, arch, count)]
    if lanes in possible:
        return [lanes]
    return [c for c in possible if c < lanes][-1:] + [c for c in possible if c > lanes][:1]
