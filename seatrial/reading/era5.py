"""The wind at a route's positions, from an ERA5 NetCDF file in the old or the new layout."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seatrial.model.findings import Findings, input_error
from seatrial.model.geodesy import Position
from seatrial.model.routes import Climate, climate_of_components
from seatrial.physics.base import Array, as_array, signed
from seatrial.reading.folder import Folder
from seatrial.reading.netcdf import opened
from seatrial.reading.wind_times import check_times

_ERA5_STEP = 0.25
_AXES = ("latitude", "longitude")


def read_era5(
    folder: Folder,
    name: str,
    legs: Sequence[Position],
    waypoints: Sequence[Position],
    place: str,
    findings: Findings,
) -> list[Climate]:
    """The wind at the grid point nearest each leg's middle. `place` is the route's."""
    points = {f"waypoint {n} at {at}": at for n, at in enumerate(waypoints, 1)}
    points |= {f"leg {n} at {at}": at for n, at in enumerate(legs, 1)}
    climates: dict[tuple[int, int], Climate] = {}
    with opened(folder, name) as data:
        wind = _wind(data, name)
        _check_times(wind, name, findings)
        nodes = list(_nodes(wind, points, name, place).items())[len(waypoints) :]
        for label, node in nodes:
            if node not in climates:
                east, north = _components(wind, node, name, findings)
                if not len(east):
                    raise input_error("era5_lacks_wind", place, file=name, point=label)
                climates[node] = climate_of_components(east, north)
    return [climates[node] for _, node in nodes]


def _wind(data: Any, name: str) -> Any:
    """The two components of the wind, with both axes of a grid even at a single point."""
    data = data.rename({axis[:3]: axis for axis in _AXES if axis[:3] in data.variables})
    for wanted in ("u10", "v10", *_AXES):
        if wanted not in data.variables:
            raise input_error("era5_lacks_variable", name, key=wanted)
    wind = data[["u10", "v10"]]
    for axis in _AXES:
        wind = wind if axis in wind.dims else wind.expand_dims(axis)
    return wind


def _nodes(
    wind: Any, points: Mapping[str, Position], name: str, place: str
) -> dict[str, tuple[int, int]]:
    """The grid point nearest each position."""
    latitudes, longitudes = (np.radians(as_array(wind[axis].values)) for axis in _AXES)
    nodes = {}
    for label, at in points.items():
        row, column = _nearest(latitudes, at.latitude), _nearest(longitudes, at.longitude)
        if row is not None and column is not None:
            nodes[label] = row, column
    if outside := [label for label in points if label not in nodes]:
        low = Position(latitudes.min(), longitudes[0])
        high = Position(latitudes.max(), longitudes[-1])
        more = f", as are {len(outside) - 1} more of its points" if len(outside) > 1 else ""
        area = f"{low} to {high}"
        raise input_error("outside_era5", place, file=name, point=outside[0], area=area, text=more)
    return nodes


def _components(
    wind: Any, node: tuple[int, int], name: str, findings: Findings
) -> tuple[Array, Array]:
    """The wind towards the east and the north at a grid point, at the times that have one."""
    point = wind.isel(latitude=node[0], longitude=node[1])
    # Old files keep final and preliminary data in two slices, one of them empty.
    point = point.mean("expver") if "expver" in point.dims else point
    east, north = (as_array(point[part].values).ravel() for part in ("u10", "v10"))
    known = np.isfinite(east + north)
    if not known.all():
        findings.add("era5_gaps", file=name)
    return east[known], north[known]


def _nearest(axis: Array, value: float) -> int | None:
    """The nearest grid line, if it is within half a step."""
    step = np.median(np.abs(signed(np.diff(axis)))) if len(axis) > 1 else np.radians(_ERA5_STEP)
    apart = np.abs(signed(axis - value))
    return int(apart.argmin()) if apart.min() <= step / 2 + 1e-6 else None


def _check_times(wind: Any, name: str, findings: Findings) -> None:
    step = str(wind["u10"].attrs.get("GRIB_stepType", ""))
    # Monthly means have also been delivered along an axis of dates written as whole numbers.
    if step.startswith("avg") or {"date", "month", "season", "year"} & {*wind.dims}:
        raise input_error("monthly_means", name)
    axis = next((axis for axis in ("valid_time", "time") if axis in wind.variables), None)
    times = np.ravel(wind[axis].values) if axis else np.array([])
    if np.issubdtype(times.dtype, np.datetime64):
        check_times(times, name, findings, instant=step == "instant")
    else:
        findings.add("winds_untimed", file=name)
