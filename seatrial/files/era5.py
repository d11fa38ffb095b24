"""The wind at a route's positions, from an ERA5 NetCDF file in the old or the new layout."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from seatrial.files.folder import Folder
from seatrial.model.geodesy import Position
from seatrial.model.problems import Findings, InputError, Problem, refusal
from seatrial.model.routes import Climate, climate_of
from seatrial.model.units import DAY
from seatrial.physics.base import Array, as_array, signed

_ERA5_STEP = 0.25


def read_era5(
    folder: Folder,
    name: str,
    legs: Sequence[Position],
    waypoints: Sequence[Position],
    place: str,
    findings: Findings,
) -> list[Climate]:
    """The wind at the grid point nearest each leg's middle. `place` is the route's."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import netCDF4  # noqa: F401
            import xarray
    except ImportError:
        raise refusal(
            name, 'ERA5 files need the era5 extra: in the clone, pip install ".[era5]"'
        ) from None
    try:
        with folder.path(name).open("rb") as file:
            zipped = file.read(2) == b"PK"
    except OSError as error:
        raise folder.unreadable(name, error) from None
    try:
        with xarray.open_dataset(
            folder.path(name), engine="netcdf4", decode_timedelta=False
        ) as data:
            return _extract(data, name, legs, waypoints, place, findings)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError):
        cause = (
            "this is a zip archive: unpack it first"
            if zipped
            else "this is not a readable NetCDF file"
        )
        raise refusal(name, cause) from None


def _extract(
    data: Any,
    name: str,
    legs: Sequence[Position],
    waypoints: Sequence[Position],
    place: str,
    findings: Findings,
) -> list[Climate]:
    data = data.rename(
        {
            short: full
            for short, full in (("lat", "latitude"), ("lon", "longitude"))
            if short in data.variables
        }
    )
    for wanted in ("u10", "v10", "latitude", "longitude"):
        if wanted not in data.variables:
            raise refusal(
                name, f"the file has no {wanted}; it needs ERA5's 10 m u and v wind on a grid"
            )
    wind = data[["u10", "v10"]]
    for axis in ("latitude", "longitude"):
        wind = wind if axis in wind.dims else wind.expand_dims(axis)
    latitudes, longitudes = (
        np.radians(as_array(wind[axis].values)) for axis in ("latitude", "longitude")
    )
    named = [(f"waypoint {n}", at) for n, at in enumerate(waypoints, 1)]
    named += [(f"leg {n}", at) for n, at in enumerate(legs, 1)]
    nodes = [
        (_nearest(latitudes, at.latitude), _nearest(longitudes, at.longitude)) for _, at in named
    ]
    outside = [
        f"{label} at {at}" for (label, at), node in zip(named, nodes, strict=True) if None in node
    ]
    if outside:
        area = (
            f"{Position(latitudes.min(), longitudes[0])} to "
            f"{Position(latitudes.max(), longitudes[-1])}"
        )
        more = f", as are {len(outside) - 1} more of its points" if len(outside) > 1 else ""
        raise InputError(
            [Problem(place, f"{outside[0]} is outside {name}, which covers {area}{more}")]
        )

    climates: dict[tuple[int | None, int | None], Climate] = {}
    for (label, at), node in zip(named[len(waypoints) :], nodes[len(waypoints) :], strict=True):
        if node in climates:
            continue
        point = wind.isel(latitude=node[0], longitude=node[1])
        # Old files keep final and preliminary data in two slices, one of them empty.
        point = point.mean("expver") if "expver" in point.dims else point
        east, north = (as_array(point[part].values).ravel() for part in ("u10", "v10"))
        known = np.isfinite(east + north)
        if not known.any():
            raise refusal(place, f"{name} has no wind for {label} at {at}")
        if not known.all():
            findings.warn(f"{name} has gaps on the route; the times without wind are left out.")
        east, north = east[known], north[known]
        climates[node] = climate_of(
            np.hypot(east, north), np.arctan2(-east, -north), np.ones(1), False
        )
    _note_period(data, name, findings)
    return [climates[node] for node in nodes[len(waypoints) :]]


def _nearest(axis: Array, value: float) -> int | None:
    """The nearest grid line, if it is within half a step."""
    step = np.median(np.abs(signed(np.diff(axis)))) if len(axis) > 1 else np.radians(_ERA5_STEP)
    apart = np.abs(signed(axis - value))
    return int(apart.argmin()) if apart.min() <= step / 2 + 1e-6 else None


def _note_period(data: Any, name: str, findings: Findings) -> None:
    axis = next((axis for axis in ("valid_time", "time") if axis in data.variables), None)
    times = np.ravel(data[axis].values) if axis else np.array([])
    if not np.issubdtype(times.dtype, np.datetime64):
        return
    first, last = (str(time)[:10] for time in (times.min(), times.max()))
    findings.assume(
        f"{name} holds {len(times)} times from {first} to {last}; each counts the same."
    )
    months = len(np.unique(times.astype("datetime64[M]").astype(int) % 12))
    if months < 12 or np.ptp(times) / np.timedelta64(1, "s") < 330 * DAY:
        findings.warn(
            f"{name} has wind from {months} of the 12 months: figures for a year take it as "
            "typical."
        )
