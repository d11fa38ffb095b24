"""Values that are possible one by one, and impossible or unusual together."""

from collections.abc import Mapping

from seatrial.model import units
from seatrial.model.findings import Findings
from seatrial.model.record import Record
from seatrial.model.ship import Condition, Floating
from seatrial.model.spec import Spec
from seatrial.physics import particulars

# Attributes that stand in for one another.
ALTERNATIVES = (
    ("displacement", "displacement_mass"),
    ("wave_period", "wave_peak_period", "wave_zero_crossing_period"),
    ("swell_period", "swell_peak_period", "swell_zero_crossing_period"),
    ("power", "engine_power", "mcr_share", "limited_share", "speed", "rpm"),
    ("guaranteed_speed", "guaranteed_power", "guaranteed_engine_power"),
    ("guaranteed_net_saving", "guaranteed_gross_saving"),
    ("waypoints", "gpx"),
    ("net_saving", "gross_saving"),
)
_USUAL_LOAD_VARIATION = {"xi_p": (-0.5, 0.05), "xi_n": (0.0, 0.5), "xi_v": (0.0, 0.7)}
_USUAL_ROTOR = {"idle_drag_coefficient": (0.2, 1.5)}
_MOST_AIR_OFF_WATER = 18.0


def _usual_sizes(
    length: float, beam: float, condition: Condition
) -> dict[str, tuple[float, float]]:
    """By this program's own judgement: wide enough for a barge and for a cruise ship."""
    sizes = {
        "transverse_area": (0.12 * beam**2, 1.9 * beam**2),
        "lateral_area": (0.1 * length * beam, 1.7 * length * beam),
        "bow_length": (0.04 * length, 0.65 * length),
        "length_of_entrance": (0.05 * length, 0.7 * length),
        "length_of_run": (0.05 * length, 0.7 * length),
        "lateral_centre_x": (-0.25 * length, 0.25 * length),
        "lateral_centre_z": (0.06 * beam, beam),
        "bridge_height": (0.2 * beam, 2.2 * beam),
        "gm": (0.003 * beam, 0.7 * beam),
    }
    if (draught := condition.mean_draught) and (volume := condition.volume):
        surface = float(particulars.wetted_surface(length, draught, volume))
        sizes["wetted_surface"] = 0.7 * surface, 1.5 * surface
        sizes["waterplane_area"] = 0.85 * volume / draught, 1.15 * length * beam
        sizes["midship_area"] = 0.95 * volume / length, 1.3 * beam * draught
    return sizes


def _warn_of_unusual(
    record: Record, usual: Mapping[str, tuple[float, float]], findings: Findings
) -> None:
    for attribute, ends in usual.items():
        value, key = getattr(record, attribute), record.keys()[attribute]
        if value is not None and not ends[0] <= value <= ends[1]:
            given, least, most = (
                units.show(each, units.split(key)[1], 3) for each in (value, *ends)
            )
            table = record.place.partition(", ")[2]
            findings.add("value_unusual", table=table, key=key, given=given, least=least, most=most)


def check_alternatives(record: Record, findings: Findings) -> None:
    """Note keys that stand in for one another and are both given."""
    for group in (each for each in ALTERNATIVES if {*each} <= {*record.keys()}):
        given = [record.keys()[attribute] for attribute in group if record.given(attribute)]
        if len(given) > 1:
            findings.problem("both_given", record.place, key=given[0], other=given[1])


def check_consistency(spec: Spec, findings: Findings) -> None:
    """Note what cannot be true of any ship."""
    ship, fitted = spec.ship, spec.wind_propulsion
    guarantees = fitted.guarantees if fitted else []
    lists = (*spec.conditions.values(), *spec.targets, *spec.routes, *guarantees)
    for record in (spec.loading, spec.environment, *lists, *filter(None, [spec.device])):
        check_alternatives(record, findings)
    if fitted and fitted.units:
        total = sum(unit.count for unit in fitted.units)
        if fitted.count not in (1, total):
            findings.problem(
                "units_miscounted", fitted.place, at="count", count=fitted.count, total=total
            )
    if ship.limited_mcr and ship.mcr and ship.limited_mcr > ship.mcr:
        findings.problem("limit_above_mcr", ship.place, at="limited_mcr_kw", mcr_kw=ship.mcr)
    held = spec.propeller.constant_rpm
    if held and ship.mcr_rpm and held > ship.mcr_rpm:
        findings.problem(
            "constant_rpm_above_rated",
            spec.propeller.place,
            at="constant_rpm",
            rated_rpm=ship.mcr_rpm,
        )
    if ship.lpp and ship.loa and ship.loa < ship.lpp:
        findings.problem("loa_too_short", ship.place, at="loa_m")
    if ship.lpp and ship.beam:
        length, beam = ship.lpp, ship.beam
        if beam > length / 1.5:
            findings.problem("beam_too_large", ship.place, at="beam_m")
            return
        for floating in (*spec.conditions.values(), spec.loading):
            _check_hull(length, beam, floating, findings)
        for condition in spec.conditions.values():
            for area, size in (("transverse_area", beam**2), ("lateral_area", length * beam)):
                _check_size(condition, area, 0.02 * size, 2.5 * size, findings)
            _warn_of_unusual(condition, _usual_sizes(length, beam, condition), findings)
    for condition in spec.conditions.values():
        _warn_of_unusual(condition, _USUAL_LOAD_VARIATION, findings)
    for unit in fitted.all_units() if fitted else ():
        _warn_of_unusual(unit, _USUAL_ROTOR if unit.type == "rotor" else {}, findings)
    air, water = spec.environment.air_temperature, spec.environment.water_temperature
    if air is not None and water is not None and abs(air - water) > _MOST_AIR_OFF_WATER:
        findings.add("temperatures_disagree", air_c=air, water_c=water)
    height = spec.loading.anemometer_height
    if height and ship.lpp and not 0.04 * ship.lpp <= height <= max(20, 0.5 * ship.lpp):
        findings.add("anemometer_height_unusual", height_m=height, lpp_m=ship.lpp)


def _check_hull(length: float, beam: float, floating: Floating, findings: Findings) -> None:
    if not (floating.draught_fore and floating.draught_aft):
        return
    draught, volume = floating.mean_draught or 0, floating.volume or 0
    block = volume / (length * beam * draught)
    if volume and not 0.15 <= block <= 1.0:
        name = "displacement_m3" if floating.displacement else "displacement_t"
        findings.problem(
            "impossible_block", floating.place, key="displacement_m3", at=name, block=block
        )
    deepest = max(floating.draught_fore, floating.draught_aft)
    # Each allows for overhangs, bulbs and appendages beyond the box of the main dimensions.
    for attribute, least, most in (
        ("waterplane_area", 0.2 * length * beam, 1.15 * length * beam),
        ("midship_area", 0.15 * beam * draught, 1.05 * beam * deepest),
        ("wetted_surface", length * draught, 1.6 * length * (beam + 2 * deepest)),
        ("bow_length", 0.005 * length, length),
        ("length_of_entrance", 0.005 * length, length),
        ("length_of_run", 0.005 * length, length),
    ):
        _check_size(floating, attribute, least, most, findings)


def _check_size(
    record: Record, attribute: str, least: float, most: float, findings: Findings
) -> None:
    value = getattr(record, attribute, None)
    if value is not None and not least <= value <= most:
        at = record.keys()[attribute]
        findings.problem(
            "impossible_size", record.place, at=at, value=value, least=least, most=most
        )
