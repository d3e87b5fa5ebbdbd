"""Longitude and latitude as metres east and north of the middle of the data, and back."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cecx.errors import InputError, MissingExtraError, import_extra
from cecx.support.arrays import Floats

_EARTH_RADIUS = 6_371_000.0
_DECIMALS = 5  # Of the middle's degrees: about a metre, and short enough for a column's name.
_NAMES = re.compile(r"metres east of (-?\d+\.\d+),metres north of (-?\d+\.\d+)")


class LocalProjection(NamedTuple):
    """The azimuthal equidistant projection on WGS 84, about this place.

    Unlike a UTM zone it is true to scale at the data, and works at the poles and the date line.
    """

    longitude: float
    latitude: float

    @classmethod
    def about(cls, degrees: Floats, source: str) -> "LocalProjection":
        """Centre on rows of longitude and latitude. A few wild fixes do not move the median."""
        if (is_outside := (np.abs(degrees) > [360, 90]).any(axis=1)).any():
            longitude, latitude = degrees[is_outside.argmax()]
            raise InputError(
                f"{source} has the longitude {longitude:g} and the latitude {latitude:g}, which "
                "are out of range. Leave such rows out with --range, or give --no-project."
            )
        around, up = np.radians(degrees).T
        directions = [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
        x, y, z = np.median(directions, axis=1)
        longitude = float(np.degrees(np.arctan2(y, x)))
        # A file that counts from 0 to 360 gets its results so too.
        longitude += 360 * (longitude < 0 and np.median(degrees[:, 0]) > 180)
        latitude = float(np.degrees(np.arctan2(z, np.hypot(x, y))))
        return cls(round(float(longitude), _DECIMALS), round(latitude, _DECIMALS))

    @classmethod
    def named(cls, columns: Sequence[str] | None) -> "LocalProjection | None":
        """Return the projection whose ``names`` begin these columns, if there is one."""
        found = _NAMES.fullmatch(",".join(columns[:2])) if columns else None
        return cls(float(found[1]), float(found[2])) if found else None

    @property
    def names(self) -> tuple[str, str]:
        """Of the projected columns. A model keeps its columns' names, and so its projection."""
        east, north = (f"{degrees:.{_DECIMALS}f}" for degrees in self)
        return f"metres east of {east}", f"metres north of {north}"

    def to_metres(self, degrees: Floats) -> Floats:
        return np.column_stack(self._projection()(*degrees.T))

    def to_degrees(self, metres: Floats) -> Floats:
        """Longitudes run on past 180, so that a polygon across the date line stays in one piece."""
        longitudes, latitudes = self._projection()(*metres.T, inverse=True)
        turns = np.rint((longitudes - self.longitude) / 360)
        return np.column_stack([longitudes - 360 * turns, latitudes])

    def scale_error(self, metres: Floats) -> float:
        """The share by which lengths are stretched, at the farthest of these places."""
        return float(1 / np.sinc(np.hypot(*metres.T).max() / _EARTH_RADIUS / np.pi) - 1)

    def _projection(self) -> Any:
        try:
            pyproj = import_extra("pyproj", "gps")
        except MissingExtraError as error:
            raise MissingExtraError(
                f"Longitude and latitude must be projected, unless --no-project is given. {error}"
            ) from error
        return pyproj.Proj(proj="aeqd", lon_0=self.longitude, lat_0=self.latitude, ellps="WGS84")
