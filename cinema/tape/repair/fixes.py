"""A satellite receiver's fixes as a path in meters, with a place for every row."""

from dataclasses import replace

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.errors import InputError
from cinema.geometry.geodesy import north_and_east
from cinema.geometry.signal import Signal
from cinema.tape.table import Reading, Table

_SLOWEST_FIXES = 2.1  # Seconds from one to the next.


def on_the_map(
    table: Table, readings: dict[str, Reading], notices: list[str]
) -> dict[str, Reading]:
    """With x north and y east of the first fix, and z down from its altitude."""
    if {"latitude", "longitude"} <= readings.keys():
        latitude, longitude = (readings[name].values.copy() for name in ("latitude", "longitude"))
        latitude[(latitude == 0) & (longitude == 0)] = np.nan  # A receiver that has no fix yet.
        if _are_radians(readings, latitude, longitude):
            latitude, longitude = np.degrees(latitude), np.degrees(longitude)
            notices.append(
                "in degrees it would creep over the ocean, so latitude and longitude are read as "
                f"rad. To keep it, add {_flags(readings, 'deg')}."
            )
        if (beyond := np.abs(latitude) > np.pi / 2 + 1e-9).any():
            is_huge = np.degrees(np.nanmax(np.abs(latitude))) > 9000
            unit, rivals = ("e7", "e6 or semicircles") if is_huge else ("nmea", "arcmin")
            raise InputError(
                f"{table.place(int(beyond.argmax()))}: the latitude is beyond 90 degrees. Name the "
                f"right columns, or give their unit: {_flags(readings, unit)}, or {rivals}."
            )
        first = int(np.isfinite(latitude + longitude).argmax())
        origin = np.degrees([latitude[first], longitude[first]])
        if table.has_traffic:
            notices.append(
                "x is north and y east of latitude {:.6f}, longitude {:.6f}.".format(*origin)
            )
        north, east = north_and_east(latitude, longitude, (latitude[first], longitude[first]))
        readings["x"] = replace(readings["latitude"], values=north, is_explicit=True)
        readings["y"] = replace(readings["longitude"], values=east, is_explicit=True)
    if altitude := readings.get("altitude"):
        start = altitude.values[int(np.isfinite(altitude.values).argmax())]
        readings["z"] = replace(altitude, values=start - altitude.values)
    return readings


def _flags(readings: dict[str, Reading], unit: str) -> str:
    names = ("latitude", "longitude")
    return " ".join(f"--column '{name}={readings[name].source}:{unit}'" for name in names)


def _are_radians(readings: dict[str, Reading], latitude: Floats, longitude: Floats) -> bool:
    """Radians taken for degrees land in the Gulf of Guinea, at a 57th of their speed."""
    known = np.isfinite(latitude + longitude)
    if readings["latitude"].is_labeled or known.sum() < 2:
        return False
    places = np.degrees([latitude[known], longitude[known]])
    if np.abs(places[0]).max() > np.pi / 2 or np.abs(places[1]).max() > 2 * np.pi:
        return False
    meters_a_row = 111_000 * np.hypot(*np.diff(places)).mean()
    # A made-up ride that starts at 0, 0 is in degrees.
    return bool(np.abs(places[:, 0]).max() > 0.01 and meters_a_row < 1)


def between_fixes(
    readings: dict[str, Reading], time: Floats, rows: Ints, notices: list[str]
) -> dict[str, Floats]:
    """x and y, if they come more slowly than the rows and are held or empty in between."""
    if not {"x", "y"} <= readings.keys() or len(time) < 12:
        return {}
    x, y = (readings[axis].values[rows] for axis in "xy")
    known = np.flatnonzero(np.isfinite(x + y))
    fixes = known[(np.diff(x[known], prepend=np.inf) != 0) | (np.diff(y[known], prepend=0) != 0)]
    if len(fixes) < 4 or np.median(np.diff(fixes)) < 2:
        return {}
    waits = np.diff(time[fixes], append=time[-1])
    usual = float(np.median(waits))
    if usual > _SLOWEST_FIXES:
        return {}
    # A place that is held for much longer is a stop, which lasts until just before the next fix.
    is_held = np.isfinite(x[np.append(fixes[1:] - 1, -1)])
    stops = np.flatnonzero(is_held & (waits > 2.5 * usual))
    times = np.insert(time[fixes], stops + 1, (time[fixes] + waits)[stops] - usual)
    places = np.column_stack([x, y])[np.insert(fixes, stops + 1, fixes[stops])]
    # It rides on for the rows after the last fix.
    onward = places[-1] + (places[-1] - places[-2]) * usual / (times[-1] - times[-2])
    sparse = Signal(np.append(times, times[-1] + usual), np.vstack([places, onward]))
    # A roll that is to come from the path would otherwise twitch at every fix.
    path = (sparse if "roll" in readings else sparse.smoothed(usual, keep_curves=True)).at(time)
    notices.append(f"the position is new only every {usual:.3g} s, and is bridged in between.")
    return {"x": path[:, 0], "y": path[:, 1]}
