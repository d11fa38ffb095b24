"""Values that are possible one by one, and impossible together."""

from seatrial.model.findings import Findings
from seatrial.model.record import Record
from seatrial.model.ship import Floating
from seatrial.model.spec import Spec

# Attributes that stand in for one another.
ALTERNATIVES = (
    ("displacement", "displacement_mass"),
    ("wave_period", "wave_peak_period", "wave_zero_crossing_period"),
    ("swell_period", "swell_peak_period", "swell_zero_crossing_period"),
    ("power", "mcr_share"),
    ("waypoints", "gpx"),
    ("net_saving", "gross_saving"),
)


def check_alternatives(record: Record, findings: Findings) -> None:
    """Note keys that stand in for one another and are both given."""
    for group in ALTERNATIVES:
        given = [record.keys()[attribute] for attribute in group if record.given(attribute)]
        if len(given) > 1:
            findings.problem("both_given", record.place, key=given[0], other=given[1])


def check_consistency(spec: Spec, findings: Findings) -> None:
    """Note what cannot be true of any ship."""
    ship, fitted = spec.ship, spec.wind_propulsion
    guarantees = fitted.guarantees if fitted else []
    lists = (*spec.conditions.values(), *spec.targets, *spec.routes, *guarantees)
    for record in (spec.loading, spec.environment, *lists):
        check_alternatives(record, findings)
    if fitted and fitted.units:
        total = sum(unit.count for unit in fitted.units)
        if fitted.count not in (1, total):
            findings.problem(
                "units_miscounted", fitted.place, at="count", count=fitted.count, total=total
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
