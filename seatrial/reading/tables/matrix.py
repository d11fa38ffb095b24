"""A table of how often the wind has each speed and direction, laid out either way round."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from seatrial.model import units
from seatrial.model.routes import WindCell
from seatrial.physics.base import Array, as_array
from seatrial.reading import sizes
from seatrial.reading.folder import Folder
from seatrial.reading.tables import layout
from seatrial.reading.tables.columns import check_mapped_units, decimal_marks
from seatrial.reading.tables.error_cells import is_error
from seatrial.reading.tables.finding import Table, sheets_of
from seatrial.reading.tables.headings import meaning_of, meanings, same_heading
from seatrial.reading.tables.layout import Header, Row, text_of
from seatrial.reading.tables.numbers import is_blank, parse_number
from seatrial.reading.tables.rows import SUMMARY, say_passed_over
from seatrial.reading.tables.sectors import (
    CALM,
    is_direction,
    sector_degrees,
    sector_middles,
    speed_class,
)
from seatrial.reading.tables.source import Source
from seatrial.reading.times import BadValueError

_TOTAL = re.compile(r"(all|omni|gesamt|σ|∑)(?![a-z])", re.IGNORECASE)
_MOMENT = re.compile(r"\d+([-/.])\d+\1\d\d|\d+:\d\d")


class WindMatrix(NamedTuple):
    """`weight` has a row for each speed and a column for each direction. All is in SI."""

    speed: Array
    direction: Array
    weight: Array
    off_the_bow: bool


def _corner(heading: str) -> dict[str, str | None]:
    """The keys that a heading names, by attribute. A corner may have two: "TWS [kn] / TWA"."""
    found = (meaning_of(part.strip(), WindCell) for part in re.split(r"\\| / ", heading))
    return {meaning.shape.attribute: meaning.name for meaning in found if meaning}


def _with_sector_middles(rows: list[Row]) -> list[Row]:
    """The rows, with each sector that is written as a range written as its middle."""
    top = rows[: 2 * layout.HEAD]
    for line in (*top, *layout.transposed(top)):
        if middles := sector_middles(line.texts):
            return [Row(n, [middles.get(text_of(c), c) for c in cells]) for n, cells in rows]
    return rows


def _find(rows: list[Row], separator: str | None, source: Source) -> Table | None:
    """The matrix on a sheet, turned to have a row for each speed."""
    rows = _with_sector_middles(rows)
    for first, row in enumerate(rows[: layout.HEAD]):
        texts = row.all_texts
        columns = meanings(texts, WindCell, source.options.columns)
        named = {each.shape.attribute for each in columns.values()}
        if "wind" in named and named & {"wind_from", "true_wind_angle"}:
            return None
        classes = [index for index, text in enumerate(texts) if speed_class(text)]
        if len(classes) >= 2 and classes[0] and len(rows) <= sizes.MOST_COLUMNS:
            side = classes[0] - 1
            below = [each.text(side) for each in rows[first + 1 :]]
            # Numbers alone do not tell speeds from directions.
            by_words = any(is_direction(text) and not text[-1].isdigit() for text in below)
            by_corner = next(iter(_corner(texts[side])), "") in ("wind_from", "true_wind_angle")
            if sum(map(is_direction, below)) >= 4 and (by_words or by_corner):
                top, *body = layout.transposed(rows[first:])[side:]
                return Table(Header(top.all_texts, {}, 1), body, "column", separator)
        is_record = is_direction(row.text(0)) and "wind" not in named
        is_record |= any(map(_MOMENT.match, texts))
        if sum(map(is_direction, texts)) >= 4 and not is_record:
            return Table(Header(texts, {}, 1), rows[first + 1 :], "row", separator)
    return None


def _speed_columns(headings: Sequence[str], mapping: Mapping[str, str]) -> dict[int, str | None]:
    """The columns of speeds, each with a name that ends in its unit, if that is given."""
    found: dict[int, str | None] = {}
    for index, heading in enumerate(headings):
        mapped = [ours for ours, theirs in mapping.items() if same_heading(heading, theirs)]
        for name in (*mapped, _corner(heading).get("wind"), heading.lower()):
            if name and units.unit_of(name).dimension == "speed":
                found.setdefault(index, name)
    if found:
        return found
    side = next(index for index, heading in enumerate(headings) if is_direction(heading)) - 1
    side -= bool(side and CALM.fullmatch(headings[side]))
    # Under a heading that is not understood, the speeds may be of another height.
    return {side: None} if not headings[side] or _corner(headings[side]) else {}


def _is_total(text: str) -> bool:
    return bool(SUMMARY.match(text) or _TOTAL.match(text))


def _has_number(cells: Sequence[object]) -> bool:
    return any(parse_number(text_of(cell), ".") or is_error(cell) for cell in cells)


def _data_rows(table: Table, speed: int, shares: Sequence[int], source: Source) -> list[Row]:
    kept, skipped = list[Row](), list[Row]()
    for row in table.rows:
        if row.texts:
            is_data = speed_class(row.text(speed)) or _has_number([row.cell(i) for i in shares])
            (kept if is_data and not _is_total(row.texts[0]) else skipped).append(row)
    say_passed_over(skipped, table.along, source)
    return kept


def _say_unused(table: Table, used: Sequence[int], first_sector: int, source: Source) -> None:
    """Numbers under a heading that is not understood may be a sector's, or only an aside."""
    top = Row(0, table.header.headings)
    for index in range(max(len(row.cells) for row in (top, *table.rows))):
        if index in used or not _has_number(table.cells(index)):
            continue
        line = {"line": "column" if table.along == "row" else "row", "heading": top.text(index)}
        if _is_total(top.text(index)):
            source.add("total_ignored", **line)
        elif index < first_sector:
            source.add("aside_ignored", **line)
        else:
            raise source.error("not_a_direction", **line)


