"""trial.toml as a whole, and its tables of text for the report."""

from datetime import date
from typing import TYPE_CHECKING, Literal

from seatrial.model.device import Device, RetrofitOptions
from seatrial.model.energy_index import EnergyIndex
from seatrial.model.logs import LogFile, Service
from seatrial.model.methods import Methods, Target
from seatrial.model.programme import Planning
from seatrial.model.propulsor import WindPropulsion
from seatrial.model.record import Record, TableFile, key
from seatrial.model.routes import Operation, Route
from seatrial.model.runs import Environment
from seatrial.model.ship import Condition, Engine, Loading, Propeller, Ship
from seatrial.model.standards import SHORT_RUN, StandardId, has_short_programme
from seatrial.model.uncertainty import Simulation, Uncertainty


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
    probability: bool = key("probability", "Show the probability that a guarantee is met", True)
    templates: str | None = key("templates", "A folder of templates that replace the built-in ones")


if TYPE_CHECKING:
    from seatrial.model.limits import Limits
else:
    from seatrial.model.limits import LimitKeys as Limits


class Header(Record):
    """What kind of trial it is, and text for the report."""

    title: str | None = key("title", "Title")
    kind: Literal["speed", "wind-propulsion"] | None = key("kind", "Kind of trial")
    standard: StandardId | None = key("standard", "Standard whose methods are followed")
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
    engine: Engine = key("engine", "The engine's fuel, gear and shaft generator", {})
    conditions: dict[str, Condition] = key("conditions", "Loading conditions, by name", {})
    loading: Loading = key("loading", "The ship on the day", {})
    environment: Environment = key("environment", "Water, air and sea", {})
    methods: Methods = key("methods", "The corrections", {})
    targets: list[Target] = key("targets", "Where to read the trial's curve", [])
    wind_propulsion: WindPropulsion | None = key("wind_propulsion", "The wind propulsors")
    device: Device | None = key("device", "A device that is switched off and on")
    energy_index: EnergyIndex | None = key("energy_index", "The EEDI or the EEXI")
    retrofit: RetrofitOptions | None = key("retrofit", "A retrofit before this trial")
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

    @property
    def run_duration(self) -> float:
        """The length of a run: as given, or else as is usual for such a ship."""
        short = has_short_programme(self.ship) and not self.plan.given("run_duration")
        return SHORT_RUN if short else self.plan.run_duration
