"""Block diagrams, as boxes and arrows on a grid."""

from dataclasses import dataclass
from itertools import pairwise

_PITCH_X, _PITCH_Y = 176, 96
_WIDTH, _HEIGHT = 144, 58
_MARGIN = 8


@dataclass(frozen=True)
class Box:
    """`kind` is port, memory, logic or control."""

    column: int
    row: int
    kind: str
    title: str
    detail: str

    @property
    def centre(self) -> tuple[float, float]:
        return (
            _MARGIN + self.column * _PITCH_X + _WIDTH / 2,
            _MARGIN + self.row * _PITCH_Y + _HEIGHT / 2,
        )

    def edge_towards(self, other: "Box") -> tuple[float, float]:
        """Where the line between the centres leaves this box."""
        (x, y), (far_x, far_y) = self.centre, other.centre
        share = 1 / max(abs(far_x - x) / (_WIDTH / 2), abs(far_y - y) / (_HEIGHT / 2))
        return round(x + (far_x - x) * share, 1), round(y + (far_y - y) * share, 1)


@dataclass(frozen=True)
class Diagram:
    """Each of `paths` names boxes that arrows join in turn."""

    boxes: dict[str, Box]
    paths: tuple[str, ...]
    caption: str
    box_size = (_WIDTH, _HEIGHT)

    @property
    def size(self) -> tuple[float, float]:
        x, y = map(max, zip(*(box.centre for box in self.boxes.values()), strict=True))
        return x + _WIDTH / 2 + _MARGIN, y + _HEIGHT / 2 + _MARGIN

    @property
    def arrows(self) -> list[tuple[float, ...]]:
        chains = [[self.boxes[name] for name in path.split()] for path in self.paths]
        return [
            (*start.edge_towards(end), *end.edge_towards(start))
            for chain in chains
            for start, end in pairwise(chain)
        ]
