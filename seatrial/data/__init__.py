"""Tables of coefficients and limits. `SOURCES.md` beside them says where each comes from."""

import csv
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray


def table_rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(files(__name__).joinpath(name).read_text("utf-8").splitlines()))


@cache
def wind_data_sets() -> dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]]:
    """Angles [rad] and C_AA of each ITTC wind data set, by "ship/condition"."""
    points: dict[str, list[tuple[float, float]]] = {}
    for row in table_rows("wind_cx.csv"):
        name = f"{row['ship']}/{row['condition']}"
        points.setdefault(name, []).append(
            (np.radians(float(row["angle_deg"])), -float(row["C_X"]))
        )
    return {name: (np.array(rows)[:, 0], np.array(rows)[:, 1]) for name, rows in points.items()}


@cache
def b_series_terms(quantity: str) -> NDArray[np.float64]:
    """For "KT" or "KQ", each term's coefficient and its powers of J, P/D, A_E/A_0 and Z."""
    columns = ("coefficient", "s_J", "t_PD", "u_AeA0", "v_Z")
    rows = [
        row for row in table_rows("wageningen_b_coefficients.csv") if row["quantity"] == quantity
    ]
    return np.array([[float(row[column]) for column in columns] for row in rows])


@cache
def imo_wind_matrix() -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    """The bins' central speeds [m/s], the angles off the bow [rad], and the probabilities."""
    rows = table_rows("imo_global_wind_matrix.csv")
    degrees = range(0, 360, 5)
    return (
        np.array([float(row["u_centre_ms"]) for row in rows]),
        np.radians(degrees),
        np.array([[float(row[f"a{angle}"]) for angle in degrees] for row in rows]),
    )
