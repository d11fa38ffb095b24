"""Added resistance in wind sea and swell."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from seatrial.corrections.loading import trial_hull
from seatrial.corrections.readings import Readings, Sea, require_water
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.needs import Needs
from seatrial.model.record import TableFile
from seatrial.model.runs import Run
from seatrial.model.ship import Condition
from seatrial.model.standards import Standard
from seatrial.model.tables import TransferTable
from seatrial.model.units import show
from seatrial.numerics import AcrossBatch
from seatrial.physics import spectra, waves
from seatrial.physics.base import Array, as_array, fold

_SHORTEST_PERIOD = 1.0


@dataclass(frozen=True)
class Waves:
    """One wave method, set up for one hull."""

    method: str
    hull: waves.Hull
    bow_length: float = np.nan
    table: TransferTable | None = None
    _responses: dict[object, AcrossBatch] = field(default_factory=dict, repr=False, compare=False)

    @property
    def name(self) -> str:
        return (
            f"transfer functions in {self.table.file}" if self.table else METHOD_TITLES[self.method]
        )

    @property
    def head_seas_only(self) -> bool:
        return len(self.table.angle) == 1 if self.table else self.method != "snnm"

    def resistance(self, sea: Sea, heading: Array, speed: Array, density: Array) -> Array:
        """The mean added resistance of one sea, shaped as `speed` is: (batch, run)."""
        angle = sea.direction - heading
        felt = np.any(sea.height > 0, axis=0)
        if self.head_seas_only:
            felt = felt & (waves.in_bow_sector(angle) > 0)
        response = np.zeros_like(speed)
        if felt.any():
            period, angle = sea.period[felt], angle[felt]
            function = AcrossBatch(lambda at: self._in_unit_sea(sea.kind, period, angle, at))
            key = sea.name, felt.tobytes(), period.tobytes(), angle.tobytes()
            response[:, felt] = self._responses.setdefault(key, function)(speed[:, felt])
        scale = density if self.table is None or self.table.per_density else 1.0
        return np.where(felt, response * sea.height**2 * scale, 0.0)

    def _in_unit_sea(
        self, kind: spectra.SeaKind, period: Array, angle: Array, speed: Array
    ) -> Array:
        """The resistance in a sea 1 m high, per unit of density."""
        if self.table:
            kind = kind._replace(spreading=None) if self.head_seas_only else kind
            return spectra.irregular_resistance(self._tabulated, speed, 1.0, period, angle, kind)
        if self.method == "snnm":
            return waves.snnm(1.0, period, angle, speed, self.hull, 1.0, kind)
        if self.method == "stawave-2":
            return waves.stawave2(1.0, period, speed, self.hull, 1.0, kind)
        return waves.stawave1(np.ones_like(speed), self.hull.beam, self.bow_length, 1.0)

    def _tabulated(self, frequency: Array, angle: Array, speed: Array) -> Array:
        """Linear in the table. Beyond it: zero in longer waves and further aft, else held."""
        table = self.table
        assert table is not None
        speeds = np.zeros(1) if table.speed is None else table.speed
        total = as_array(0.0)
        for i, speed_weight in enumerate(np.eye(len(speeds))):
            by_angle = sum(
                np.interp(fold(angle), table.angle, angle_weight)
                * np.interp(frequency, table.frequency, table.response[i, j], left=0)
                for j, angle_weight in enumerate(np.eye(len(table.angle)))
            )
            total = total + np.interp(speed, speeds, speed_weight) * by_angle
        return total if self.head_seas_only else total * (fold(angle) <= table.angle[-1] + 1e-9)

    def checks(
        self,
        needs: Needs,
        runs: Sequence[Run],
        readings: Readings,
        speed: Array,
        edition: Standard,
        limit: LimitCheck,
    ) -> list[Check]:
        """The method's range of validity, held against the ship and these runs."""
        if self.table:
            return _table_checks(self.table, readings, speed, limit)
        if self.method == "stawave-1":
            return [
                limit(
                    "bow_acceleration",
                    needs.weather(runs, "bow_acceleration"),
                    missing="bow_acceleration_g",
                )
            ]
        hull, method = self.hull, self.method.replace("-", "")
        return [
            limit(f"{method}_length", hull.length, low=edition.stawave2_least_length),
            limit(f"{method}_length_beam", hull.length / hull.beam),
            limit(f"{method}_beam_draught", hull.beam / hull.draught),
            limit(f"{method}_block_coefficient", hull.block_coefficient),
            limit(f"{method}_froude_number", waves.froude_number(speed, hull.length)),
        ]


