"""Latitude and longitude as meters north and east of a place."""

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.vectors import vector

# The WGS 84 ellipsoid: its equatorial radius, and its eccentricity squared.
_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999014e-3


def north_and_east(latitude: Floats, longitude: Floats, origin: tuple[float, float]) -> Floats:
    """(2, rows), on the plane that touches the Earth at `origin`. All angles are in radians."""
    offset = _earth_centered(latitude, longitude) - _earth_centered(*np.array(origin))
    (sin_lat, sin_lon), (cos_lat, cos_lon) = np.sin(origin), np.cos(origin)
    axes = np.array([[-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat], [-sin_lon, cos_lon, 0]])
    local: Floats = axes @ offset.T
    return local


def _earth_centered(latitude: Floats, longitude: Floats) -> Floats:
    across = _RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    ring, axial = across * np.cos(latitude), across * (1 - _ECCENTRICITY_SQUARED) * np.sin(latitude)
    return vector(ring * np.cos(longitude), ring * np.sin(longitude), axial)
