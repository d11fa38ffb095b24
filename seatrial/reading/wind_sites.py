"""Where a table's winds were taken, and how far that is from the route."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seatrial.model import units
from seatrial.model.findings import Findings, input_error
from seatrial.model.geodesy import Position, distance_between
from seatrial.model.routes import WindSample
from seatrial.physics.base import Array, as_array
from seatrial.reading.tables.cells import number_in
from seatrial.reading.tables.columns import Column
from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.headings import meanings
from seatrial.reading.tables.hemispheres import with_hemispheres

# A series is for one site. Beyond the first distance that is worth a warning.
NEAR_THE_SITE, FAR_FROM_THE_SITE = 50e3, 300e3


def sites_in(table: Table) -> list[Position]:
    """The positions beside winds by their speed. They are only checked, so none is refused."""
    found = meanings(table.header.headings, WindSample, {})
    found = {i: m for i, m in found.items() if m.shape.attribute in Position._fields}
    table = with_hemispheres(table._replace(header=table.header._replace(columns=found)))
    columns = {
        each.shape.attribute: Column(i, "", each.shape, each.key, 1.0, ".")
        for i, each in table.header.columns.items()
    }
    if len(columns) < 2:
        return []
    axes, sites = [columns[axis] for axis in Position._fields], []
    for texts in dict.fromkeys(tuple(row.text(c.position) for c in axes) for row in table.rows):
        north, east = map(number_in, texts, axes)
        if north and east and abs(north[1]) <= 90 and abs(east[1]) <= 360:
            sites.append(Position(units.to_si(*north), units.to_si(*east)))
    return sites


def nearest_sites(
    legs: Sequence[Position],
    sites: Sequence[Position],
    name: str,
    findings: Findings,
    refused_at: str | None = None,
) -> list[Position]:
    """The site nearest each leg. With the route's place as `refused_at`, a far one is an error."""
    every = as_array(sites)
    nearest = [sites[int(_closeness(leg, every).argmax())] for leg in legs]
    apart = list(map(distance_between, legs, nearest))
    far = apart.index(max(apart))
    data: dict[str, Any] = {"file": name, "leg": far + 1, "apart_km": apart[far]}
    if refused_at is not None and apart[far] > FAR_FROM_THE_SITE:
        raise input_error("leg_outside_winds", refused_at, site=str(nearest[far]), **data)
    if apart[far] > NEAR_THE_SITE:
        findings.add("leg_far_from_winds", site=str(nearest[far]), **data)
    return nearest


def warn_of_pooling(sites: Sequence[Position], name: str, findings: Findings) -> None:
    """For winds that make one climate, although they may be from different seas."""
    every = as_array(sites)
    one = sites[int(_closeness(sites[0], every).argmin())]
    other = sites[int(_closeness(one, every).argmin())]
    if (apart := distance_between(one, other)) > FAR_FROM_THE_SITE:
        findings.add("winds_pooled", file=name, apart_km=apart, sites=[str(other), str(one)])


def _closeness(position: Position, sites: Array) -> Array:
    """The cosine of the arc to each site, on a sphere."""
    (north, east), (latitude, longitude) = sites.T, position
    along = np.cos(latitude) * np.cos(north) * np.cos(east - longitude)
    return as_array(np.sin(latitude) * np.sin(north) + along)
