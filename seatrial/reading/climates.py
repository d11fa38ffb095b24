"""The wind on a route, from a table or a Global Wind Atlas file."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from seatrial.model.findings import Findings, input_error
from seatrial.model.geodesy import Position
from seatrial.model.record import TableFile
from seatrial.model.routes import Climate, WindCell, climate_of
from seatrial.physics.base import Array, as_array
from seatrial.reading.folder import Folder
from seatrial.reading.observations import check_observations
from seatrial.reading.tables.matrix import read_matrix
from seatrial.reading.tables.records import NumberTable
from seatrial.reading.tables.sectors import number_or_label
from seatrial.reading.tables.source import Source
from seatrial.reading.text import decode
from seatrial.reading.wind_sites import nearest_sites, sites_in, warn_of_pooling

_MOST_WIND = 70.0


def read_wind_climate(
    folder: Folder, file: TableFile, findings: Findings, legs: Sequence[Position] = ()
) -> Climate:
    """A table with a row for each class or observation, or with a column for each direction."""
    name, source = file.table, Source(file.table, file, WindCell, findings)
    if matrix := read_matrix(folder, source):
        findings.add("wind_from_bow" if matrix.off_the_bow else "wind_from_north", file=name)
        angles = _spread(matrix.direction, np.diff(np.sort(matrix.direction)).min())
        speed, shares = matrix.speed[:, None, None], matrix.weight[..., None]
        _warn_of_a_short_sum(name, matrix.weight, findings)
        return _checked(name, speed, angles, shares, matrix.off_the_bow)
    table = NumberTable(folder, file, WindCell, findings, partial(number_or_label, source))
    kind, angles = table.one_of("wind_from", "true_wind_angle")
    speed, weight = table.column("wind"), table.optional("probability")
    if (sites := sites_in(table.table)) and legs:
        nearest_sites(legs, sites, name, findings)
    # Winds off the bow were met on a voyage, and belong together.
    if sites and kind == "wind_from":
        warn_of_pooling(sites, name, findings)
    if weight is None:
        check_observations(table, speed, angles, sites, source)
        weight = np.ones(1)
    _warn_of_a_short_sum(name, weight, findings)
    return _checked(name, speed, angles, weight, off_the_bow=kind != "wind_from")


def _warn_of_a_short_sum(name: str, weight: Array, findings: Findings) -> None:
    """Shares should sum to 1 or 100. Counts and hours, which may sum to anything, are whole."""
    total = float(weight.sum())
    if 0 < total < 0.97 or (50 < total < 97 and np.any(weight % 1)):
        findings.add("shares_short", file=name, total=total)
    elif total > 0 and min(abs(total - 1), abs(total / 100 - 1)) > 1e-3:
        findings.add("shares_scaled", file=name, total=total)


def _spread(centres: Array, width: float) -> Array:
    """Directions spaced evenly across each sector, 5° apart or less, on a new last axis."""
    count = max(1, int(np.ceil(round(np.degrees(width) / 5, 6))))
    return as_array(centres[:, None] + width * ((np.arange(count) + 0.5) / count - 0.5))


def _checked(name: str, speed: Array, angle: Array, weight: Array, off_the_bow: bool) -> Climate:
    if not np.all((speed >= 0) & (speed <= _MOST_WIND)):
        raise input_error("impossible_wind", name, most_ms=_MOST_WIND)
    if np.any(weight < 0) or not weight.sum() > 0:
        raise input_error("impossible_shares", name)
    return climate_of(speed, angle, weight, off_the_bow)


def read_wind_atlas(
    folder: Folder, name: str, findings: Findings
) -> tuple[Climate, Position | None]:
    """The wind over water at 10 m in a Global Wind Atlas .lib file, and the site that it is for."""
    title, _, body = decode(folder.read(name), name, findings).partition("\n")
    try:
        numbers = as_array([float(word) for word in body.split()])
        surfaces, levels, sectors = (int(count) for count in numbers[:3])
        roughness, heights, rest = np.split(numbers[3:], [surfaces, surfaces + levels])
        blocks = rest.reshape(surfaces, 1 + 2 * levels, sectors)
    except (ValueError, OverflowError):
        raise input_error("atlas_unreadable", name) from None
    if 0 not in roughness or 10 not in heights:
        raise input_error("atlas_lacks_water", name)
    block, level = blocks[list(roughness).index(0)], list(heights).index(10)
    share, scale, shape = block[0], block[1 + 2 * level], block[2 + 2 * level]
    if not (np.all(scale > 0) and np.all(shape > 0)):
        raise input_error("impossible_weibull", name)
    edges = np.arange(0, 50.1, 0.25)[:, None]
    weight = -np.diff(np.exp(-((edges / scale) ** shape)), axis=0) * share
    width = 2 * np.pi / sectors
    angles = _spread(as_array(width * np.arange(sectors)), width)
    likely = weight.sum(axis=1) > 1e-9 * weight.sum()
    speed = (edges[:-1] + 0.125)[likely, :, None]
    climate = _checked(name, speed, angles, weight[likely, :, None], off_the_bow=False)
    findings.add("atlas_reading", file=name)
    site = re.search(r"<coordinates>\s*(-?\d+\.?\d*)\s*,\s*(-?\d+\.?\d*)", title)
    return climate, site and Position(*np.radians([float(site[2]), float(site[1])]))
