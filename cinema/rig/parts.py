"""A drawing on a link of a rig, and the drawings of a person."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Literal

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.files import builtin_drawings, read_drawing
from cinema.drawing.shapes import Drawing
from cinema.files.builtin import is_builtin
from cinema.files.stamps import Stamp, stamp_of
from cinema.geometry.fixed import scaling
from cinema.geometry.vectors import smoothstep
from cinema.rig.proportions import Stature
from cinema.rig.skeleton import SIDES, Pose

PERSON_PARTS = {name: (name,) for name in ("pelvis", "torso", "head")} | {
    name: tuple(f"{side}_{name}" for side in SIDES)
    for name in ("upper_arm", "forearm", "hand", "thigh", "calf", "foot")
}
HAIR = {"hair": ("head",)}
PERSON_PART_NAMES = (*PERSON_PARTS, *HAIR)

# In the angles between two spokes: past half of one in a frame, they seem to turn backward.
_SPOKES_BLUR = (2 / 9, 8 / 15)
_SPIN_BLUR = (math.radians(70), math.radians(150))


@dataclass(frozen=True, eq=False)
class Fitted:
    part: str
    link: str
    drawing: Drawing
    is_round: bool = False
    """Whether it looks the same however far its link has turned."""
    when: Literal["slow", "fast", "braking"] | None = None
    """The only times at which it shows."""
    spokes: int = 1

    def restyled(self, changes: Mapping[str, str | None]) -> "Fitted":
        """With some materials in place of others, and without those that are changed to None."""
        shapes = ((s, changes.get(s.material, s.material)) for s in self.drawing.shapes)
        changed = tuple(replace(shape, material=material) for shape, material in shapes if material)
        return replace(self, drawing=replace(self.drawing, shapes=changed))

    def opacity(self, pose: Pose) -> Floats:
        """(frames,). At speed, spokes give way to a pattern that comes round once a turn.

        That pattern cannot strobe.
        """
        if self.when is None:
            return np.ones(len(pose.parts[self.link]))
        if self.when == "braking":
            assert pose.braking is not None
            return np.round(pose.braking)
        turn = np.abs(pose.spins[self.link])
        blur = smoothstep(*_SPOKES_BLUR, turn * self.spokes / (2 * np.pi))
        if self.when == "slow":
            return 1 - blur
        return blur * (1 - 0.8 * smoothstep(*_SPIN_BLUR, turn))


def sided(drawing: Drawing, link: str) -> Drawing:
    """Paired drawings are made for the right side, and mirrored for a link on the left."""
    return drawing.transformed(scaling([1, -1, 1])) if "left" in link.split("_") else drawing


def person_parts(
    person: Stature,
    links_by_part: Mapping[str, tuple[str, ...]],
    replaced: Mapping[str, Path | None],
) -> list[Fitted]:
    """`replaced` gives a part another file, or none."""
    builtin, fitted = builtin_drawings(), []
    for part, links in links_by_part.items():
        if path := replaced.get(part, builtin[part]):
            scale = person.head_scale if part in ("head", "hair") else person.scale
            drawing = _shared(path, stamp_of(path)) if is_builtin(path) else read_drawing(path)
            drawing = drawing.transformed(scaling(scale))
            fitted += [Fitted(part, link, sided(drawing, link)) for link in links]
    return fitted


@lru_cache(maxsize=32)
def _shared(path: Path, _: Stamp) -> Drawing:
    """A built-in drawing, read once for a whole crowd."""
    return read_drawing(path)
