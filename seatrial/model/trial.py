"""A whole trial: trial.toml and the tables that it names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo
from pathlib import Path
from typing import Any

from seatrial.model.budget import Estimate
from seatrial.model.findings import Findings, Found
from seatrial.model.logs import LogsResult
from seatrial.model.programme import ForecastRow
from seatrial.model.read_only import read_only
from seatrial.model.record import Reads
from seatrial.model.runs import Run
from seatrial.model.ship import Condition
from seatrial.model.spec import Spec
from seatrial.model.standards import ON_OFF_PROFILE_EXPONENT, STANDARDS, Standard
from seatrial.model.tables import Baseline, OpenWaterTable, PolarTable, TransferTable, WindTable
from seatrial.model.wording import counted
from seatrial.physics.base import Array


@dataclass(frozen=True, eq=False, repr=False)
class Trial:
    """A trial as it was read. It is read-only: `replace` gives another. Fields are internal."""

    spec: Spec
    # Its .toml file, or None for a trial that is only in memory.
    path: Path | None = None
    # The files that it has in memory, and of them those that its results cite, trial.toml first.
    files: Mapping[str, bytes] = field(default_factory=dict)
    sources: Mapping[str, bytes] = field(default_factory=dict)
    # The hash and size of each input that is too large to keep.
    digests: Mapping[str, tuple[str, int]] = field(default_factory=dict)
    # Every path that must not be written over.
    input_paths: frozenset[Path] = frozenset()
    zone: tzinfo | None = None
    runs: tuple[Run, ...] = ()
    run_file: str = ""
    logs: LogsResult | None = None
    baselines: Mapping[str, Baseline] = field(default_factory=dict)
    # By condition: an earlier trial's curves, each with its displacement.
    earlier: Mapping[str, list[tuple[float, Baseline]]] = field(default_factory=dict)
    wind_tables: Mapping[str, WindTable] = field(default_factory=dict)
    transfer_table: TransferTable | None = None
    open_water: OpenWaterTable | None = None
    polars: Mapping[str, PolarTable] = field(default_factory=dict)
    # Engine power, and the fuel flow that gives it.
    consumption: tuple[Array, Array] | None = None
    forecast: tuple[ForecastRow, ...] = ()
    estimates: tuple[Estimate, ...] = ()
    before_estimates: "Trial | None" = None
    # What reading found. The run table's is apart, because planning does not need that table.
    found: Found = field(default_factory=Found)
    found_in_runs: Found = field(default_factory=Found)
    runs_unreadable: bool = False
    # For `verify` alone: the keys of errors that a report's method revision did not count yet.
    errors_left_out: frozenset[str] = frozenset()
    # The keys and columns that reading it has used.
    read: Reads = frozenset()

    def __post_init__(self) -> None:
        vars(self).update({name: read_only(value) for name, value in vars(self).items()})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __repr__(self) -> str:
        name, kind = self.spec.ship.name or "Unnamed ship", self.spec.trial.kind
        return f"<Trial {name!r}: {kind or 'no kind'}, {counted(len(self.runs), 'run')}>"

    def replace(
        self, spec: Mapping[str, Any] | None = None, tables: Mapping[str, Any] | None = None
    ) -> "Trial":
        """Another trial, with `spec` merged into trial.toml and `tables` in the place of files.

        Raises InputError for a key that trial.toml cannot have.
        """
        from seatrial.api import replaced

        return replaced(self, spec or {}, tables or {})

    @property
    def missing_run_table(self) -> Found:
        """Before a trial that file need not exist, but one of a like name points to a slip."""
        findings = Findings()
        for each in self.found_in_runs.problems:
            if each.code == "no_such_file" and each.place == self.run_file:
                code = "run_table_missing" if each.data["hint"] else "no_run_table_yet"
                findings.add(code, file=each.place, hint=each.data["hint"])
        return findings.frozen()

    @property
    def is_on_off(self) -> bool:
        return self.spec.trial.kind == "wind-propulsion"

    @property
    def standard(self) -> Standard:
        return STANDARDS[self.spec.trial.standard or "ittc-2021"]

    @property
    def wind_profile_exponent(self) -> float:
        given = self.spec.methods.wind_profile_exponent
        usual = ON_OFF_PROFILE_EXPONENT if self.is_on_off else self.standard.wind_profile_exponent
        return usual if given is None else given

    @property
    def condition_name(self) -> str | None:
        """The condition that the ship was loaded to: the one named, or else the only one."""
        conditions, name = self.spec.conditions, self.spec.loading.condition
        if name is None and len(conditions) == 1:
            return next(iter(conditions))
        return name if name in conditions else None

    @property
    def condition(self) -> Condition:
        """That condition's particulars: an empty record where there is none."""
        if (name := self.condition_name) is not None:
            return self.spec.conditions[name]
        return Condition(place=f"{self.spec.place}, [conditions.NAME]")

    @property
    def baseline(self) -> Baseline | None:
        return self.baselines.get(self.condition_name or "")

    @property
    def has_model_test(self) -> bool:
        """Whether the baseline is neither an estimate nor an earlier trial's."""
        key = f"conditions.{self.condition_name}.baseline"
        return all(each.key != key for each in self.estimates)

    def with_records(self, **tables: object) -> "Trial":
        """The same trial with other records as whole tables of trial.toml."""
        other = object.__new__(Trial)
        # All else is read-only already.
        vars(other).update(vars(self), spec=self.spec.model_copy(update=read_only(tables)))
        return other

    def with_spec(self, table: str, **values: object) -> "Trial":
        """The same trial with other values, in SI, in one table of trial.toml."""
        return self.with_records(**{table: getattr(self.spec, table).model_copy(update=values)})

    def in_condition(self, name: str | None) -> "Trial":
        """The ship loaded to another condition; None keeps the trial's."""
        return self.with_spec("loading", condition=name) if name else self
