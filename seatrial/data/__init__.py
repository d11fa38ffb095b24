"""Published tables. `SOURCES.md` beside them says where each comes from."""

import csv
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(files(__name__).joinpath(name).read_text("utf-8").splitlines()))


@cache
def wind_data_sets() -> dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]]:
    """Angles [rad] and C_AA of each ITTC wind data set, by "ship/condition"."""
    points: dict[str, list[tuple[float, float]]] = {}
    for row in _rows("wind_cx.csv"):
        name = f"{row['ship']}/{row['condition']}"
        points.setdefault(name, []).append(
            (np.radians(float(row["angle_deg"])), -float(row["C_X"]))
        )
    return {name: (np.array(rows)[:, 0], np.array(rows)[:, 1]) for name, rows in points.items()}
