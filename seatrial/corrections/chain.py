"""The corrections in their order: resistances, power, depth, displacement."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seatrial.corrections import air, power, sea
from seatrial.corrections.air import TrueWind
from seatrial.corrections.extended import ExtendedPower, set_up_extended
from seatrial.corrections.loading import tested_volume, trial_volume
from seatrial.corrections.readings import Readings
from seatrial.corrections.water import DeepWater, Lackenby, Raven, Water, set_up_depth, set_up_water
from seatrial.model.findings import Findings
from seatrial.model.methods import METHOD_TITLES, as_written
from seatrial.model.require import Require, or_default, standard_of
from seatrial.model.standards import Standard
from seatrial.model.trial import Trial
from seatrial.physics.base import Array
from seatrial.physics.power import admiralty_factor


class AirLoads(NamedTuple):
    """What the speed through water does not change, so that it is found once."""

    true_wind: air.TrueWind | None
    load: air.WindLoad | None
    wind_resistance: Array
    idle_drag: Array
    # The wind sea's and the swell's resistance, ready for any speed.
    seas: tuple[sea.BySpeed, ...]


class Resistances(NamedTuple):
    """What the water does at a speed through it, and the sum with the air's part."""

    wind_sea_resistance: Array
    swell_resistance: Array
    wave_resistance: Array
    water_resistance: Array
    added_resistance: Array
    calm_resistance: Array | None


class Final(NamedTuple):
    """Each run in deep water at the model test's displacement."""

    final_speed: Array
    final_power: Array
    final_rpm: Array


class Corrected(NamedTuple):
    """Every step of the chain, each value shaped (batch, run)."""

    speed: Array
    air: AirLoads
    resistances: Resistances
    ideal: power.IdealPower
    deep: DeepWater | None
    final: Final

    @property
    def true_wind(self) -> TrueWind:
        """The true wind, in a trial that cannot do without it."""
        assert self.air.true_wind is not None
        return self.air.true_wind


@dataclass(frozen=True)
class Chain:
    """The methods of one trial. A part that is None is left out."""

    standard: Standard
    anemometer: air.Anemometer | None
    superstructure: air.Superstructure | None
    idle_drag: air.IdleDrag | None
    waves: sea.Waves | None
    water: Water | None
    depth: Lackenby | Raven | None
    volumes: tuple[float, float] | None
    propulsion: power.Propulsion | None
    load_variation: power.LoadVariation | ExtendedPower

    @property
    def corrects_resistance(self) -> bool:
        return any((self.superstructure, self.idle_drag, self.waves, self.water))

    @cached_property
    def displacement_factor(self) -> float:
        return float(admiralty_factor(*self.volumes)) if self.volumes else 1.0

    def air_loads(self, readings: Readings) -> AirLoads:
        nothing, waves = np.zeros(readings.sog.shape), self.waves
        seas = tuple(waves.in_sea(each, readings.water_density) for each in readings.seas if waves)
        if self.anemometer is None:
            return AirLoads(None, None, nothing, nothing, seas)
        true = self.anemometer.true_wind(readings)
        flow = true.true_wind, true.true_wind_angle, readings.sog, readings.air_density
        load = self.superstructure.load(*flow) if self.superstructure else None
        return AirLoads(
            true,
            load,
            load.wind_resistance * readings.wind_factor if load else nothing,
            self.idle_drag.in_runs(flow, readings) if self.idle_drag else nothing,
            seas,
        )

    def to_ideal(
        self, readings: Readings, loads: AirLoads, speed: Array
    ) -> tuple[Resistances, power.IdealPower]:
        """Take wind, waves and water out of the power, at this speed through water."""
        wind_sea = swell = in_water = np.zeros(speed.shape)
        calm = None
        if loads.seas:
            wind_sea, swell = (each(speed) * readings.wave_factor for each in loads.seas)
        wind_sea = wind_sea + readings.wave_error
        if self.water and self.propulsion:
            calm = self.propulsion.calm_resistance(speed, readings.power)
            in_water = self.water.resistance(readings, speed, calm)
        total = loads.wind_resistance + loads.idle_drag + wind_sea + swell + in_water
        resistances = Resistances(wind_sea, swell, wind_sea + swell, in_water, total, calm)
        if not (self.corrects_resistance and self.propulsion):
            return resistances, power.IdealPower(readings.power, readings.rpm)
        return resistances, self.load_variation.ideal_power(readings, speed, total, self.propulsion)

    def correct(self, readings: Readings, loads: AirLoads, speed: Array) -> Corrected:
        """The whole chain, at this speed through water."""
        return self.from_ideal(readings, loads, speed, *self.to_ideal(readings, loads, speed))

    def from_ideal(
        self,
        readings: Readings,
        loads: AirLoads,
        speed: Array,
        resistances: Resistances,
        ideal: power.IdealPower,
    ) -> Corrected:
        """The rest of the chain: depth and displacement."""
        deep, efficiency = None, np.ones_like(speed)
        if self.depth:
            if self.propulsion:
                efficiency = self.propulsion.eta_d(speed) * self.propulsion.shaft_efficiency
            deep = self.depth.correct(readings, speed, ideal.corrected_power, efficiency)
        loss = deep.shallow_speed_loss if deep else 0.0
        shaft = (deep.deep_power if deep else ideal.corrected_power) * self.displacement_factor
        rpm = self.load_variation.ideal_rpm(readings, shaft, loss)
        final = Final(speed * (1 + loss), shaft, rpm)
        return Corrected(speed, loads, resistances, ideal, deep, final)


