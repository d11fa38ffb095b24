"""One route, sailed many times in winds drawn from its climate."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from seatrial.model.routes import CARBON_FACTORS, Operation, Passage
from seatrial.model.units import NAUTICAL_MILE
from seatrial.physics.base import Array, as_array
from seatrial.uncertainty.monte_carlo import Scatter
from seatrial.wind_propulsion.savings import grid
from seatrial.wind_propulsion.savings.result import (
    Histogram,
    LegResult,
    PartResult,
    RouteResult,
    WayResult,
)
from seatrial.wind_propulsion.savings.winds import RouteWinds, mean_wind


class Way(NamedTuple):
    """How the ship sails one way of a route."""

    condition: str
    speed: float


class Voyages:
    """A route sailed out and home. `tables` holds the ship's saving on each way."""

    def __init__(
        self,
        passage: Passage,
        winds: RouteWinds,
        ways: Sequence[Way],
        tables: Sequence[grid.SavingTable],
    ) -> None:
        self.passage, self.winds, self.ways, self.tables = passage, winds, ways, tables
        self.paces = as_array([1 / way.speed for way in ways])
        self.times = self.paces / self.paces.sum()
        # The share of a round voyage's time that is spent on each way at each node.
        self.weights = self.times[:, None, None] * winds.ways

    def _by_way(self, of: Callable[[grid.SavingTable], Array]) -> Array:
        return as_array(np.sum(self.winds.ways * [*map(of, self.tables)], axis=(1, 2)))

    def mean(self, of: Callable[[grid.SavingTable], Array]) -> float:
        """The exact mean over the time of a round voyage."""
        return float(self.times @ self._by_way(of))

    def wind_of_the_saving(self) -> float:
        """The mean true wind, where each counts by what it saves. A calm needs no trial."""
        saved = self.weights * np.maximum([table.net_saving for table in self.tables], 0)
        shares = saved if saved.any() else self.weights
        return mean_wind(shares.sum(axis=0) / shares.sum())

    def sail(self, operation: Operation, off_by: Scatter, range_low: float) -> RouteResult:
        """The route's result.

        `off_by` holds draws of the mean's error. `range_low` is NaN once there has been a trial.
        """
        random, passage, winds = np.random.default_rng(operation.seed), self.passage, self.winds
        drawn = [
            grid.draw_voyages(
                legs,
                winds.shares,
                [table.net_saving, table.power_without],
                operation.voyages,
                random,
            )
            for legs, table in zip(winds.legs, self.tables, strict=True)
        ]
        carbon = CARBON_FACTORS[operation.fuel]
        exact = self._by_way(lambda table: table.net_saving)
        own_power = self._by_way(lambda table: table.gross_saving - table.net_saving)

        def spread(sailed: Array) -> dict[str, Any]:
            """`sailed` is 1 for each way that counts, and 0 for the other."""
            paces = sailed * self.paces
            times = paces / paces.sum()
            net, without = times[0] * drawn[0] + times[1] * drawn[1]
            share = net / np.maximum(without, 1e-3 * without.mean())
            fuel = operation.sfoc * winds.distance * paces.sum()
            per_mile = net.mean() * NAUTICAL_MILE * paces.sum() / sailed.sum()
            return {
                "mean_net_saving_kw": net.mean(),
                "mean_net_saving_percent": net.mean() / without.mean(),
                "exact_net_saving": times @ exact,
                "mean_gross_saving": net.mean() + times @ own_power,
                "mean_power_without": without.mean(),
                **_scatter(net, "kw"),
                **_scatter(share, "percent"),
                "fuel_per_voyage": net.mean() * fuel,
                "std_fuel_per_voyage": net.std() * fuel,
                "co2_per_voyage": net.mean() * fuel * carbon,
                "std_co2_per_voyage": net.std() * fuel * carbon,
                "net_saving_per_mile": per_mile,
                "fuel_per_mile": per_mile * operation.sfoc,
            }

        outward, homeward = (
            WayResult.from_si(**spread(sailed), **way._asdict(), time=time)
            for sailed, way, time in zip(np.eye(2), self.ways, self.times, strict=True)
        )
        net, without = self.times[0] * drawn[0] + self.times[1] * drawn[1]
        duration = winds.distance * self.paces.sum()
        yearly = operation.sfoc * operation.time_at_sea
        yearly_spread = net.std() * yearly / np.sqrt(operation.time_at_sea / duration)
        low, high = np.percentile(net, [0, 99.5])
        counts, edges = np.histogram(net, 30, (low, max(high, low + 1e3)))
        guaranteed = passage.route.guaranteed_net_saving
        u95 = off_by.u95[0]
        # The low end is an exact sum, and the mean is drawn.
        least = np.minimum(range_low, net.mean())
        return RouteResult.from_si(
            name=passage.route.name,
            **self.ways[0]._asdict(),
            **spread(np.ones(2)),
            outward=outward,
            homeward=homeward,
            mean_net_saving_u95_kw=u95,
            mean_net_saving_u95_percent=u95 / without.mean(),
            range_low_net_saving_kw=least,
            range_low_net_saving_percent=least / without.mean(),
            fuel_per_year_u95=u95 * yearly,
            co2_per_year_u95=u95 * yearly * carbon,
            fuel_per_voyage_u95=u95 * operation.sfoc * duration,
            fuel_per_mile_u95=u95 * operation.sfoc * NAUTICAL_MILE * self.paces.mean(),
            guarantee_probability=guaranteed and off_by.chance_above(0, net.mean() - guaranteed),
            wind=passage.source,
            course_matters=any(part.course_matters for part in passage.parts),
            distance=winds.distance,
            mean_wind=mean_wind(self.weights.sum(axis=0)),
            fuel_per_year=net.mean() * yearly,
            co2_per_year=net.mean() * yearly * carbon,
            std_fuel_per_year=yearly_spread,
            std_co2_per_year=yearly_spread * carbon,
            running=self.mean(lambda table: table.running),
            untested=self.mean(lambda table: table.untested),
            zero_thrust=self.mean(lambda table: table.surplus),
            guaranteed_net_saving=guaranteed,
            guarantee_met=None if guaranteed is None else net.mean() >= guaranteed,
            waypoints=passage.waypoints,
            legs=self._legs(),
            parts=self._parts(),
            rose=winds.rose(self.times),
            histogram=Histogram.from_si(edges=edges, share=counts / operation.voyages),
        )

    def _by_leg(self) -> dict[str, Array]:
        out, home = (
            np.sum(legs * table.net_saving, axis=(1, 2))
            for legs, table in zip(self.winds.legs, self.tables, strict=True)
        )
        wind = as_array([mean_wind(leg) for leg in self.winds.legs[0]])
        return {"mean_wind": wind, "outward_net_saving": out, "homeward_net_saving": home}

    def _legs(self) -> tuple[LegResult, ...]:
        legs = self.passage.legs
        return LegResult.rows(
            latitude=[leg.middle and leg.middle.latitude for leg in legs],
            longitude=[leg.middle and leg.middle.longitude for leg in legs],
            course=[leg.course for leg in legs],
            length=[leg.length for leg in legs],
            **self._by_leg(),
        )

    def _parts(self) -> tuple[PartResult, ...]:
        parts, by_leg = self.passage.parts, self._by_leg()
        owner = np.repeat(np.arange(len(parts)), [len(part.legs) for part in parts])
        shares = np.bincount(owner, self.winds.shares)
        return PartResult.rows(
            name=[part.name for part in parts],
            wind=[part.source for part in parts],
            wind_file=[part.file or None for part in parts],
            course_matters=[part.course_matters for part in parts],
            legs=[len(part.legs) for part in parts],
            distance=shares * self.winds.distance,
            **{k: np.bincount(owner, self.winds.shares * v) / shares for k, v in by_leg.items()},
        )


def _scatter(saving: Array, ending: str) -> dict[str, float]:
    low, high = np.percentile(saving, [5, 95])
    figures = {"std": float(saving.std()), "p05": low, "p95": high}
    return {f"{name}_net_saving_{ending}": value for name, value in figures.items()}
