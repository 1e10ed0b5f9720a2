"""Where a network's own x and y lie, in the world and on the Earth."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from cinema.arrays import Floats
from cinema.errors import InputError, printable
from cinema.world.maps.sumo.documents import Attributes, point
from cinema.world.maps.survey import Bounds, Survey

if TYPE_CHECKING:
    from pyproj import Proj

# What SUMO writes for no projection, and for its rough one, which only it can undo.
_UNPROJECTED = ("!", "-", "")
# The grid's turn and scale on the Earth are measured over this many meters.
_BASELINE = 100.0


@dataclass(frozen=True, eq=False)
class Location:
    path: Path
    survey: Survey
    offset: tuple[float, float] = (0.0, 0.0)
    """What SUMO has added to the projected meters."""
    projection: str = "!"

    @cached_property
    def area(self) -> shapely.Geometry:
        """The part of the grid that is worth building."""
        area = shapely.transform(self.survey.area, self._from_world)
        shapely.prepare(area)
        return area

    def to_world(self, places: Floats) -> Floats:
        """(n, 2)"""
        if self.survey.is_on_grid:
            return self.survey.from_grid(*places.T)
        return self.survey.from_degrees(*self._to_degrees(places).T)

    def from_degrees(self, degrees: Floats) -> Floats:
        """(n, 2) places on the grid, for longitudes and latitudes."""
        places: Floats = np.column_stack(self._projection(*degrees.T)) + self.offset
        if not np.isfinite(places).all():
            raise InputError(
                f"{self.path}: a longitude and latitude are outside its projection. "
                "Give a network of the place where the tapes and the shapes were made."
            )
        return places

    def check_overlap(self, extent: Bounds) -> None:
        if not self.survey.is_on_grid:
            degrees = self._to_degrees(shapely.get_coordinates(shapely.box(*extent)))
            extent = self.survey.extent_of(degrees)
        self.survey.check_overlap(self.path, extent, not self.survey.is_on_grid)

    def fixed_survey(self) -> Survey:
        """The survey, which knows its place on the Earth if the network does."""
        if not self.survey.is_on_grid or self.projection in _UNPROJECTED:
            return self.survey
        middle = self._from_world(np.vstack(self.survey.ways)).mean(axis=0)
        corners = middle + _BASELINE * np.array([[0, 0], [1, 0], [0, 1]])
        try:
            return self.survey.fixed(self._to_degrees(corners), self.to_world(corners))
        except InputError:  # Its own traffic needs no projection.
            return self.survey

    def _from_world(self, places: Floats) -> Floats:
        if self.survey.is_on_grid:
            return self.survey.to_grid(places)
        return self.from_degrees(self.survey.to_degrees(places))

    def _to_degrees(self, places: Floats) -> Floats:
        x, y = (places - self.offset).T
        degrees = np.column_stack(self._projection(x, y, inverse=True))
        if not np.isfinite(degrees).all():
            raise InputError(
                f"{self.path}: it lies outside its own projection. Correct its <location>."
            )
        return degrees

    @cached_property
    def _projection(self) -> "Proj":
        from pyproj import Proj
        from pyproj.exceptions import ProjError

        if self.projection in _UNPROJECTED:
            raise InputError(
                f"{self.path}: it has no projection, so latitudes and longitudes have no place on "
                "it. Give tapes and shapes in its own meters, or a network made from a real map."
            )
        # Only the plane is wanted, so no grid of heights or shifts is looked for.
        words = (w for w in self.projection.split() if "grids=" not in w and "vunits=" not in w)
        try:
            return Proj(" ".join(words))
        except ProjError:
            raise InputError(
                f'{self.path}: its projection "{printable(self.projection, 80)}" is not known. '
                "Correct the projParameter of its <location>."
            ) from None


def stated_location(path: Path, survey: Survey, given: Attributes) -> Location:
    offset = point(given.get("netOffset", "0,0"))
    return Location(path, survey, offset, given.get("projParameter", "!").strip())
