"""One route, sailed many times in winds drawn from its climate."""

from typing import Any

import numpy as np

from seatrial.model.routes import CARBON_FACTORS, Operation, Passage
from seatrial.physics.base import Array, as_array
from seatrial.uncertainty.monte_carlo import Scatter
from seatrial.wind_propulsion.savings import grid
from seatrial.wind_propulsion.savings.result import (
    Histogram,
    LegResult,
    RouteResult,
    Spread,
    WindRose,
)

_ROSE_SECTOR = 3  # nodes of the grid


class Voyages:
    """A route's legs on the grid, outward and homeward."""

    def __init__(self, passage: Passage) -> None:
        self.passage = passage
        self.rows = grid.rows_for(max(float(climate.speed.max()) for climate in passage.climates))
        lengths = as_array([leg.length for leg in passage.legs])
        self.distance = float(lengths.sum())
        self.shares = np.ones(1) if np.isnan(self.distance) else lengths / self.distance
        self.ways = [
            [
                grid.on_grid(climate, leg.course + turn, self.rows)
                for leg, climate in zip(passage.legs, passage.climates, strict=True)
            ]
            for turn in (0, np.pi)
        ]
        self.winds = [as_array(np.tensordot(self.shares, legs, 1)) for legs in self.ways]
        self.wind = (self.winds[0] + self.winds[1]) / 2

    def mean(self, table: Array) -> float:
        """The exact mean of a table, both ways."""
        return float(np.sum(self.wind * table))

    def sail(
        self,
        table: grid.SavingTable,
        speed: float,
        operation: Operation,
        off_by: Scatter,
        **more: Any,
    ) -> RouteResult:
        """The route's result. `off_by` holds draws of the mean's error, and `more` its names."""
        random, passage = np.random.default_rng(operation.seed), self.passage
        drawn = [
            grid.draw_voyages(
                legs,
                self.shares,
                [table.net_saving, table.power_without],
                operation.voyages,
                random,
            )
            for legs in self.ways
        ]
        duration, carbon = self.distance / speed, CARBON_FACTORS[operation.fuel]

        def spread(voyages: Array, wind: Array, time: float) -> dict[str, Any]:
            net, without = voyages
            share = net / np.maximum(without, 1e-3 * without.mean())
            own_power = np.sum(wind * (table.gross_saving - table.net_saving))
            fuel = operation.sfoc * time
            return {
                "mean_net_saving_kw": net.mean(),
                "mean_net_saving_percent": net.mean() / without.mean(),
                "exact_net_saving": np.sum(wind * table.net_saving),
                "mean_gross_saving": net.mean() + own_power,
                "mean_power_without": without.mean(),
                **_scatter(net, "kw"),
                **_scatter(share, "percent"),
                "fuel_per_voyage": net.mean() * fuel,
                "std_fuel_per_voyage": net.std() * fuel,
                "co2_per_voyage": net.mean() * fuel * carbon,
                "std_co2_per_voyage": net.std() * fuel * carbon,
            }

        both = (drawn[0] + drawn[1]) / 2
        yearly = operation.sfoc * operation.time_at_sea
        yearly_spread = both[0].std() * yearly / np.sqrt(operation.time_at_sea / (2 * duration))
        low, high = np.percentile(both[0], [0, 99.5])
        counts, edges = np.histogram(both[0], 30, (low, max(high, low + 1e3)))
        guaranteed = passage.route.guaranteed_net_saving
        u95 = off_by.u95[0]
        return RouteResult.from_si(
            **more,
            **spread(both, self.wind, 2 * duration),
            outward=Spread.from_si(**spread(drawn[0], self.winds[0], duration)),
            homeward=Spread.from_si(**spread(drawn[1], self.winds[1], duration)),
            mean_net_saving_u95_kw=u95,
            mean_net_saving_u95_percent=u95 / both[1].mean(),
            fuel_per_year_u95=u95 * yearly,
            co2_per_year_u95=u95 * yearly * carbon,
            guarantee_probability=guaranteed
            and off_by.chance_above(0, both[0].mean() - guaranteed),
            wind=passage.source,
            speed=speed,
            distance=self.distance,
            mean_wind=self._mean_wind(self.wind),
            fuel_per_year=both[0].mean() * yearly,
            co2_per_year=both[0].mean() * yearly * carbon,
            std_fuel_per_year=yearly_spread,
            std_co2_per_year=yearly_spread * carbon,
            running=self.mean(table.running),
            untested=self.mean(table.untested),
            zero_thrust=self.mean(table.surplus),
            guaranteed_net_saving=guaranteed,
            guarantee_met=None if guaranteed is None else both[0].mean() >= guaranteed,
            waypoints=passage.waypoints,
            legs=self._legs(table),
            rose=self._rose(),
            histogram=Histogram.from_si(edges=edges, share=counts / operation.voyages),
        )

    def _mean_wind(self, probability: Array) -> float:
        return float(probability.sum(axis=1) @ (grid.SPEED_STEP * np.arange(self.rows)))

    def _legs(self, table: grid.SavingTable) -> tuple[LegResult, ...]:
        legs = self.passage.legs
        return LegResult.rows(
            latitude=[leg.middle and leg.middle.latitude for leg in legs],
            longitude=[leg.middle and leg.middle.longitude for leg in legs],
            course=[leg.course for leg in legs],
            length=[leg.length for leg in legs],
            mean_wind=[self._mean_wind(leg) for leg in self.ways[0]],
            outward_net_saving=[np.sum(leg * table.net_saving) for leg in self.ways[0]],
            homeward_net_saving=[np.sum(leg * table.net_saving) for leg in self.ways[1]],
        )

    def _rose(self) -> WindRose:
        by_speed = self.wind.sum(axis=1)
        # Classes of 1 m/s: a node on a boundary belongs half to each side.
        padded = np.append(by_speed, np.zeros(3 - len(by_speed) % 2))
        classes = padded[1::2] + (padded[:-1:2] + padded[2::2]) / 2
        classes[0] += padded[0] / 2
        by_angle = [
            np.roll(wind.sum(axis=0), 1).reshape(-1, _ROSE_SECTOR).sum(axis=1)
            for wind in self.winds
        ]
        return WindRose.from_si(
            speed=np.arange(len(classes)) + 0.5,
            speed_share=classes,
            angle=grid.ANGLES[::_ROSE_SECTOR],
            outward_share=by_angle[0],
            homeward_share=by_angle[1],
        )


def _scatter(saving: Array, ending: str) -> dict[str, float]:
    low, high = np.percentile(saving, [5, 95])
    figures = {"std": float(saving.std()), "p05": low, "p95": high}
    return {f"{name}_net_saving_{ending}": value for name, value in figures.items()}
