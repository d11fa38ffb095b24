"""The corrections in their order: resistances, power, depth, displacement."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seatrial.corrections import air, power, sea
from seatrial.corrections.air import TrueWind
from seatrial.corrections.extended import ExtendedPower, set_up_extended
from seatrial.corrections.loading import tested_volume, trial_volume
from seatrial.corrections.readings import Readings
from seatrial.corrections.water import DeepWater, Lackenby, Raven, Water, set_up_depth, set_up_water
from seatrial.model.needs import Needs
from seatrial.model.runs import Run
from seatrial.model.standards import WIND_PROPULSION_PROFILE_EXPONENT, Standard
from seatrial.physics.base import Array
from seatrial.physics.power import admiralty_factor


class AirLoads(NamedTuple):
    """What the air does. It depends on the speed over ground alone, so it is found once."""

    true_wind: air.TrueWind | None
    load: air.WindLoad | None
    wind_resistance: Array
    idle_drag: Array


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

    edition: Standard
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

    @property
    def displacement_factor(self) -> float:
        return float(admiralty_factor(*self.volumes)) if self.volumes else 1.0

    def air_loads(self, readings: Readings) -> AirLoads:
        nothing = np.zeros_like(readings.sog)
        if self.anemometer is None:
            return AirLoads(None, None, nothing, nothing)
        true = self.anemometer.true_wind(readings)
        flow = true.true_wind, true.true_wind_angle, readings.sog, readings.air_density
        load = self.superstructure.load(*flow) if self.superstructure else None
        return AirLoads(
            true,
            load,
            load.wind_resistance * readings.wind_factor if load else nothing,
            self.idle_drag.resistance(*flow) * readings.idle if self.idle_drag else nothing,
        )

    def to_ideal(
        self, readings: Readings, loads: AirLoads, speed: Array
    ) -> tuple[Resistances, power.IdealPower]:
        """Take wind, waves and water out of the power, at this speed through water."""
        wind_sea = swell = in_water = np.zeros_like(speed)
        calm = None
        if self.waves:
            wind_sea, swell = (
                self.waves.resistance(each, readings.heading, speed, readings.water_density)
                * readings.wave_factor
                for each in readings.seas
            )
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
        resistances, ideal = self.to_ideal(readings, loads, speed)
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


def profile_exponent(needs: Needs) -> float:
    """The exponent of the wind's profile over height."""
    on_off = needs.spec.trial.kind == "wind-propulsion"
    usual = WIND_PROPULSION_PROFILE_EXPONENT if on_off else needs.edition().wind_profile_exponent
    given = needs.spec.methods.wind_profile_exponent
    return usual if given is None else given


def set_up_chain(
    needs: Needs, runs: Sequence[Run], readings: Readings, paired: bool = False
) -> Chain:
    """The trial's chain. Whatever it lacks is among the problems of `needs` afterwards.

    `paired` says that the runs are double runs, in each of which the true wind is averaged.
    """
    spec, condition, edition = needs.spec, needs.condition(), needs.edition()
    on_off = spec.trial.kind == "wind-propulsion"
    exponent = profile_exponent(needs)
    superstructure = air.set_up_superstructure(needs, condition)
    idle_drag = air.set_up_idle_drag(needs, exponent)
    wind_needed_by = (
        air.wind_choice(needs, condition)
        or (idle_drag and "the idle propulsor's drag")
        or (on_off and "a wind propulsion trial")
    )
    if wind_needed_by:
        air.require_anemometer(needs, runs, readings, wind_needed_by)
    height = spec.loading.anemometer_height
    anemometer = None if height is None else air.Anemometer(height, exponent, paired)

    waves = sea.set_up_waves(needs, condition, readings)
    if waves:
        sea.require_seas(needs, runs, readings, waves)
    in_water = None
    if _applies(needs, "water"):
        by = 'water = "temperature-density"' + (
            "" if spec.methods.given("water") else " (the default)"
        )
        in_water = set_up_water(needs, runs, readings, edition, by)
    depth = set_up_depth(needs, runs, readings, edition)
    volumes = _volumes(needs, readings) if _applies(needs, "displacement") else None

    wanted: dict[str, str] = {}
    propulsion, extended = None, spec.methods.power == "extended"
    if extended:
        # It finds its own efficiency, and only the water and depth corrections need the ship's.
        by, needed = "the water or depth correction", in_water or isinstance(depth, Raven)
        power.shaft_efficiency(needs)
        propulsion = power.set_up_propulsion(needs if needed else needs.aside(), by)
    elif any((superstructure, idle_drag, waves, in_water)):
        by = "the Direct Power Method"
        if needs.default(spec.methods, "power") == "none":
            cause = '"none" leaves no way to correct for wind, waves or water: leave those out too'
            needs.findings.complain(spec.methods.place, cause, "power", at="power")
        wanted["xi_p"], propulsion = by, power.set_up_propulsion(needs, by)
    elif isinstance(depth, Raven):
        propulsion = power.set_up_propulsion(needs, 'shallow_water = "raven"')
    if in_water and not condition.baseline:
        needs.findings.assume("With no baseline, R_T0 is taken from each run's measured power.")
    if propulsion or (volumes and volumes[0] != volumes[1]):
        wanted["xi_n"] = "the rpm correction"
    if isinstance(depth, Lackenby):
        wanted["xi_v"] = 'the rpm correction with shallow_water = "lackenby"'
    by_curves = set_up_extended(needs, runs, readings) if extended else None
    load = by_curves or power.set_up_load_variation(
        needs, runs, readings, {} if extended else wanted, rpm_wanted=not on_off
    )
    return Chain(
        edition,
        anemometer,
        superstructure,
        idle_drag,
        waves,
        in_water,
        depth,
        volumes,
        propulsion,
        load,
    )


def _applies(needs: Needs, correction: str) -> bool:
    """Whether a correction that has a default is made."""
    methods = needs.spec.methods
    if needs.spec.trial.kind == "wind-propulsion" and not methods.given(correction):
        needs.findings.assume(
            f"[methods] {correction} was not given: it is not corrected for, "
            "as it is the same in the off and the on runs."
        )
        return False
    return bool(getattr(methods, correction) != "none")


def _volumes(needs: Needs, readings: Readings) -> tuple[float, float] | None:
    """The displacement on the day and in the model test."""
    condition, by = needs.condition(), "the displacement correction"
    hint = ' (or [methods] displacement = "none")'
    tested = tested_volume(needs, condition)
    if tested is None and not needs.spec.methods.given("displacement"):
        needs.findings.assume("Displacement is not corrected for: no reference value is given.")
        return None
    if tested is None:
        tested = needs.number(condition, "displacement", by, hint)
    return trial_volume(needs, readings, by, hint), tested
