"""The hull under water. The uncertainties and ranges are this program's own judgement."""

from seatrial.estimates.estimator import Estimator, Form, Guess, LackingError, Rule
from seatrial.model.standards import has_short_programme
from seatrial.physics import particulars

# The first four are the type ships of Sogihara et al. (2019).
_USUAL_BLOCK = {
    "tanker": 0.851,
    "bulk-carrier": 0.84,
    "container": 0.649,
    "car-carrier": 0.55,
    "gas-carrier": 0.75,
    "general-cargo": 0.76,
    "ferry": 0.6,
    "tug": 0.55,
    "fishing-vessel": 0.55,
    "offshore-vessel": 0.68,
    "fast-craft": 0.42,
}
_END_BLOCKS = {
    "tanker": (0.72, 0.88),
    "bulk-carrier": (0.72, 0.88),
    "gas-carrier": (0.65, 0.82),
    "general-cargo": (0.55, 0.85),
    "container": (0.62, 0.75),
}


def merchant(form: Form, value: float, spread: float, method: str) -> Guess:
    """By a rule for ordinary merchant hulls."""
    ordinary = 0.5 <= form.block <= 0.9 and 4 <= form.length / form.beam <= 9.5
    return Guess(value, spread, method, "C_B 0.5 to 0.9, L/B 4 to 9.5", not ordinary)


def _at_draught(volume: float, block: float, ratio: float) -> float:
    """The volume at a multiple of the draught, with the waterplane as its slope."""
    return float(volume * ratio ** (particulars.waterplane_coefficient(block) / block))


def _displacement(on: Estimator, name: str) -> Guess:
    box, draught = on.ship("lpp") * on.ship("beam"), on.draught(name)
    known = [
        (abs(other / draught - 1), other, volume)
        for each in (on.spec.loading, *on.spec.conditions.values())
        if (other := each.mean_draught) and (volume := each.volume)
    ]
    if known:
        apart, other, volume = min(known)
        value = _at_draught(volume, volume / (box * other), draught / other)
        method = f"From the displacement at {other:.2f} m, by the waterplane"
        return Guess(value, 0.04 * min(apart, 1) * value, method)
    if on.ship_type not in _USUAL_BLOCK:
        raise LackingError("a displacement at any draught, for this type of ship")
    block, design = _USUAL_BLOCK[on.ship_type], on.design_draught
    value = _at_draught(block * box * design, block, draught / design)
    return Guess(
        value,
        (0.12 if has_short_programme(on.spec.ship) else 0.06) * value,
        f"The type's usual C_B, {block:g} at {design:.2f} m",
    )


def _wetted_surface(on: Estimator, name: str) -> Guess:
    form = on.form(name)
    value = particulars.wetted_surface(form.length, form.draught, form.volume)
    return merchant(form, value, 0.04 * value, "Denny and Mumford")


def _waterplane_area(on: Estimator, name: str) -> Guess:
    form = on.form(name)
    value = particulars.waterplane_coefficient(form.block) * form.length * form.beam
    return merchant(form, value, 0.04 * value, "C_WP = (1 + 2 C_B)/3, unconfirmed")


def _midship_area(on: Estimator, name: str) -> Guess:
    form = on.form(name)
    value = particulars.midship_coefficient(form.block) * form.beam * form.draught
    return merchant(form, value, 0.015 * value, "C_M from C_B, unconfirmed")


def _end_length(end: int) -> Rule:
    def rule(on: Estimator, name: str) -> Guess:
        form, kind = on.form(name), on.ship_type
        method = "Kim, Esmailian and Steen (2022)"
        if kind not in _END_BLOCKS:
            kind = "general-cargo"
            method += ", as for a general cargo ship"
        low, high = _END_BLOCKS[kind]
        least = 0.05 * form.length
        value = max(particulars.end_lengths(kind, form.length, form.block)[end], least)
        inside = kind == on.ship_type and low <= form.block <= high
        return Guess(
            value, max(0.2 * value, least), method, f"{kind}, C_B {low} to {high}", not inside
        )

    return rule


def _bow_length(on: Estimator, name: str) -> Guess:
    value = 0.8 * on.condition(name, "length_of_entrance")
    return Guess(value, 0.25 * value, "0.8 of the entrance, a rule of thumb")


def _gm(on: Estimator, name: str) -> Guess:
    value = 0.07 * on.ship("beam")
    return Guess(value, 0.5 * value, "0.07 of the breadth, a rule of thumb")


RULES: dict[str, Rule] = {
    "displacement": _displacement,
    "wetted_surface": _wetted_surface,
    "waterplane_area": _waterplane_area,
    "midship_area": _midship_area,
    "length_of_entrance": _end_length(0),
    "length_of_run": _end_length(1),
    "bow_length": _bow_length,
    "pitch_gyradius_ratio": lambda on, name: Guess(0.25, 0.012, "The usual value"),
    "gm": _gm,
}
