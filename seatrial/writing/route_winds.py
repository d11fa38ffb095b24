"""The attachment that stands for wind files which are too large: each leg's wind on the grid."""

import io
import zipfile
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from seatrial.model.findings import input_error
from seatrial.model.routes import Passage, part_key
from seatrial.physics.base import Array
from seatrial.wind_propulsion.savings import grid
from seatrial.wind_propulsion.savings.winds import outward_wind, stacked

ROUTE_WINDS = "route-winds.npz"
_LARGEST_UNPACKED = 1_000_000_000
# Some way above the strongest wind that a table may have.
_MOST_ROWS = grid.rows_for(200)


def packed(passages: Sequence[Passage], files: Collection[str]) -> bytes | None:
    """The outward wind of the parts that use these files. Rounding would change the draws."""
    winds: dict[str, Any] = {
        part_key(route, number): stacked(
            [outward_wind(c, leg.course) for c, leg in zip(part.climates, part.legs, strict=True)]
        )
        for route, passage in enumerate(passages, 1)
        for number, part in enumerate(passage.parts, 1)
        if part.file in files
    }
    if not winds:
        return None
    content = io.BytesIO()
    np.savez_compressed(content, **winds)
    return content.getvalue()


def unpacked(content: bytes) -> dict[str, Array]:
    """By part, shaped (leg, speed, angle). An attachment is input like any other."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(each.file_size for each in archive.infolist()) <= _LARGEST_UNPACKED:
                winds = dict(np.load(io.BytesIO(content), allow_pickle=False))
                if all(map(_is_wind, winds.values())):
                    return winds
    except Exception:  # A damaged archive can raise almost anything.
        raise input_error("carried_winds_unreadable", ROUTE_WINDS) from None
    raise input_error("carried_winds_unreadable", ROUTE_WINDS)


def _is_wind(legs: Array) -> bool:
    return bool(
        legs.dtype == float
        and legs.shape[2:] == grid.ANGLES.shape
        and legs.shape[1] <= _MOST_ROWS
        and np.all(legs >= 0)
        and np.allclose(legs.sum(axis=(1, 2)), 1, rtol=1e-9)
    )
