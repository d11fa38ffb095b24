"""Added resistance in wind sea and swell."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from seatrial.corrections.loading import trial_hull
from seatrial.corrections.readings import SEA_TITLES, Readings, Sea
from seatrial.model.findings import Findings
from seatrial.model.methods import METHOD_TITLES, WAVE_METHODS, as_written
from seatrial.model.record import TableFile
from seatrial.model.require import Require, or_default
from seatrial.model.tables import TransferTable
from seatrial.model.trial import Trial
from seatrial.model.wording import quoted
from seatrial.numerics import AcrossBatch, any_known, some
from seatrial.physics import spectra, waves
from seatrial.physics.base import Array, as_array, fold

BySpeed = Callable[[Array], Array]
# The resistance in a sea 1 m high, per unit of density: of its kind, its period and its angle.
Response = Callable[[spectra.SeaKind, Array, Array], BySpeed]


@dataclass(frozen=True)
class Waves:
    """One wave method, set up for one hull. `method` is a key of WAVE_METHODS, or "table"."""

    method: str
    name: str
    response: Response
    uses_period: bool
    head_seas_only: bool
    hull: waves.Hull | None = None
    table: TransferTable | None = None
    _responses: dict[object, AcrossBatch] = field(default_factory=dict, repr=False, compare=False)

    def resistance(self, sea: Sea, speed: Array, density: Array) -> Array:
        """The mean added resistance of one sea, shaped as `speed` is: (batch, run)."""
        return self.in_sea(sea, density)(speed)

    def in_sea(self, sea: Sea, density: Array) -> BySpeed:
        """That resistance as a function of the speed alone."""
        felt = np.logical_or.reduce(sea.height > 0)
        if self.head_seas_only:
            felt &= waves.in_bow_sector(sea.angle) > 0
        if not some(felt):
            return lambda speed: np.zeros(np.broadcast(speed, sea.height).shape)
        period, angle = sea.period[felt], sea.angle[felt]
        key = sea.name, felt.tobytes(), period.tobytes(), angle.tobytes()
        if key not in self._responses:
            self._responses[key] = AcrossBatch(self.response(sea.kind, period, angle))
        per_density = self.table is None or self.table.per_density
        scale = np.where(felt, sea.height**2 * (density if per_density else 1.0), 0.0)

        def at(speed: Array) -> Array:
            response = np.zeros(speed.shape)
            response[:, felt] = self._responses[key](speed[:, felt])
            return response * scale

        return at


def _stawave1(trial: Trial, readings: Readings, require: Require) -> tuple[Response, None]:
    beam = require.number(trial.spec.ship, "beam")
    bow = require.number(trial.condition, "bow_length")
    return lambda *_: lambda speed: waves.stawave1(np.ones_like(speed), beam, bow, 1.0), None


def _stawave2(trial: Trial, readings: Readings, require: Require) -> tuple[Response, waves.Hull]:
    hull = _pitching_hull(trial, readings, require)

    def response(kind: spectra.SeaKind, period: Array, _angle: Array) -> BySpeed:
        # Most runs share their period.
        shared = period if some(period != period[0]) else period[:1]
        return np.errstate(all="ignore")(waves._stawave2_in_sea(kind, shared, hull))

    return response, hull


def _snnm(trial: Trial, readings: Readings, require: Require) -> tuple[Response, waves.Hull]:
    hull = _pitching_hull(trial, readings, require)._replace(
        length_of_entrance=require.number(trial.condition, "length_of_entrance"),
        length_of_run=require.number(trial.condition, "length_of_run"),
    )
    problem, place = require.findings.problem, trial.spec.loading.place
    if hull.trim_angle >= waves.SNNM_TRIM_LIMIT:
        most = np.tan(waves.SNNM_TRIM_LIMIT) * hull.length
        problem(
            "too_much_trim", place, trim_m=abs(hull.draught_aft - hull.draught_fore), most_m=most
        )
    if max(hull.draught_fore, hull.draught_aft) >= hull.beam:
        problem("draught_above_beam", place)
    return lambda kind, *sea: partial(
        waves.snnm, 1.0, *sea, hull=hull, density=1.0, kind=kind
    ), hull


def _pitching_hull(trial: Trial, readings: Readings, require: Require) -> waves.Hull:
    gyradius = or_default(trial.condition, "pitch_gyradius_ratio", require.findings)
    return trial_hull(trial, readings, require)._replace(pitch_gyradius_ratio=gyradius)


# Each gives the method's response, and the hull that its ranges are checked for.
_SET_UPS = {"stawave-1": _stawave1, "stawave-2": _stawave2, "snnm": _snnm}


def _by_table(table: TransferTable) -> Waves:
    ahead_only = len(table.angle) == 1
    speeds = np.zeros(1) if table.speed is None else table.speed

    def regular(frequency: Array, angle: Array, speed: Array) -> Array:
        """Linear in the table. Beyond it: zero in longer waves and further aft, else held."""
        total = as_array(0.0)
        for i, speed_weight in enumerate(np.eye(len(speeds))):
            by_angle = sum(
                np.interp(fold(angle), table.angle, angle_weight)
                * np.interp(frequency, table.frequency, table.response[i, j], left=0)
                for j, angle_weight in enumerate(np.eye(len(table.angle)))
            )
            total = total + np.interp(speed, speeds, speed_weight) * by_angle
        return total if ahead_only else total * (fold(angle) <= table.angle[-1] + 1e-9)

    def response(kind: spectra.SeaKind, period: Array, angle: Array) -> BySpeed:
        kind = kind._replace(spreading=None) if ahead_only else kind
        return lambda speed: spectra.irregular_resistance(regular, speed, 1.0, period, angle, kind)

    name = f"transfer functions in {table.file}"
    return Waves("table", name, response, True, ahead_only, table=table)


def set_up_waves(trial: Trial, readings: Readings, findings: Findings) -> Waves | None:
    """The wave method, or None where it is left out."""
    hint = f': {", ".join(map(quoted, WAVE_METHODS))}, a table or "none"'
    choice = Require(trial, findings).value(trial.spec.methods, "waves", hint)
    if choice in (None, "none"):
        return None
    for sea in readings.seas:
        if is_absent(sea, readings):
            findings.add("no_sea_given", key=f"{sea.name}_height_m", text=SEA_TITLES[sea.name])
    if isinstance(choice, TableFile):
        table = trial.transfer_table
        if table and table.speed is None:
            findings.add("transfer_table_has_no_speed", file=table.file)
        return _by_table(table) if table else None
    if choice not in _SET_UPS:
        raise NotImplementedError(f"the wave method {choice!r} has no set-up")
    require, method = Require(trial, findings, as_written("waves", choice)), WAVE_METHODS[choice]
    response, hull = _SET_UPS[choice](trial, readings, require)
    name = METHOD_TITLES[choice]
    return Waves(choice, name, response, method.uses_period, method.head_seas_only, hull)


def is_absent(sea: Sea, readings: Readings) -> bool:
    """Whether nothing is said of a sea. A wind sea may be left out only beside a swell."""
    said = any(map(any_known, (sea.height[0], sea.period, sea.direction, sea.angle)))
    return not said and (sea.name == "swell" or some(readings.wave_height >= 0))
