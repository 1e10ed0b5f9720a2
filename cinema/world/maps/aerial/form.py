"""An aerial picture as a script lays it on the ground."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import model_validator

from cinema.files.schema import FileName, Model, Pair, between, form, told_apart


class Coordinate(Model):
    """A place on the Earth, in degrees."""

    latitude: Annotated[float, between(-89, 89)]
    longitude: Annotated[float, between(-180, 180)]


Corner = Annotated[
    Annotated[Pair, form("meters")] | Annotated[Coordinate, form("degrees")],
    told_apart(lambda corner: "degrees" if isinstance(corner, Mapping | Coordinate) else "meters"),
]


class Aerial(Model):
    """A picture from above, with square pixels."""

    picture: FileName
    """A PNG, JPEG, TIFF or WebP file."""
    top_left: Corner
    """[x, y] as the first tape's file has them, or a table with latitude and longitude."""
    bottom_right: Corner | None = None
    """The opposite corner, which sets the picture's size and how it is turned."""
    pixel_size: Annotated[float, between(1e-4, 1000)] | None = None
    """Instead of `bottom_right`: meters for each pixel. The top edge then runs along x, or east."""

    @model_validator(mode="after")
    def _have_one_size(self) -> "Aerial":
        if (self.bottom_right is None) == (self.pixel_size is None):
            raise ValueError(
                "the picture's size comes from `bottom_right` or from `pixel_size`. "
                "Give exactly one of them."
            )
        if self.bottom_right and type(self.bottom_right) is not type(self.top_left):
            raise ValueError("one corner is in meters and one in degrees. Give both in one way.")
        if self.bottom_right == self.top_left:
            raise ValueError("`top_left` and `bottom_right` are the same place. Correct one.")
        return self
