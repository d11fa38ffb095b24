"""The wind on a route from a table of its components, as ERA5's time series are delivered."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC

from seatrial.model.findings import Findings, input_error
from seatrial.model.geodesy import Position
from seatrial.model.record import TableFile
from seatrial.model.routes import Climate, WindCell, WindSample, climate_of_components
from seatrial.physics.base import as_array
from seatrial.reading.folder import Folder
from seatrial.reading.tables.finding import sheets_of
from seatrial.reading.tables.headings import meaning_of, meanings
from seatrial.reading.tables.layout import HEAD, transposed
from seatrial.reading.tables.records import records_of, settled_table
from seatrial.reading.tables.source import Source
from seatrial.reading.wind_sites import nearest_sites
from seatrial.reading.wind_times import check_table, times_in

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
    source = Source(name, file, WindSample, own, UTC)
    table, columns = settled_table(folder, source)
    rows = records_of(table, columns, WindSample, source)
    if own.problems and not times_in(table, source):
        # A month such as 2024-01 is no time, but the fault to name is that the winds are means.
        check_table(table, source, (), 0)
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
    times = [row.time for row in rows if row.time] or times_in(table, source)
    check_table(table, replace(source, findings=findings), times, len(sites))
    climates = {at: climate_of_components(*as_array(winds).T) for at, winds in sites.items()}
    if not legs and len(sites) > 1:
        raise input_error("wind_needs_waypoints", place, file=name)
    if not legs or None in sites:
        return [*climates.values()] * max(len(legs), 1)
    nearest = nearest_sites(legs, [site for site in sites if site], name, findings, place)
    return [climates[site] for site in nearest]
