"""The wind on a route, from a table or a Global Wind Atlas file."""

import re

import numpy as np

from seatrial.files.curves import Columns
from seatrial.files.folder import Folder
from seatrial.files.tables.matrix import read_matrix
from seatrial.files.text import decode
from seatrial.model.geodesy import Position
from seatrial.model.problems import Findings, InputError, refusal
from seatrial.model.record import TableFile
from seatrial.model.routes import Climate, WindCell, climate_of
from seatrial.physics.base import Array, as_array

_MOST_WIND = 70.0


def read_wind_climate(folder: Folder, file: TableFile, findings: Findings) -> Climate:
    """A table with a row for each class or observation, or with a column for each direction."""
    name, matrix = file.table, read_matrix(folder, file, findings)
    if matrix is None:
        table = Columns(folder, file, WindCell, findings)
        try:
            kind, angle = table.one_of("wind_from", "true_wind_angle")
            speed, weight = table.one_of("wind")[1], table.optional("probability")
        except InputError as error:
            raise findings.error_of(error.problems) from None
        if weight is None:
            findings.assume(
                f"{name} has no column probability: its rows are taken as equally likely."
            )
        return _checked(
            name, speed, angle, np.ones(1) if weight is None else weight, kind != "wind_from"
        )
    speed, angles, weight, off_the_bow = matrix
    findings.assume(
        f"The directions in {name} are taken from {'the bow' if off_the_bow else 'north'}."
    )
    width = np.diff(np.sort(angles)).min()
    return _checked(
        name, speed[:, None, None], _spread(angles, width), weight[..., None], off_the_bow
    )


def _spread(centres: Array, width: float) -> Array:
    """Directions spaced evenly across each sector, 5° apart or less, on a new last axis."""
    count = max(1, int(np.ceil(round(np.degrees(width) / 5, 6))))
    return as_array(centres[:, None] + width * ((np.arange(count) + 0.5) / count - 0.5))


def _checked(name: str, speed: Array, angle: Array, weight: Array, off_the_bow: bool) -> Climate:
    if not np.all((speed >= 0) & (speed <= _MOST_WIND)):
        raise refusal(name, f"every row needs a wind speed between 0 and {_MOST_WIND:g} m/s")
    if np.any(weight < 0) or not weight.sum() > 0:
        raise refusal(name, "the probabilities must not be negative, nor all 0")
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
        raise refusal(name, "this is not a whole Global Wind Atlas .lib file") from None
    if 0 not in roughness or 10 not in heights:
        raise refusal(name, "the file has no wind for roughness 0, which is water, at 10 m")
    block, level = blocks[list(roughness).index(0)], list(heights).index(10)
    share, scale, shape = block[0], block[1 + 2 * level], block[2 + 2 * level]
    if not (np.all(scale > 0) and np.all(shape > 0)):
        raise refusal(name, "a Weibull parameter is not above 0")
    edges = np.arange(0, 50.1, 0.25)[:, None]
    weight = -np.diff(np.exp(-((edges / scale) ** shape)), axis=0) * share
    width = 2 * np.pi / sectors
    angles = _spread(as_array(width * np.arange(sectors)), width)
    likely = weight.sum(axis=1) > 1e-9 * weight.sum()
    climate = _checked(
        name, (edges[:-1] + 0.125)[likely, :, None], angles, weight[likely, :, None], False
    )
    findings.assume(
        f"In {name}, roughness 0 is taken for open water and the first sector for north."
    )
    site = re.search(r"<coordinates>\s*(-?\d+\.?\d*)\s*,\s*(-?\d+\.?\d*)", title)
    return climate, site and Position(*np.radians([float(site[2]), float(site[1])]))