def _share(cell: object, decimal: str, at: str, source: Source) -> float:
    if is_blank(cell):
        return 0.0
    number = (cell, "") if isinstance(cell, float | int) else parse_number(str(cell), decimal)
    if number is None or number[1].strip("%"):
        raise source.error("not_a_share", at, value=str(cell))
    return float(number[0])


def _speed(cell: object, key: str | None, decimal: str, at: str, source: Source) -> float:
    """The middle of a class of speeds, in m/s."""
    text = text_of(cell)
    found = speed_class(text, decimal if isinstance(cell, str) else ".")
    if found is None:
        raise source.error("not_a_wind_speed", at, value=text)
    try:
        middle = found.middle()
    except BadValueError as error:
        raise source.error(
            error.code, at, **error.about(text, f'the class "{text}"').data
        ) from None
    if middle and not (found.key or key):
        raise source.error("speed_lacks_unit", at, value=text)
    if found.low != found.high or CALM.match(text):
        source.add("class_middles")
    return units.to_si(found.key or key or "", middle)


def _numbers(
    table: Table,
    speeds: Mapping[int, str | None],
    sectors: list[int],
    calms: list[int],
    source: Source,
) -> tuple[Array, Array]:
    """The speed of each row that has any wind, and its shares: the sectors', then the calms'."""
    marks = decimal_marks(table, [*speeds, *sectors, *calms], source)
    headings, speed, weight = table.header.headings, [], []
    for row in table.rows:
        at = table.place_of(row)
        shares = [
            _share(row.cell(i), marks[i], f"{at}, {headings[i]}", source) for i in sectors + calms
        ]
        after = [cell for i, cell in enumerate(row.cells) if i > sectors[-1] and i not in speeds]
        if any(shares):
            ends = [_speed(row.cell(i), key, marks[i], at, source) for i, key in speeds.items()]
            speed.append(np.mean(ends))
            weight.append(shares)
        elif all(is_blank(row.cell(i)) for i in sectors) and _has_number(after):
            raise source.error("total_alone", at)
    return as_array(speed), as_array(weight).reshape(-1, len(sectors + calms))


def _without_repeats(
    degrees: Array, weight: Array, headings: Sequence[str], source: Source
) -> list[int]:
    """The sectors, less one that only closes the circle, as 360 does after 0."""
    kept: dict[float, int] = {}
    for index, angle in enumerate(degrees % 360):
        first = kept.setdefault(angle, index)
        if first == index:
            continue
        both = {"first": headings[first], "second": headings[index]}
        if weight[:, index].any() and not np.array_equal(weight[:, first], weight[:, index]):
            raise source.error("sectors_disagree", **both)
        source.add("sector_repeated", **both)
    if len(kept) < 2:
        raise source.error("one_direction")
    return list(kept.values())


def read_matrix(folder: Folder, source: Source) -> WindMatrix | None:
    """The matrix in a file, or None if the file has a row for each speed and direction."""
    sheets, separator = sheets_of(folder, source)
    tables = {t: table for t, rows in sheets.items() if (table := _find(rows, separator, source))}
    if not tables:
        return None
    table = tables[source.only_sheet(list(tables))]
    headings = table.header.headings
    check_mapped_units(headings, source)
    named = _speed_columns(headings, source.options.columns)
    speeds = {i: key for i, key in named.items() if re.search("(?i)cent(re|er)", headings[i])}
    speeds = speeds or named
    if not 0 < len(speeds) <= 2:
        advice = source.how_to_map("wind_ms", headings[0] or "Its heading")
        raise source.error("no_speed_column", advice=advice)
    sectors = [index for index, heading in enumerate(headings) if is_direction(heading)]
    calms = [index for index, heading in enumerate(headings) if CALM.fullmatch(heading)]
    table = table._replace(rows=_data_rows(table, min(speeds), sectors + calms, source))
    _say_unused(table, [*named, *sectors, *calms], sectors[0], source)
    speed, shares = _numbers(table, speeds, sectors, calms, source)
    weight, calm = np.hsplit(shares, [len(sectors)])
    labels = [headings[index] for index in sectors]
    degrees = as_array(sector_degrees(labels, source))
    kept = _without_repeats(degrees, weight, labels, source)
    weight = weight[:, kept]
    if empty := [labels[i] for i in kept if not table.is_filled(sectors[i])]:
        source.add("sectors_empty", sectors=empty)
    if calm.any():
        speed = np.append(speed, 0.0)
        weight = np.vstack([weight, np.full(len(kept), calm.sum() / len(kept))])
    # The IMO's matrix heads its angles off the bow a0, a5 and so on.
    off_the_bow = labels[0][0] in "aA" or "true_wind_angle" in _corner(headings[min(speeds)])
    return WindMatrix(speed, np.radians(degrees[kept]), weight, off_the_bow)
