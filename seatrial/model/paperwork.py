"""What makes a report a submission, and how a company dresses it."""

from datetime import date
from typing import Literal

from seatrial.model.record import Record, TableFile, key


class Instrument(Record):
    """One instrument, and its calibration."""

    name: str | None = key("name", "What it measures")
    type: str | None = key("type", "Make and type")
    serial: str | None = key("serial", "Serial number")
    position: str | None = key("position", "Where it stands")
    calibrated: date | str | None = key("calibrated", "Date or certificate of its calibration")
    remarks: str | None = key("remarks", "Zero setting, shaft constants and other remarks")


class Paperwork(Record):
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
