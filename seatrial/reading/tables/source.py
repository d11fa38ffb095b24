"""The file that is being read, and how to ask the user for what it leaves open."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, tzinfo
from typing import Any

from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.record import FileOptions, Record, TableFile
from seatrial.reading.times import BadValueError, zone_named

_UTC = re.compile(r"(?<![a-z])(?:utc|gmt)(?:\s*[+-]\s*\d(?:[\d:.,]*\d)?)?", re.IGNORECASE)
# An abbreviation does not settle the zone: CST is China's and Chicago's.
_LOCAL = re.compile(
    r"(?<![a-z])(lt|local|ship|smt|[bceijkmp]st|[cemp]dt|[ce]es?t|mes?z|sgt)(?![a-z])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
    """A file whose rows are each a `record`. The trial's zone and day serve times without one.

    `undeclared` are the record's keys for something that trial.toml does not name.
    """

    name: str
    options: FileOptions
    record: type[Record]
    findings: Findings
    trial_zone: tzinfo | None = None
    trial_day: date | None = None
    undeclared: tuple[str, ...] = field(default=(), kw_only=True)

    def add(self, code: str, /, **data: Any) -> None:
        self.findings.add(code, source=self.name, **data)

    def error(self, code: str, row: str = "", /, **details: Any) -> InputError:
        return input_error(code, f"{self.name}, {row}" if row else self.name, **details)

    def bad_cell(self, error: BadValueError, cell: str, row: str, key: str, at: str) -> None:
        data = error.about(cell, f'"{cell}"').data
        self.findings.problem(error.code, f"{self.name}, {row}", key=key, at=at, **data)

    def how_to_set(self, setting: str) -> str:
        """Where in trial.toml a setting for this file goes."""
        if isinstance(self.options, TableFile):
            return f'name the file as {{ table = "{self.options.table}", {setting} }}'
        return f"add {setting} to {self.options.place.partition(', ')[2]}"

    def how_to_map(self, key: str, heading: str) -> str:
        return self.how_to_set(f'columns = {{ {key} = "{heading}" }}')

    def only_sheet(self, titles: Sequence[str]) -> str:
        """The one sheet that holds the table."""
        if len(titles) > 1:
            advice = self.how_to_set(f'sheet = "{titles[0]}"')
            raise self.error("several_sheets", sheets=titles, advice=advice)
        return titles[0]

    @property
    def first_day(self) -> date | None:
        return self.options.day or self.trial_day

    def zone(self, *headings: str) -> tzinfo | None:
        """The zone of the times under these headings: the file's setting, theirs or the trial's."""
        if given := self.options.time_zone:
            try:
                return zone_named(given)
            except ValueError as error:
                raise self.error("bad_file_zone", zone=given, text=str(error)) from None
        advice = self.how_to_set('time_zone = "+09:00"')
        for heading in headings:
            if named := _UTC.search(re.sub("[−–]", "-", heading)):
                try:
                    return zone_named(named[0].replace(" ", ""))
                except ValueError:
                    raise self.error("offset_in_doubt", at=heading, advice=advice) from None
            if _LOCAL.search(heading):
                if self.trial_zone is None:
                    raise self.error("local_times", at=heading, advice=advice)
                break
        return self.trial_zone