def set_up_chain(
    trial: Trial, readings: Readings, findings: Findings, paired: bool = False
) -> Chain:
    """The chain for these readings. What the ship's particulars lack is among the problems then.

    `paired` says that the readings are of double runs, in each of which the true wind is averaged.
    """
    spec, methods, standard = trial.spec, trial.spec.methods, standard_of(trial, findings)
    superstructure = air.set_up_superstructure(trial, findings)
    idle_drag = air.set_up_idle_drag(trial, findings)
    if by := air.wind_needed_by(trial) or (idle_drag and air.BY_IDLE_DRAG):
        Require(trial, findings, by).number(spec.loading, "anemometer_height")
    height, exponent = spec.loading.anemometer_height, trial.wind_profile_exponent
    anemometer = None if height is None else air.Anemometer(height, exponent, paired)
    waves = sea.set_up_waves(trial, readings, findings)
    water = set_up_water(trial, readings, findings) if _applies(trial, "water", findings) else None
    depth = set_up_depth(trial, readings, findings)
    volumes = _volumes(trial, readings, findings)

    wanted: dict[str, str] = {}
    propulsion = by_curves = None
    if methods.power == "extended":
        # It finds its own efficiency, and only the water and depth corrections need the ship's.
        power.shaft_efficiency(trial, findings)
        own = findings if water or isinstance(depth, Raven) else Findings()
        require = Require(trial, own, "the water or depth correction")
        propulsion = power.set_up_propulsion(trial, require)
        by_curves = set_up_extended(trial, findings)
    else:
        if any((superstructure, idle_drag, waves, water)):
            if or_default(methods, "power", findings) != "direct":
                findings.problem("no_power_method", methods.place, at="power")
            wanted["xi_p"] = f"the {METHOD_TITLES['direct']}"
        if wanted or isinstance(depth, Raven):
            by = wanted.get("xi_p") or as_written("shallow_water", "raven")
            propulsion = power.set_up_propulsion(trial, Require(trial, findings, by))
        if propulsion or (volumes and volumes[0] != volumes[1]):
            wanted["xi_n"] = power.BY_RPM
        if isinstance(depth, Lackenby):
            wanted["xi_v"] = f"{power.BY_RPM} with {as_written('shallow_water', 'lackenby')}"
    load = by_curves or power.set_up_load_variation(trial, readings, wanted, findings)
    parts = superstructure, idle_drag, waves, water, depth, volumes, propulsion, load
    return Chain(standard, anemometer, *parts)


def _applies(trial: Trial, correction: str, findings: Findings) -> bool:
    """Whether a correction that has a default is made."""
    if trial.is_on_off and not trial.spec.methods.given(correction):
        findings.add("same_off_and_on", key=correction)
        return False
    return bool(getattr(trial.spec.methods, correction) != "none")


def _volumes(trial: Trial, readings: Readings, findings: Findings) -> tuple[float, float] | None:
    """The displacement on the day and in the model test, where it is corrected for."""
    if not _applies(trial, "displacement", findings):
        return None
    tested = tested_volume(trial.condition, findings)
    if tested is None and not trial.spec.methods.given("displacement"):
        findings.add("no_reference_displacement")
        return None
    require = Require(trial, findings, "the displacement correction")
    hint = ' (or [methods] displacement = "none")'
    tested = tested or require.number(trial.condition, "displacement", hint)
    return trial_volume(trial, readings, require, hint), tested
