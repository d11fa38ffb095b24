"""Wind propulsors, and the routes that they are to sail."""

from typing import Literal

from seatrial.model.record import Record, TableFile, key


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


class WindPropulsion(PropulsorUnit):
    """The wind propulsors, and the condition at which their saving is stated."""

    maker: str | None = key("maker", "Maker and model")
    reference_speed: float | None = key("reference_speed_kn", "Reference speed", gt=0, le=70)
    nominal_wind: float | None = key("nominal_wind_ms", "Nominal true wind at 10 m", gt=0, le=40)
    speed_source: Literal["log", "gps"] | None = key(
        "speed_source", "What gives the change of speed between off and on"
    )
    units: list[PropulsorUnit] = key("units", "Units that differ, each overriding these keys", [])

    def all_units(self) -> list[PropulsorUnit]:
        """Each kind of unit, with the general keys filled in. `count` is each unit's own."""
        general = {
            name: getattr(self, name)
            for name in PropulsorUnit.keys()
            if self.given(name) and name != "count"
        }
        return [
            unit.model_copy(update={k: v for k, v in general.items() if not unit.given(k)})
            for unit in self.units
        ] or [self]


class Route(Record):
    """A route on which to predict the saving."""

    name: str | None = key("name", "Name")
    wind: Literal["imo"] | TableFile | None = key("wind", "The wind on the route")
