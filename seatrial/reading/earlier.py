"""An earlier trial's results.json, read as baselines."""

import json
from typing import Any

import numpy as np

from seatrial.model import units
from seatrial.model.findings import Findings, input_error
from seatrial.model.record import FORMAT, TableFile
from seatrial.model.ship import Ship
from seatrial.model.tables import Baseline
from seatrial.physics.base import Array, as_array
from seatrial.physics.water import REFERENCE_WATER_DENSITY
from seatrial.reading.folder import Folder


def is_result(name: str) -> bool:
    return name.lower().endswith(".json")


def read_earlier(
    folder: Folder, file: TableFile, ship: Ship, findings: Findings
) -> list[tuple[float, Baseline]]:
    """Each faired curve whose displacement is known, with that displacement."""
    name, content = file.table, folder.read(file.table)
    try:
        result = json.loads(content)
        known = result["format"] == FORMAT and result["kind"] == "speed"
        curves = _curves(name, result) if known else []
        then = result["inputs"].get("ship", {})
        other = [
            key
            for key, now in (("lpp_m", ship.lpp), ("beam_m", ship.beam))
            if now and abs(then.get(key, now) / now - 1) > 0.01
        ]
        simulated = result["inputs"].get("trial", {}).get("simulated")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise input_error("not_a_result", name) from None
    if not curves:
        raise input_error("result_lacks_curve", name)
    if other:
        raise input_error("another_ship", name, key=other[0], value=then[other[0]])
    if simulated:
        findings.add("baseline_simulated", file=name)
    return curves


def _curves(file: str, result: dict[str, Any]) -> list[tuple[float, Baseline]]:
    found = []
    for name, curve in result["curves"].items():
        speed, power = _column(curve, "speed_kn"), _column(curve, "power_kw")
        if len(speed) < 3 or not all(
            (np.diff(each, prepend=0) > 0).all() for each in (speed, power)
        ):
            raise ValueError
        tested = result["baselines"].get(name, {})
        rpm = _column(curve, "rpm") if curve.get("rpm") else None
        eta_d = _column(tested, "eta_d") if tested.get("eta_d") else None
        if any(each is not None and each.shape != speed.shape for each in (power, rpm, eta_d)):
            raise ValueError
        if volume := _volume(result, name):
            found.append((volume, Baseline(file, speed, power, rpm, eta_d)))
    return found


def _column(curve: dict[str, Any], key: str) -> Array:
    values = as_array([units.to_si(key, float(value)) for value in curve[key]])
    if not np.all(np.isfinite(values) & (values > 0)):
        raise ValueError
    return values


def _volume(result: dict[str, Any], name: str) -> float | None:
    """The displacement that a curve stands for: the day's, unless that was corrected for."""
    inputs, own = result["inputs"], name == (result["condition"] or "trial")
    tables = [inputs.get("conditions", {}).get(name, {})]
    if own:
        tables.insert(bool(result["methods"]["displacement"]), inputs.get("loading", {}))
    estimated = {each["key"]: each["value"] for each in result["estimates"]}
    for table in tables:
        volume = table.get("displacement_m3") or table.get("displacement_t", 0) * (
            1e3 / REFERENCE_WATER_DENSITY
        )
        volume = estimated[f"conditions.{name}.displacement_m3"] if volume == "estimate" else volume
        if volume > 0:
            return float(volume)
    return None
