"""The wind on a route from a table of its components, as ERA5's time series are delivered."""

from collections.abc import Sequence
from datetime import UTC
from typing import Any

import numpy as np

from seatrial.model.findings import Findings, input_error
from seatrial.model.geodesy import Position, distance_between
from seatrial.model.record import TableFile
from seatrial.model.routes import Climate, WindCell, WindSample, climate_of_components
from seatrial.physics.base import as_array
from seatrial.reading.folder import Folder
from seatrial.reading.tables.finding import sheets_of
from seatrial.reading.tables.headings import meaning_of, meanings
from seatrial.reading.tables.layout import HEAD, transposed
from seatrial.reading.tables.records import read_records
from seatrial.reading.tables.source import Source
from seatrial.reading.wind_times import as_times, check_times

# A series is for one site. Beyond the first distance that is worth a warning.
NEAR_THE_SITE, FAR_FROM_THE_SITE = 50e3, 300e3
_ERA5_NAMES = {"u10": "u10_ms", "v10": "v10_ms", "valid_time": "time"}


def as_series(folder: Folder, file: TableFile) -> TableFile | None:
    """The file with ERA5's own headings mapped, if it has components. U10 alone is a speed."""
    sheets, _ = sheets_of(folder, Source(file.table, file, WindSample, Findings()))
    for rows in sheets.values():
        top = rows[:HEAD]
        for line in (*top, *transposed(top)[:HEAD]):
            found = [meaning_of(text, WindSample) for text in line.texts]
            if any(each and each.shape.attribute == "north" for each in found):
                if _is_by_speed(line.texts, file):
                    return None
                ours = {_ERA5_NAMES[t.lower()]: t for t in line.texts if t.lower() in _ERA5_NAMES}
                mapped = {key.partition("_")[0] for key in file.columns}
                ours = {k: text for k, text in ours.items() if k.partition("_")[0] not in mapped}
                return file.model_copy(update={"columns": ours | file.columns})
    return file if any(key.startswith("v10_") for key in file.columns) else None


def _is_by_speed(headings: list[str], file: TableFile) -> bool:
    """Whether the components only stand beside the columns of a table of speeds or of classes."""
    others = [text for text in headings if not meaning_of(text, WindSample)]
    named = {each.shape.attribute for each in meanings(others, WindCell, file.columns).values()}
    is_mapped = any(key.startswith("wind_") for key in file.columns)
    return "probability" in named or is_mapped or {"wind", "true_wind_angle"} <= named


def read_series(
    folder: Folder, file: TableFile, legs: Sequence[Position], place: str, findings: Findings
) -> list[Climate]:
    """The wind at the table's position nearest each leg's middle, or with no legs its only wind."""
    name, own = file.table, Findings()
    rows = read_records(folder, file, WindSample, own, UTC)
    findings.absorb(own)
    own.stop_on_problems()
    sites: dict[Position | None, list[tuple[float, float]]] = {}
    for row in rows:
        if row.east is None or row.north is None:
            findings.add("era5_gaps", file=name)
            continue
        north, east = row.latitude, row.longitude
        site = None if north is None or east is None else Position(north, east)
        sites.setdefault(site, []).append((row.east, row.north))
    if not sites:
        raise input_error("components_missing", name)
    if None in sites and len(sites) > 1:
        raise input_error("positions_incomplete", name)
    days = (row.time or row.day for row in rows)
    check_times(as_times(filter(None, days)), name, findings)
    climates = {at: climate_of_components(*as_array(winds).T) for at, winds in sites.items()}
    if not legs and len(sites) > 1:
        raise input_error("wind_needs_waypoints", place, file=name)
    if not legs or None in sites:
        return [*climates.values()] * max(len(legs), 1)
    nearest = _nearest(legs, [site for site in sites if site], name, place, findings)
    return [climates[site] for site in nearest]


def _nearest(
    legs: Sequence[Position], sites: Sequence[Position], name: str, place: str, findings: Findings
) -> list[Position]:
    north, east = as_array(sites).T
    nearest = []
    for leg in legs:
        cosine = np.sin(leg.latitude) * np.sin(north)
        cosine += np.cos(leg.latitude) * np.cos(north) * np.cos(east - leg.longitude)
        nearest.append(sites[int(cosine.argmax())])
    apart = list(map(distance_between, legs, nearest))
    far = apart.index(max(apart))
    data: dict[str, Any] = {"file": name, "leg": far + 1, "apart_km": apart[far]}
    if apart[far] > FAR_FROM_THE_SITE:
        raise input_error("leg_outside_winds", place, site=str(nearest[far]), **data)
    if apart[far] > NEAR_THE_SITE:
        findings.add("leg_far_from_winds", site=str(nearest[far]), **data)
    return nearest
