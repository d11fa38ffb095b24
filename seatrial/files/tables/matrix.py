"""A table of how often the wind has each speed and direction, laid out either way round."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seatrial.files import sizes
from seatrial.files.folder import Folder
from seatrial.files.tables import layout
from seatrial.files.tables.columns import choose_decimals, how_to_set
from seatrial.files.tables.finding import sheets_of
from seatrial.files.tables.headings import meaning_of, meanings, same_heading
from seatrial.files.tables.layout import Row, cell_at, text_of
from seatrial.files.tables.numbers import is_blank, parse_number
from seatrial.files.tables.rows import SUMMARY, say_passed_over
from seatrial.files.tables.sectors import CALM, is_direction, sector_degrees, speed_class
from seatrial.model import units
from seatrial.model.problems import Findings, listed, refusal
from seatrial.model.record import TableFile
from seatrial.model.routes import WindCell
from seatrial.physics.base import Array, as_array

_TOTAL = re.compile(r"(all|omni|gesamt|σ|∑)(?![a-z])", re.IGNORECASE)


class WindMatrix(NamedTuple):
    """`weight` has a row for each speed and a column for each direction. All is in SI."""

    speed: Array
    direction: Array
    weight: Array
    off_the_bow: bool


class _Grid(NamedTuple):
    """A matrix turned to have a row for each speed; `along` is what the file has for each."""

    top: Row
    body: list[Row]
    along: str

    @property
    def headings(self) -> list[str]:
        return [text_of(cell) for cell in self.top.cells]


def _corner(heading: str) -> dict[str, str | None]:
    """The keys that a heading names, by attribute. A corner may have two: "TWS [kn] / TWA"."""
    found = (meaning_of(part.strip(), WindCell) for part in re.split(r"\\| / ", heading))
    return {meaning.shape.attribute: meaning.name for meaning in found if meaning}


def _find(rows: Sequence[Row], file: TableFile) -> _Grid | None:
    for first, row in enumerate(rows[: layout.HEAD]):
        texts = [text_of(cell) for cell in row.cells]
        named = {each.shape.attribute for each in meanings(texts, WindCell, file.columns).values()}
        if "wind" in named and named & {"wind_from", "true_wind_angle"}:
            return None
        classes = [index for index, text in enumerate(texts) if speed_class(text, ".")]
        if len(classes) >= 2 and classes[0] and len(rows) <= sizes.MOST_COLUMNS:
            side = classes[0] - 1
            below = [text_of(cell_at(each, side)) for each in rows[first + 1 :]]
            # Numbers alone do not tell speeds from directions.
            by_words = any(is_direction(text) and text.isalpha() for text in below)
            by_corner = next(iter(_corner(texts[side])), "") in ("wind_from", "true_wind_angle")
            if sum(map(is_direction, below)) >= 4 and (by_words or by_corner):
                top, *body = layout.transposed(rows[first:])[side:]
                return _Grid(top, body, "column")
        if sum(map(is_direction, texts)) >= 4 and not is_direction(texts[0]):
            return _Grid(row, list(rows[first + 1 :]), "row")
    return None


def _speed_columns(headings: Sequence[str], file: TableFile) -> dict[int, str | None]:
    """The columns of speeds, each with a name that ends in its unit, if that is given."""
    found: dict[int, str | None] = {}
    for index, heading in enumerate(headings):
        mapped = [ours for ours, theirs in file.columns.items() if same_heading(heading, theirs)]
        for name in (*mapped, _corner(heading).get("wind"), heading.lower()):
            if name and units.unit_of(name).dimension == "speed":
                found.setdefault(index, name)
    if found:
        return found
    side = next(index for index, heading in enumerate(headings) if is_direction(heading)) - 1
    side -= bool(side and CALM.fullmatch(headings[side]))
    # Under a heading that is not understood, the speeds may be of another height.
    return {side: None} if not headings[side] or _corner(headings[side]) else {}


def _speed(cell: object, key: str | None, decimal: str, place: str, advice: str) -> float:
    """The middle of a class of speeds."""
    text = text_of(cell)
    found = speed_class(text, decimal if isinstance(cell, str) else ".")
    if found is None:
        raise refusal(place, f'"{text}" is not a wind speed, nor a class such as 4-8, <4 or Calm')
    low, high, ending = found
    if high is None:
        raise refusal(
            place, f'the class "{text}" has no upper end; give it one, as in {low:g}-{low + 4:g}'
        )
    key = f"wind_{ending}" if ending else key
    if key is None and high:
        raise refusal(place, f'the wind speed "{text}" has no unit; {advice}')
    return units.to_si(key or "", (low + high) / 2)


def _number(cell: object, decimal: str, place: str) -> float:
    if is_blank(cell):
        return 0.0
    number = (cell, "") if isinstance(cell, float | int) else parse_number(str(cell), decimal)
    if number is None or number[1].strip("%"):
        raise refusal(place, f'"{cell}" is not a number')
    return float(number[0])


def _is_total(text: str) -> bool:
    return bool(SUMMARY.match(text) or _TOTAL.match(text))


def _has_number(cells: Sequence[object]) -> bool:
    return any(parse_number(text_of(cell), ".") for cell in cells)


def _say_unused(
    grid: _Grid, used: Sequence[int], sectors: Sequence[int], name: str, findings: Findings
) -> None:
    """Numbers under a heading that is not understood may be a sector's, or only an aside."""
    across = "column" if grid.along == "row" else "row"
    width = max(len(row.cells) for row in (grid.top, *grid.body))
    for index in sorted(set(range(width)) - set(used)):
        heading = text_of(cell_at(grid.top, index))
        if not _has_number([cell_at(row, index) for row in grid.body]):
            continue
        if _is_total(heading):
            findings.assume(
                f'{name}: the {across} "{heading}" is taken for no data, and passed over.'
            )
        elif index < sectors[0]:
            findings.warn(f'{name}: the {across} "{heading}" was ignored: it is no direction.')
        else:
            raise refusal(
                name,
                f'the {across} "{heading}" has numbers, but is no direction; head it in degrees '
                "or as N, NNE, NE and so on, or as Calm or Total, or take it out",
            )


