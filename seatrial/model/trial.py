"""A whole trial: trial.toml and the tables that it names."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from seatrial.model.budget import Estimate
from seatrial.model.findings import Findings
from seatrial.model.logs import LogFile, LogsResult
from seatrial.model.methods import Methods, Target
from seatrial.model.programme import ForecastRow, Planning
from seatrial.model.propulsor import WindPropulsion
from seatrial.model.record import Record, TableFile, key
from seatrial.model.routes import Operation, Route
from seatrial.model.runs import Environment, Run
from seatrial.model.service import Service
from seatrial.model.ship import Condition, Engine, Loading, Propeller, Ship
from seatrial.model.standards import StandardId
from seatrial.model.tables import Baseline, OpenWaterTable, PolarTable, TransferTable, WindTable
from seatrial.model.uncertainty import Simulation, Uncertainty
from seatrial.physics.base import Array


class Instrument(Record):
    """One instrument, and its calibration."""

    name: str | None = key("name", "What it measures")
    type: str | None = key("type", "Make and type")
    serial: str | None = key("serial", "Serial number")
    position: str | None = key("position", "Where it stands")
    calibrated: date | str | None = key("calibrated", "Date or certificate of its calibration")
    remarks: str | None = key("remarks", "Zero setting, shaft constants and other remarks")


class ReportOptions(Record):
    """The report as a document."""

    document_number: str | None = key("document_number", "Document number")
    revision: str | None = key("revision", "Revision")
    issued: date | None = key("date", "Date of issue")
    company: str | None = key("company", "Who issues it")
    signatures: list[str] = key(
        "signatures", "Who is to sign", ["Trial engineer", "Yard", "Owner", "Surveyor"]
    )
    logo: str | TableFile | None = key("logo", "A PNG, JPEG or SVG file for page one")
    paper: Literal["a4", "letter"] = key("paper", "Paper size", "a4")
    templates: str | None = key("templates", "A folder of templates that replace the built-in ones")


if TYPE_CHECKING:
    from seatrial.model.limits import Limits
else:
    from seatrial.model.limits import LimitKeys as Limits


class Header(Record):
    """What kind of trial it is, and text for the report."""

    title: str | None = key("title", "Title")
    kind: Literal["speed", "wind-propulsion"] | None = key("kind", "Kind of trial")
    standard: StandardId | None = key("standard", "Edition whose methods are followed")
    runs: str | TableFile | None = key("runs", "File of the run table")
    time_zone: str | None = key(
        "time_zone", 'Zone of times that name none, such as `"Asia/Seoul"` or `"+09:00"`; else UTC'
    )
    day: date | None = key("date", "Date, where the runs have no times or only the time of day")
    simulated: bool = key("simulated", "The data are simulated, which the report then says", False)
    site: str | None = key("site", "Site")
    yard: str | None = key("yard", "Yard")
    owner: str | None = key("owner", "Owner")
    class_society: str | None = key("class_society", "Classification society")
    conducted_by: str | None = key("conducted_by", "Trial conducted by")
    attended: list[str] = key("attended", "Who attended", [])
    instruments: list[str] = key("instruments", "Instruments", [])
    programme: str | None = key("programme", "The agreed programme")
    departures: list[str] = key("departures", "Departures from it", [])
    remarks: str | None = key("remarks", "Remarks")


class Spec(Record):
    """trial.toml."""

    format: int | None = key("format", "Version of this file's format: 1")
    trial: Header = key("trial", "The trial", {})
    ship: Ship = key("ship", "The ship", {})
    propeller: Propeller = key("propeller", "The propellers", {})
    engine: Engine = key("engine", "Power from fuel", {})
    conditions: dict[str, Condition] = key("conditions", "Loading conditions, by name", {})
    loading: Loading = key("loading", "The ship on the day", {})
    environment: Environment = key("environment", "Water, air and sea", {})
    methods: Methods = key("methods", "The corrections", {})
    targets: list[Target] = key("targets", "Powers at which to read the speed", [])
    wind_propulsion: WindPropulsion | None = key("wind_propulsion", "The wind propulsors")
    plan: Planning = key("plan", "The programme wanted", {})
    limits: Limits = key("limits", "Overrides of the limits", {})
    logs: list[LogFile] = key("logs", "Instrument logs", [])
    routes: list[Route] = key("routes", "Routes", [])
    instruments: list[Instrument] = key("instruments", "Instruments and their calibration", [])
    report: ReportOptions = key("report", "The report as a document", {})
    savings: Operation = key("savings", "Fuel, time at sea and the EEDI", {})
    service: Service = key("service", "The ship in service", {})
    uncertainty: Uncertainty = key("uncertainty", "How well things are measured and known", {})
    simulation: Simulation = key("simulation", "The simulated day and ship", {})


@dataclass(frozen=True, eq=False)
class Trial:
    """A trial as read from its folder. Pass it to `plan` or `analyse`; its fields are internal."""

    spec: Spec
    runs: tuple[Run, ...] = ()
    run_file: str = ""
    baselines: Mapping[str, Baseline] = field(default_factory=dict)
    wind_tables: Mapping[str, WindTable] = field(default_factory=dict)
    transfer_table: TransferTable | None = None
    open_water: OpenWaterTable | None = None
    polars: Mapping[str, PolarTable] = field(default_factory=dict)
    # Where to read what only some commands need. Analyses do not touch it.
    folder: Any = field(default=None, repr=False)
    # The bytes of each file that was read, and every path that must not be written over.
    sources: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    input_paths: frozenset[Path] = field(default=frozenset(), repr=False)
    # What reading found. A trial with problems here is only good for finding more.
    findings: Findings = field(default_factory=Findings, repr=False)
    # The run table's own, kept apart because planning does not need that table.
    run_findings: Findings = field(default_factory=Findings, repr=False)

    runs_unreadable: bool = False
    # By condition: an earlier trial's curves, each with its displacement.
    earlier: Mapping[str, list[tuple[float, Baseline]]] = field(default_factory=dict, repr=False)
    estimates: tuple[Estimate, ...] = ()
    before_estimates: "Trial | None" = field(default=None, repr=False)
    # Engine power, and the fuel flow that gives it.
    consumption: tuple[Array, Array] | None = None
    logs: LogsResult | None = None
    forecast: tuple[ForecastRow, ...] = ()
    zone: tzinfo | None = None
    # The hash and size of each input that is too large to keep.
    digests: Mapping[str, tuple[str, int]] = field(default_factory=dict, repr=False)

    def with_spec(self, table: str, **values: object) -> "Trial":
        """The same trial with other values, in SI, in one table of trial.toml."""
        changed = getattr(self.spec, table).model_copy(update=values)
        return replace(self, spec=self.spec.model_copy(update={table: changed}))