def _table_checks(
    table: TransferTable, readings: Readings, speed: Array, limit: LimitCheck
) -> list[Check]:
    outside = np.zeros_like(speed)
    for sea in readings.seas:
        felt = sea.height[0] > 0
        frequency, energy = spectra.wave_components(np.where(felt, sea.period, 1.0), sea.kind)
        covered = (frequency >= table.covered[0]) & (frequency <= table.covered[1])
        inside = np.sum(energy * covered, axis=-1) / np.sum(energy, axis=-1)
        if len(table.angle) > 1:
            angles, share = spectra.wave_directions(
                sea.direction - readings.heading, sea.kind.spreading
            )
            spanned = (fold(angles) >= table.angle[0]) & (fold(angles) <= table.angle[-1])
            inside = inside * np.sum(share * spanned, axis=-1) / np.sum(share, axis=-1)
        outside = np.maximum(outside, np.where(felt, 1 - inside, 0))
    checks = [limit("transfer_function_waves", outside)]
    if table.speed is not None:
        checks.append(
            limit("transfer_function_speed", speed, low=table.speed[0], high=table.speed[-1])
        )
    return checks


def wave_choice(needs: Needs) -> str | None:
    """The wave method as trial.toml writes it; None where there is none."""
    hint = ': "stawave-1", "stawave-2", "snnm", a table or "none"'
    choice = needs.value(needs.spec.methods, "waves", "the analysis", hint)
    if isinstance(choice, TableFile):
        return f'waves = {{ table = "{choice.table}" }}'
    return None if choice in (None, "none") else f'waves = "{choice}"'


def set_up_waves(needs: Needs, condition: Condition, readings: Readings) -> Waves | None:
    """The wave method, or None where it is left out."""
    by, choice = wave_choice(needs), needs.spec.methods.waves
    if by is None:
        return None
    outline = waves.Hull(*[np.nan] * 5)
    if isinstance(choice, TableFile):
        table = needs.trial.transfer_table
        if table and table.speed is None:
            needs.findings.assume(
                f"{table.file} has no speed_kn: it is taken to hold at all speeds."
            )
        return Waves("table", outline, table=table) if table else None
    if choice == "stawave-1":
        outline = outline._replace(beam=needs.number(needs.spec.ship, "beam", by))
        return Waves(choice, outline, needs.number(condition, "bow_length", by))
    hull = trial_hull(needs, readings, by)._replace(
        pitch_gyradius_ratio=needs.default(condition, "pitch_gyradius_ratio")
    )
    if choice == "snnm":
        hull = hull._replace(
            length_of_entrance=needs.number(condition, "length_of_entrance", by),
            length_of_run=needs.number(condition, "length_of_run", by),
        )
        if hull.trim_angle >= waves.SNNM_TRIM_LIMIT:
            most = show(np.tan(waves.SNNM_TRIM_LIMIT) * hull.length, "m", 3)
            trim = show(abs(hull.draught_aft - hull.draught_fore), "m", 3)
            cause = f"{by} does not hold for a trim of {trim}: it needs less than {most}"
            needs.findings.complain(needs.spec.loading.place, cause)
        if max(hull.draught_fore, hull.draught_aft) >= hull.beam:
            needs.findings.complain(
                needs.spec.loading.place, f"{by} needs a draught below the beam"
            )
    return Waves(str(choice), hull)


def require_seas(needs: Needs, runs: Sequence[Run], readings: Readings, method: Waves) -> None:
    """See that the sea is described as far as the method needs."""
    by = wave_choice(needs) or ""
    needs.column(runs, "heading", by)
    require_water(needs, runs, readings, by, temperature=False)
    for sea, other in zip(readings.seas, readings.seas[::-1], strict=True):
        unknown, felt = np.isnan(sea.height[0]), sea.height[0] > 0
        described = np.any(~np.isnan(sea.period) | ~np.isnan(sea.direction))
        title = "wind sea" if sea.name == "wave" else sea.name
        if unknown.all() and not described and (sea.name == "swell" or np.any(other.height >= 0)):
            needs.findings.assume(
                f"No {sea.name}_height_m is given: there is taken to be no {title}."
            )
        else:
            needs.complete_weather(runs, unknown, f"{sea.name}_height", by, " (0 for none)")
        needs.complete_weather(runs, felt & np.isnan(sea.direction), f"{sea.name}_from", by)
        if method.method != "stawave-1":
            hint = f" (or {sea.name}_peak_period_s, or {sea.name}_zero_crossing_period_s)"
            needs.complete_weather(
                runs, felt & np.isnan(sea.period), f"{sea.name}_period", by, hint
            )
            too_short = felt & (sea.period < _SHORTEST_PERIOD)
            hint = f" of at least {_SHORTEST_PERIOD:g} s where there is a {title}"
            needs.complete_weather(runs, too_short, f"{sea.name}_period", by, hint)
        ahead = waves.in_bow_sector(sea.direction - readings.heading) > 0
        if method.head_seas_only and felt.any() and not np.any(felt & ahead):
            needs.findings.warn(
                f"The {title} is more than 45° off the bow in every run, so it is not corrected "
                f"for by {method.name}. SNNM takes waves from any direction."
            )