def _without_repeats(
    degrees: Array, weight: Array, headings: Sequence[str], name: str, findings: Findings
) -> list[int]:
    """The sectors, less one that only closes the circle, as 360 does after 0."""
    kept: dict[float, int] = {}
    for index, angle in enumerate(degrees % 360):
        first = kept.setdefault(angle, index)
        if first == index:
            continue
        both = listed(f'"{headings[each]}"' for each in (first, index))
        if weight[:, index].any() and not np.array_equal(weight[:, first], weight[:, index]):
            raise refusal(
                name, f"{both} are one direction, with different numbers; keep one, or add them up"
            )
        findings.assume(f"{name}: {both} are one direction, which is counted once.")
    return list(kept.values())


def read_matrix(folder: Folder, file: TableFile, findings: Findings) -> WindMatrix | None:
    """The matrix in a file, or None if the file has a row for each speed and direction."""
    name, (sheets, separator) = file.table, sheets_of(folder, file, WindCell, findings)
    grids = {title: grid for title, rows in sheets.items() if (grid := _find(rows, file))}
    if not grids:
        return None
    if len(grids) > 1:
        advice = how_to_set(file, f'sheet = "{next(iter(grids))}"')
        raise refusal(
            name, f"the sheets {listed(grids)} each hold such a table; to choose, {advice}"
        )
    (grid,) = grids.values()
    headings, speeds = grid.headings, _speed_columns(grid.headings, file)
    centres = [i for i in speeds if re.search("centre|center", headings[i].lower())] or list(speeds)
    if not centres or len(centres) > 2:
        advice = how_to_set(file, f'columns = {{ wind_ms = "{headings[0] or "Its heading"}" }}')
        raise refusal(
            name,
            "the table needs one column of true wind speeds at 10 m with their unit, such as "
            f"wind_ms; to name it, {advice}",
        )
    sectors = [index for index, heading in enumerate(headings) if is_direction(heading)]
    calms = [index for index, heading in enumerate(headings) if CALM.fullmatch(heading)]
    body, skipped = list[Row](), list[Row]()
    for row in grid.body:
        label = text_of(cell_at(row, centres[0]))
        is_data = speed_class(label, ".") or _has_number([cell_at(row, i) for i in sectors + calms])
        if text := next(filter(None, map(text_of, row.cells)), ""):
            (body if is_data and not _is_total(text) else skipped).append(row)
    say_passed_over(skipped, grid.along, name, findings)
    _say_unused(grid._replace(body=body), [*speeds, *sectors, *calms], sectors, name, findings)
    cells = {index: [cell_at(row, index) for row in body] for index in centres + sectors + calms}
    decimals = choose_decimals(cells, headings, separator, name, file)
    advice = 'write it beside each speed, as in "6 m/s" or "12 kn"'
    speed, weights = [], []
    for row in body:
        place = f"{name}, {grid.along} {row.number}"
        shares = [
            _number(cell_at(row, i), decimals[i], f"{place}, {headings[i]}")
            for i in sectors + calms
        ]
        if any(shares):
            weights.append(shares)
            speed.append(
                np.mean(
                    [
                        _speed(cell_at(row, i), speeds[i], decimals[i], place, advice)
                        for i in centres
                    ]
                )
            )
        elif all(is_blank(cell_at(row, i)) for i in sectors) and _has_number(
            row.cells[sectors[-1] :]
        ):
            raise refusal(
                place, "there is a total, but no share for any direction; put it under one or more"
            )
    weight, calm = np.hsplit(as_array(weights).reshape(-1, len(sectors + calms)), [len(sectors)])
    labels = [headings[index] for index in sectors]
    degrees = as_array(sector_degrees(labels, name))
    kept = _without_repeats(degrees, weight, labels, name, findings)
    if len(kept) < 2:
        raise refusal(name, "the table needs more than one direction")
    weight = weight[:, kept]
    if calm.any():
        speed.append(np.float64(0))
        weight = np.vstack([weight, np.full(len(kept), calm.sum() / len(kept))])
    if any(
        not parse_number(text_of(cell), ".") or re.search(r"\d\s*(-|–|to|bis)", text_of(cell))
        for cell in cells[centres[0]]
    ):
        findings.assume(
            f"{name}: each class of wind speeds is taken at its middle, and a calm at 0."
        )
    off_the_bow = labels[0].lower().startswith("a") or "true_wind_angle" in _corner(
        headings[centres[0]]
    )
    return WindMatrix(as_array(speed), np.radians(degrees[kept]), weight, off_the_bow)
