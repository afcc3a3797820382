"""The FPGAs that a decoder can be costed for."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

from ldpcforge.design.support.errors import InputError

RESOURCE_NAMES = {"luts": "LUTs", "ffs": "flip-flops", "brams": "block RAMs"}


@dataclass(frozen=True)
class Resources:
    luts: int
    ffs: int
    brams: int

    def excess(self, capacity: "Resources") -> str:
        """What does not fit in `capacity`, in words; empty if all does."""
        room = asdict(capacity)
        return " and ".join(
            f"{used:,} {RESOURCE_NAMES[kind]} of {room[kind]:,}"
            for kind, used in asdict(self).items()
            if used > room[kind]
        )


@dataclass(frozen=True)
class DeviceFamily:
    """How to count a family's resources from a netlist.

    `luts` and `brams` map a cell type to how many of them it takes.
    """

    name: str
    luts: Mapping[str, int]
    ffs: tuple[str, ...]  # Prefixes of cell types.
    brams: Mapping[str, int]
    bram_bits: int


@dataclass(frozen=True)
class Device:
    """An FPGA and its tool options. One without a `capacity` is a family, and is not routed."""

    name: str
    family: DeviceFamily
    synthesis: str
    nextpnr: tuple[str, ...] = ()
    capacity: Resources | None = None


ECP5 = DeviceFamily(
    "ecp5",
    luts={"LUT4": 1, "CCU2C": 2, "TRELLIS_DPR16X4": 6},
    ffs=("TRELLIS_FF",),
    brams={"DP16KD": 1, "PDPW16KD": 1},
    bram_bits=18 * 1024,
)
ICE40 = DeviceFamily(
    "ice40",
    luts={"SB_LUT4": 1},
    ffs=("SB_DFF",),
    brams={"SB_RAM40_4K": 1},
    bram_bits=4 * 1024,
)
XC7 = DeviceFamily(
    "xc7",
    luts={f"LUT{inputs}": 1 for inputs in range(1, 7)}
    | dict.fromkeys(("INV", "SRL16E", "SRLC32E", "RAM32X1S", "RAM64X1S"), 1)
    | dict.fromkeys(("RAM32X1D", "RAM64X1D", "RAM128X1S"), 2)
    | dict.fromkeys(("RAM32M", "RAM64M", "RAM128X1D", "RAM256X1S"), 4),
    ffs=("FD",),
    brams={"RAMB18E1": 1, "RAMB36E1": 2},
    bram_bits=18 * 1024,
)


def _ecp5(size: str, luts: int, brams: int) -> Device:
    # Wide LUTs more than double a rotator. A multiplier would hide logic from the LUT count.
    synthesis = "synth_ecp5 -nowidelut -nodsp"
    nextpnr = (f"--{size}", "--package", "CABGA381", "--speed", "6")
    return Device(f"ecp5-{size}", ECP5, synthesis, nextpnr, Resources(luts, luts, brams))


def _ice40(size: str, timing: str, package: str, luts: int, brams: int) -> Device:
    synthesis = f"synth_ice40 -device {timing}"
    nextpnr = (f"--{size}", "--package", package)
    return Device(f"ice40-{size}", ICE40, synthesis, nextpnr, Resources(luts, luts, brams))


DEVICES = {
    device.name: device
    for device in (
        _ecp5("25k", 24288, 56),
        _ecp5("45k", 43848, 108),
        _ecp5("85k", 83640, 208),
        _ice40("up5k", "u", "sg48", 5280, 30),
        _ice40("hx8k", "hx", "ct256", 7680, 32),
        Device("xc7", XC7, "synth_xilinx -family xc7 -flatten -nodsp -noiopad -noclkbuf"),
    )
}

_ALIASES = {
    "ecp5-25k": ("25k", "25f", "ecp5-25", "ecp5-25f", "lfe5u-25f"),
    "ecp5-45k": ("45k", "45f", "ecp5-45", "ecp5-45f", "lfe5u-45f"),
    "ecp5-85k": ("85k", "85f", "ecp5-85", "ecp5-85f", "lfe5u-85f", "ecp5"),
    "ice40-up5k": ("up5k",),
    "ice40-hx8k": ("hx8k",),
    "xc7": ("xilinx", "xilinx7", "xilinx-xc7", "7-series", "xilinx-7-series", "artix7", "xc7a"),
}


def find_device(name: str) -> Device:
    """The device with this name or alias. Case, dashes and underscores do not matter."""
    for device, aliases in _ALIASES.items():
        if plain_name(name) in map(plain_name, (device, *aliases)):
            return DEVICES[device]
    raise InputError(f"there is no device {name!r}: choose one of {', '.join(DEVICES)}")


def plain_name(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
