"""A route's wind on the grid, outward and homeward."""

import numpy as np

from seatrial.model.routes import Climate, GriddedWind, Passage
from seatrial.physics.base import Array, as_array
from seatrial.wind_propulsion.savings import grid
from seatrial.wind_propulsion.savings.result import WindRose

_ROSE_SECTOR = 3  # nodes of the grid


def outward_wind(climate: Climate | GriddedWind, course: float) -> Array:
    """The probability of each node on a leg, up to the leg's strongest wind."""
    if isinstance(climate, GriddedWind):
        return climate.probability
    return grid.on_grid(climate, course, grid.rows_for(float(climate.speed.max())))


def stacked(winds: list[Array]) -> Array:
    """(leg, speed, angle), with as many speeds as the windiest leg has."""
    rows = max(map(len, winds))
    return np.stack([np.pad(wind, ((0, rows - len(wind)), (0, 0))) for wind in winds])


class RouteWinds:
    """`legs` is shaped (way, leg, speed, angle); `ways` is its mean over the route's length."""

    def __init__(self, passage: Passage) -> None:
        lengths = as_array([leg.length for leg in passage.legs])
        self.distance = float(lengths.sum())
        self.shares = np.ones(1) if np.isnan(self.distance) else lengths / self.distance
        pairs = zip(passage.climates, passage.legs, strict=True)
        outward = stacked([outward_wind(climate, leg.course) for climate, leg in pairs])
        homeward = [
            wind if climate.off_the_bow else np.roll(wind, len(grid.ANGLES) // 2, axis=1)
            for wind, climate in zip(outward, passage.climates, strict=True)
        ]
        self.rows = outward.shape[1]
        self.legs = np.stack([outward, homeward])
        self.ways = as_array(np.tensordot(self.shares, self.legs, (0, 1)))

    def rose(self, times: Array) -> WindRose:
        """`times` is each way's share of the time."""
        # Classes of 1 m/s: a node on a boundary belongs half to each side.
        padded = np.pad(self.ways, ((0, 0), (0, 3 - self.rows % 2), (0, 0)))
        classes = padded[:, 1::2] + (padded[:, :-1:2] + padded[:, 2::2]) / 2
        classes[:, 0] += padded[:, 0] / 2
        joint = np.roll(classes, 1, axis=2).reshape(*classes.shape[:2], -1, _ROSE_SECTOR).sum(3)
        return WindRose.from_si(
            speed=np.arange(joint.shape[1]) + 0.5,
            speed_share=times @ joint.sum(axis=2),
            angle=grid.ANGLES[::_ROSE_SECTOR],
            angle_share=times @ joint.sum(axis=1),
            outward_share=joint[0].sum(axis=0),
            homeward_share=joint[1].sum(axis=0),
            outward_joint=joint[0],
            homeward_joint=joint[1],
        )


def mean_wind(probability: Array) -> float:
    return float(probability.sum(axis=1) @ (grid.SPEED_STEP * np.arange(len(probability))))
