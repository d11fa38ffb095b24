"""A new trial.toml from the main dimensions, with all else marked to be estimated."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from seatrial.estimates.filling import with_estimates
from seatrial.model.findings import InputError, input_error
from seatrial.model.record import ESTIMATE
from seatrial.physics.particulars import WINDAGE_RANGES
from seatrial.reading.folder import SPEC_NAME, Folder
from seatrial.reading.trial_file import read_trial

_SHIP_KEYS = {
    "type": "type",
    "lpp": "lpp_m",
    "loa": "loa_m",
    "beam": "beam_m",
    "mcr": "mcr_kw",
    "rpm": "mcr_rpm",
    "speed": "service_speed_kn",
}
_PROPELLER = (
    "diameter_m", "blades", "area_ratio", "pitch_ratio", "wake_fraction", "thrust_deduction",
    "relative_rotative_efficiency",
)  # fmt: skip
_HULL = (
    "wetted_surface_m2", "waterplane_area_m2", "midship_area_m2", "bow_length_m",
    "length_of_entrance_m", "length_of_run_m",
)  # fmt: skip
_WINDAGE = (
    "transverse_area_m2", "lateral_area_m2", "superstructure_area_m2", "lateral_centre_x_m",
    "lateral_centre_z_m", "bridge_height_m",
)  # fmt: skip
_DRIVE = ("baseline", "eta_d", "xi_p", "xi_n", "xi_v")


def from_dimensions(template: Mapping[str, bytes], given: Mapping[str, Any]) -> dict[str, bytes]:
    """`given` holds the options of `seatrial init`."""
    if lacking := [f"--{name}" for name in ("type", "lpp", "beam", "draught") if name not in given]:
        raise input_error("init_needs_options", "seatrial init", options=lacking)
    text = template[SPEC_NAME].decode()
    text = re.sub(r"^\[conditions\.\w+\]", "[conditions.trial]", text, flags=re.MULTILINE)
    text = re.sub(r'^(# )?condition = "\w+"', r'\1condition = "trial"', text, flags=re.MULTILINE)
    text = re.sub(r"^baseline = .*", '# baseline = ""', text, flags=re.MULTILINE)
    ship = {key: given[option] for option, key in _SHIP_KEYS.items() if option in given}
    afloat = dict.fromkeys(("draught_fore_m", "draught_aft_m"), given["draught"])
    afloat["displacement_m3"] = given.get("displacement", ESTIMATE)
    windage = _WINDAGE if "loa" in given and given["type"] in WINDAGE_RANGES else ()
    text = _filled(text, "ship", ship)
    text = _filled(text, "conditions.trial", afloat | dict.fromkeys(_HULL + windage, ESTIMATE))
    faults = with_estimates(
        read_trial(Folder(None, {SPEC_NAME: text.encode()}), "none")
    ).found.problems
    if faults:
        first = faults[0]
        if first.key == "displacement_m3" and "displacement" not in given:
            raise input_error("init_needs_displacement", "seatrial init")
        raise InputError(
            [replace(first, place=f"seatrial init, {first.place.rpartition(', ')[2]}")]
        )
    text = _filled(text, "conditions.trial", dict.fromkeys(_DRIVE, ESTIMATE))
    text = _filled(text, "propeller", dict.fromkeys(_PROPELLER, ESTIMATE))
    runs = {name: content for name, content in template.items() if name.startswith("runs.")}
    return {SPEC_NAME: text.encode(), **runs}


def _filled(text: str, table: str, values: Mapping[str, Any]) -> str:
    """The text with each key on the line of its commented example, or else at the table's end."""
    before, heading, rest = text.partition(f"\n[{table}]\n")
    body, gap, after = rest.partition("\n\n")
    for key, value in values.items():
        line = f"{key} = {value!r}" if isinstance(value, float) else f"{key} = {json.dumps(value)}"
        example = re.search(rf"^# {key} = [^#\n]*", body, re.MULTILINE)
        if example:
            padded = line.ljust(len(example[0]) - 1) + " " if example[0].endswith(" ") else line
            body = body[: example.start()] + padded + body[example.end() :]
        else:
            body = f"{body}\n{line}"
    return before + heading + body + gap + after
