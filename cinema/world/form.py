"""Props and roads as users describe them."""

from typing import Annotated

from pydantic import Field, model_validator

from cinema.camera.form import KeyedNumber, KeyedPair, Place
from cinema.files.schema import FileName, Model, Pair, Plain, Positive, Switch, between
from cinema.picture.style import Color

MOST_COPIES = 100_000


class Prop(Model):
    """A drawing that stands in the scene, or a row of them."""

    drawing: FileName
    """A built-in name, or a TOML, OBJ or STL file."""
    name: str | None = None
    """For a shot's `hide`. Default: the drawing."""
    at: KeyedPair = (0, 0)
    height: KeyedNumber = 0
    yaw: KeyedNumber = 0
    pitch: KeyedNumber = 0
    roll: KeyedNumber = 0
    scale: Positive = 1
    count: Annotated[int, Field(strict=True, ge=1, le=MOST_COPIES), Plain] = 1
    step: Pair = (0, 0)
    """From each one of a row to the next."""
    colors: dict[str, Color] = Field(default_factory=dict)
    """For single materials, such as wall or car."""

    @model_validator(mode="after")
    def _stand_apart(self) -> "Prop":
        if self.count > 1 and not any(self.step):
            raise ValueError("all of them would stand in one place. Add `step`, as in [6, 0].")
        return self


class Road(Model):
    points: Annotated[tuple[Place, ...], Plain] = ()
    """[x, y] or [x, y, height] along its middle. Default: a group's course, or else along the
    first rider's way."""
    name: str = "road"
    width: Annotated[float, between(0.1, 200)] = 7
    curbs: Switch = True
    sidewalk: Annotated[float, between(0, 50)] = 1.8
    """The width of each."""
    markings: Switch = True
    street: Switch = False
    """Whether houses, trees and lamp posts line it."""
