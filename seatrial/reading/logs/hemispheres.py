"""A log's latitude and longitude, completed from the columns beside them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from seatrial.reading.logs.delimited import Section, read_cells
from seatrial.reading.logs.source import LogSource
from seatrial.reading.tables.columns import Column
from seatrial.reading.tables.hemispheres import parted_positions, unpacked


def join_hemispheres(
    frame: pd.DataFrame, section: Section, columns: Mapping[str, Column], source: LogSource
) -> None:
    """Put each position into its column of `frame`. One with an open sign becomes no number."""
    parted = [each for each in parted_positions(section.table) if each.quantity in columns]
    wanted = {index: columns[p.quantity].decimal for p in parted for index in p.columns[1:]}
    if not wanted:
        return
    if any(each.packed for each in parted):
        source.add("packed_minutes_read")
    if section.text:
        beside = read_cells(section, wanted, source)
    else:
        beside = pd.DataFrame({index: section.table.cells(index) for index in wanted})
    for each in parted:
        position = columns[each.quantity].position
        degrees, *parts = frame[position], *(beside[index] for index in each.columns[1:])
        if len(parts) == 1 and pd.api.types.is_numeric_dtype(degrees):
            codes, words = pd.factorize(parts[0])
            sign = np.array([*map(each.sign, words), 0])[codes]
            is_open = degrees.notna() & ((sign == 0) | ((sign > 0) & (degrees < 0)))
            size = unpacked(degrees.to_numpy(float)) if each.packed else degrees.abs()
            frame[position] = np.where(is_open, np.inf, np.where(sign < 0, -size, size))
        else:
            cells = (part.astype(object).where(part.notna(), "") for part in (degrees, *parts))
            frame[position] = pd.Series(map(each.joined, *cells), frame.index, dtype=object)
