"""Values that are possible one by one, and impossible together."""

from seatrial.model.findings import Findings
from seatrial.model.propulsor import WindPropulsion
from seatrial.model.record import Record
from seatrial.model.ship import Floating, Ship
from seatrial.model.trial import Spec
from seatrial.model.units import show

_ALTERNATIVES = (
    ("displacement", "displacement_mass"),
    ("wave_period", "wave_peak_period", "wave_zero_crossing_period"),
    ("swell_period", "swell_peak_period", "swell_zero_crossing_period"),
    ("power", "mcr_share"),
    ("waypoints", "gpx"),
    ("net_saving", "gross_saving"),
)


def check_alternatives(record: Record, findings: Findings) -> None:
    """Note keys that stand in for one another and are both given."""
    for group in _ALTERNATIVES:
        given = [record.keys()[attribute] for attribute in group if record.given(attribute)]
        if len(given) > 1:
            findings.complain(record.place, f"give {given[0]} or {given[1]}, not both", given[0])


def check_consistency(spec: Spec, findings: Findings) -> None:
    """Note what cannot be true of any ship."""
    ship = spec.ship
    guarantees = spec.wind_propulsion.guarantees if spec.wind_propulsion else []
    lists = (*spec.conditions.values(), *spec.targets, *spec.routes, *guarantees)
    for record in (spec.loading, spec.environment, *lists):
        check_alternatives(record, findings)
    if spec.wind_propulsion:
        _check_count(spec.wind_propulsion, findings)
    if ship.lpp and ship.loa and ship.loa < ship.lpp:
        findings.complain(ship.place, "is shorter than lpp_m", "loa_m", at="loa_m")
    if ship.lpp and ship.beam and ship.beam > ship.lpp / 1.5:
        findings.complain(ship.place, "is too much for a ship of this lpp_m", "beam_m", at="beam_m")
        return
    for floating in (*spec.conditions.values(), spec.loading):
        _check_hull(ship, floating, findings)
    if ship.lpp and ship.beam:
        length, beam = ship.lpp, ship.beam
        for condition in spec.conditions.values():
            _check_size(condition, "transverse_area", 0.02 * beam**2, 2.5 * beam**2, findings)
            _check_size(
                condition, "lateral_area", 0.02 * length * beam, 2.5 * length * beam, findings
            )
    height = spec.loading.anemometer_height
    if height and ship.lpp and not 0.04 * ship.lpp <= height <= max(20, 0.5 * ship.lpp):
        findings.warn(
            f"[loading] anemometer_height_m, {show(height, 'm')}, is unusual for a ship of "
            f"{show(ship.lpp, 'm')}: it is measured from the waterline."
        )


def _check_count(fitted: WindPropulsion, findings: Findings) -> None:
    total = sum(unit.count for unit in fitted.units)
    if fitted.units and fitted.count not in (1, total):
        cause = f"is {fitted.count}, but its units add up to {total}; give each unit its own count"
        findings.complain(fitted.place, cause, "count", at="count")


def _check_hull(ship: Ship, floating: Floating, findings: Findings) -> None:
    if not (ship.lpp and ship.beam and floating.draught_fore and floating.draught_aft):
        return
    length, beam = ship.lpp, ship.beam
    draught, volume = floating.mean_draught or 0, floating.volume or 0
    block = volume / (length * beam * draught)
    if volume and not 0.15 <= block <= 1.0:
        name = "displacement_m3" if floating.displacement else "displacement_t"
        cause = f"with this length, breadth and draught the block coefficient is {block:.3g}"
        findings.complain(floating.place, cause, "displacement_m3", at=name)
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
        name = record.keys()[attribute]
        cause = (
            f"{show(value, '')} is impossible with these main dimensions: "
            f"it must be between {show(least, '', 3)} and {show(most, '', 3)}"
        )
        findings.complain(record.place, cause, name, at=name)
