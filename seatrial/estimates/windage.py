"""The ship above water: from another condition's particulars, or else by regression."""

from functools import partial

from seatrial.estimates.estimator import Estimator, Guess, LackingError, Rule
from seatrial.physics import particulars

# Each one's standard uncertainty by the regression: a share of itself, or of the length.
_SPREADS = {
    "transverse_area": 0.15,
    "lateral_area": 0.15,
    "superstructure_area": 0.3,
    "lateral_centre_x": 0.02,
    "lateral_centre_z": 0.15,
    "bridge_height": 0.15,
}
# A hull broader than this for her draught is hardly laden.
_MOST_LADEN_BREADTH = 3.8


def _risen(on: Estimator, known: dict[str, float], attribute: str, rise: float) -> float:
    """A particular after the ship has come `rise` higher out of the water."""
    strip, value = on.ship("lpp") * rise, known[attribute]
    if attribute in ("lateral_centre_x", "lateral_centre_z"):
        area, upward = known["lateral_area"], attribute == "lateral_centre_z"
        moment = area * (value + rise) + strip * rise / 2 if upward else area * value
        return moment / (area + strip)
    more = {"transverse_area": on.ship("beam") * rise, "lateral_area": strip, "bridge_height": rise}
    return value + more.get(attribute, 0.0)


def _windage(attribute: str, on: Estimator, name: str) -> Guess:
    draught = on.draught(name)
    needed = {attribute, "lateral_area"} if "centre" in attribute else {attribute}
    for other, condition in on.spec.conditions.items():
        known = {each: getattr(condition, each) for each in needed}
        if None not in known.values() and (there := condition.mean_draught):
            value = _risen(on, known, attribute, there - draught)
            method = f'From the condition "{other}", by the change of draught'
            # Deck cargo may differ too.
            return Guess(value, 0.05 * abs(value) + 0.1 * abs(value - known[attribute]), method)
    if on.ship_type not in particulars.WINDAGE_RANGES:
        raise LackingError(
            "this value in another condition, as only container ships and bulk carriers have a "
            "rule; measure it on the general arrangement"
        )
    length, beam, laden = on.ship("loa"), on.ship("beam"), on.design_draught
    value = _risen(on, particulars.windage(on.ship_type, length, beam), attribute, laden - draught)
    (shortest, longest), (narrowest, widest) = particulars.WINDAGE_RANGES[on.ship_type]
    inside = shortest <= length <= longest and narrowest <= beam <= widest
    return Guess(
        value,
        _SPREADS[attribute] * (length if attribute == "lateral_centre_x" else value),
        f"Sogihara et al. (2019), taking the ship as laden at {laden:.2f} m",
        f"L_OA {shortest} to {longest} m, B {narrowest} to {widest} m and at most "
        f"{_MOST_LADEN_BREADTH} times the laden draught",
        not inside or beam / laden > _MOST_LADEN_BREADTH,
    )


RULES: dict[str, Rule] = {attribute: partial(_windage, attribute) for attribute in _SPREADS}
