"""Wind propulsors."""

from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from seatrial.model.record import Record, TableFile, key
from seatrial.physics.base import Array, as_array


class Operated(NamedTuple):
    """How the units of one kind were run, shaped (unit, run). An rpm is NaN if not measured."""

    running: Array
    rpm: Array

    @property
    def share(self) -> Array:
        return as_array(self.running.mean(axis=0))

    @property
    def weights(self) -> Array:
        """For a mean over the units that run, or over them all where none does."""
        counted = np.where(self.share > 0, self.running, 1.0)
        return as_array(counted / counted.sum(axis=0))

    def in_runs(self, chosen: np.ndarray) -> "Operated":
        return Operated(self.running[:, chosen], self.rpm[:, chosen])


class PropulsorUnit(Record):
    """One or more wind propulsors that are alike."""

    type: Literal["rotor", "suction-wing", "wing"] | None = key("type", "Type")
    count: int = key("count", "Number of units", 1, ge=1, le=30)
    height: float | None = key("height_m", "Height or span", gt=0, le=120)
    diameter: float | None = key("diameter_m", "Diameter of a rotor", gt=0, le=15)
    chord: float | None = key("chord_m", "Chord of a wing", gt=0, le=50)
    base_above_keel: float | None = key("base_above_keel_m", "Base above the keel", gt=0, le=100)
    x: float | None = key("x_m", "Position ahead of midships", ge=-300, le=300)
    max_rpm: float | None = key("max_rpm", "Top speed of a rotor", gt=0, le=1000)
    idle_drag_coefficient: float = key(
        "idle_drag_coefficient", "Drag coefficient when idle", 0.5, ge=0, le=3
    )
    stowed_when_idle: bool = key("stowed_when_idle", "Out of the wind when idle", False)
    flap: bool = key("flap", "A rigid wing has a flap", False)
    polar: str | TableFile | None = key(
        "polar", "File of the maker's polar, instead of the generic one"
    )
    max_apparent_wind: float | None = key(
        "max_apparent_wind_ms", "It idles above this apparent wind", gt=0, le=80
    )


class Guarantee(Record):
    """A saving that the maker guarantees."""

    speed: float | None = key("speed_kn", "Speed; the reference speed unless given", gt=0, le=70)
    true_wind: float | None = key(
        "true_wind_ms", "True wind at 10 m; the nominal unless given", gt=0, le=40
    )
    true_wind_angle: float | None = key("true_wind_angle_deg", "Off the bow", ge=-180, le=360)
    net_saving: float | None = key("net_saving_kw", "Net saving", gt=0)
    gross_saving: float | None = key("gross_saving_kw", "Gross saving, instead", gt=0)


class WindPropulsion(PropulsorUnit):
    """The wind propulsors, and the condition at which their saving is stated."""

    maker: str | None = key("maker", "Maker and model")
    reference_speed: float | None = key("reference_speed_kn", "Reference speed", gt=0, le=70)
    nominal_wind: float | None = key("nominal_wind_ms", "Nominal true wind at 10 m", gt=0, le=40)
    speed_source: Literal["log", "gps"] | None = key(
        "speed_source", "What gives the change of speed between off and on"
    )
    start_up: float = key(
        "start_up_s", "Time to spin up or raise it, and to stop it", 300.0, ge=0, le=3600
    )
    max_rudder: float = key("max_rudder_deg", "Most rudder that it may cause", 20.0, gt=0, le=45)
    max_heel: float = key("max_heel_deg", "Most heel that it may cause", 10.0, gt=0, le=45)
    curve_speeds: list[Annotated[float, Field(gt=0, le=70)]] | None = key(
        "curve_speeds_kn", "Speeds of the saving curves, beside the reference speed", max_length=6
    )
    curve_winds: list[Annotated[float, Field(gt=0, le=40)]] | None = key(
        "curve_winds_ms",
        "True winds of the saving curves; else 6, 10, 14 and the nominal",
        max_length=5,
    )
    guarantees: list[Guarantee] = key("guarantees", "Savings that the maker guarantees", [])
    units: list[PropulsorUnit] = key("units", "Units that differ, each overriding these keys", [])

    def all_units(self) -> list[PropulsorUnit]:
        """Each kind of unit, with the general keys filled in. `count` is each unit's own."""
        general = [name for name in PropulsorUnit.keys() if self.given(name) and name != "count"]
        return [
            unit.model_copy(update={k: getattr(self, k) for k in general if not unit.given(k)})
            for unit in self.units
        ] or [self]
