"""What one person looks like."""

from dataclasses import dataclass

from cinema.rig.people.wardrobe import wardrobe


@dataclass(frozen=True)
class Appearance:
    """Each name is that of an entry of the wardrobe."""

    kind: str = "man"
    build: str = "average"
    hair: str = "short"
    clothes: str = "kit"
    helmet: str = "cycling"
    stature: float = 1.0
    """A share of their kind's usual height."""

    @property
    def is_child(self) -> bool:
        return wardrobe().kinds[self.kind].height is not None

    @property
    def shapes(self) -> tuple[str, ...]:
        """The tables of shapes.toml that make their body, in turn."""
        shapes = wardrobe().kinds[self.kind].shape, wardrobe().builds[self.build].shape
        return tuple(shape for shape in shapes if shape)

    def usual_height(self, mans_height: float) -> float:
        """Theirs, where a man would have this one."""
        kind = wardrobe().kinds[self.kind]
        usual = min(kind.height, mans_height) if kind.height else kind.stature * mans_height
        return self.stature * usual
