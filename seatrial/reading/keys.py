"""From keys and values as a user wrote them to a record, with every fault noted."""

import math
import unicodedata
from collections.abc import Mapping
from datetime import UTC, date, datetime, tzinfo
from typing import Any, TypeVar

from pydantic import ValidationError

from seatrial.model import units
from seatrial.model.findings import Findings, Found, problem
from seatrial.model.record import ESTIMATE, Record, TableFile
from seatrial.model.routes import Route, Waypoint
from seatrial.model.shapes import Shape, shapes, spellings
from seatrial.model.spec import Spec
from seatrial.model.wording import closest, did_you_mean, listed, quoted
from seatrial.reading.tables.error_cells import advice_on
from seatrial.reading.times import BadValueError, parse_date, parse_time, to_utc

R = TypeVar("R", bound=Record)

_HEADINGS: dict[type | None, str] = {dict: "[{}.NAME]", list: "[[{}]]", None: "[{}]"}
_EXPECTED = {
    float: "a number",
    int: "a whole number",
    str: "text in quotes",
    bool: "true or false",
    date: "a date such as 2026-05-12",
    datetime: "a date and time such as 2026-05-12T06:00:00Z",
    TableFile: '{ table = "file.csv" }',
}


class RecordReader:
    """Builds records. A faulty value is noted and left out, so that reading goes on."""

    def __init__(self, file: str, findings: Findings, zone: tzinfo | None = None) -> None:
        self.file, self.findings, self.zone = file, findings, zone

    def build(self, record: type[R], given: Mapping[str, Any], place: str, path: str = "") -> R:
        """The record of `given`. `path` is its dotted name in a TOML file."""
        values: dict[str, Any] = {}
        written: dict[str, str] = {}
        for name, value in given.items():
            if isinstance(value, str) and not value.strip() and name in spellings(record):
                continue
            if record is Route and name == "waypoints" and isinstance(value, str | dict):
                name = "gpx"
            shape = spellings(record).get(name.lower())
            if shape is None:
                self._unknown(record, name, value, place)
            elif shape.name in written:
                both = [written[shape.name], name]
                self.findings.problem("same_key_twice", place, key=shape.name, keys=both)
            else:
                written[shape.name] = name
                if shape.estimable and str(value).strip().lower() == ESTIMATE:
                    values["asked"] = values.get("asked", frozenset()) | {shape.attribute}
                    continue
                try:
                    values[shape.name] = self._value(shape, name.lower(), value, path)
                except BadValueError as error:
                    self.findings.problem(error.code, place, key=shape.name, at=name, **error.data)
                    if shape.is_table:
                        self.findings.faulty.add((self._place(f"{path}.{name}"), None))
        for name, shape in shapes(record).items():
            if (
                name not in values
                and shape.is_table
                and not shape.container
                and shape.default == {}
            ):
                values[name] = self._value(shape, name, {}, path)
        try:
            return record.model_validate({**values, "place": place})
        except ValidationError as error:
            for fault in error.errors():
                name = str(fault["loc"][0])
                text = fault["msg"].lower()
                self.findings.problem("invalid_value", place, key=name, at=written[name], text=text)
                values.pop(name, None)
            return record.model_validate({**values, "place": place})

    def _place(self, path: str) -> str:
        return f"{self.file}, [{path.lstrip('.')}]"

    def _value(self, shape: Shape, name: str, value: Any, path: str) -> Any:
        if type(value) is float and float in shape.types and not shape.container:
            return self._scalar(shape, name, value)
        inner = f"{path}.{name}".lstrip(".")
        if shape.record is Waypoint and isinstance(value, list):
            value = [_as_waypoint(item) for item in value]
        if shape.is_table and shape.record:
            return self._tables(shape.container, shape.record, value, inner)
        if shape.container is list:
            items = value if isinstance(value, list) else [value]
            if not items and shape.default != []:
                raise BadValueError("empty_list")
            return [self._scalar(shape, name, item) for item in items]
        if shape.container is dict:
            if not isinstance(value, dict):
                raise _wrong_type(value, ["a table such as { name = value }"])
            return {label: self._scalar(shape, name, item) for label, item in value.items()}
        if shape.record and isinstance(value, dict):
            if not isinstance(value.get("table"), str) or not value["table"]:
                raise BadValueError("not_a_file_name")
            return self.build(TableFile, value, f"{self._place(path)}, {name}", inner)
        return self._scalar(shape, name, value)

    def _tables(self, kind: type | None, record: type[Record], value: Any, path: str) -> Any:
        if kind is None:
            if not isinstance(value, dict):
                raise BadValueError("not_one_table", table=path)
            return self.build(record, value, self._place(path), path)
        value = [value] if kind is list and isinstance(value, dict) else value
        items = value.values() if isinstance(value, dict) else value
        fits = isinstance(value, dict if kind is dict else list)
        if not fits or not all(isinstance(item, dict) for item in items):
            raise BadValueError("not_tables", heading=_HEADINGS[kind].format(path))
        if kind is list:
            return [
                self.build(record, item, f"{self.file}, [[{path}]] {number}", path)
                for number, item in enumerate(items, 1)
            ]
        return {
            label: self._tables(None, record, item, f"{path}.{label}")
            for label, item in value.items()
        }

    def _scalar(self, shape: Shape, name: str, value: Any) -> Any:
        kinds = shape.types
        if isinstance(value, str) and shape.choices:
            value = unicodedata.normalize("NFKC", value) if not shape.record else value
        if isinstance(value, str) and value.strip().lower() in shape.choices:
            return value.strip().lower()
        if isinstance(value, str) and {float, int} & {*kinds} and _is_number(value):
            value = float(value)
        if isinstance(value, int | float) and not isinstance(value, bool):
            if float in kinds or (int in kinds and float(value).is_integer()):
                return _number(shape, name, value)
            if str in kinds and not shape.record:
                return str(value)
        elif datetime in kinds and isinstance(value, str | datetime):
            # A key that may also be text is read later, in the zone of its own file.
            return value if str in kinds else self._time(value)
        elif date in kinds and isinstance(value, datetime):
            return value.date()
        elif date in kinds and isinstance(value, str) and str not in kinds:
            try:
                return parse_date(value)
            except BadValueError as error:
                raise error.about(value, _shown(value), "; write it as 2026-05-12") from None
        elif type(value) in kinds:
            return value.strip() if isinstance(value, str) else value
        expected = [*map(quoted, shape.choices), *(_EXPECTED[kind] for kind in kinds)]
        words = [*shape.choices, *[ESTIMATE] * shape.estimable]
        advice = advice_on(value) or did_you_mean(value, words) if isinstance(value, str) else ""
        if value == ESTIMATE:
            advice = "; this key cannot be estimated"
            advice += ", but a condition's displacement_m3 can" * name.startswith("displacement")
        raise _wrong_type(value, expected, advice)

    def _time(self, value: str | datetime) -> datetime:
        try:
            time = parse_time(value) if isinstance(value, str) else value
            if time.tzinfo is None and self.zone is None:
                self.findings.add("times_taken_as_utc", file=self.file)
            return to_utc(time, self.zone or UTC)
        except BadValueError as error:
            raise error.about(value, _shown(value)) from None

    def _unknown(self, record: type[Record], name: str, value: Any, place: str) -> None:
        own = shapes(record)
        homes = [
            _HEADINGS[table.container].format(table.name)
            for table in shapes(Spec).values()
            if table.record and name in spellings(table.record)
        ]
        is_table = isinstance(value, dict) and "table" not in value
        if is_table and record is Spec and closest(name, own):
            homes = []
        meant = None if homes else closest(name, own)
        advice = f"; it belongs in {listed(homes, 'or')}" if homes else did_you_mean(name, own)
        if meant:
            self.findings.faulty.add((place, meant))
            if own[meant].is_table:
                self.findings.faulty.add((self._place(meant), None))
        code = "unknown_table" if is_table else "unknown_key"
        # Told even where its table is at fault already.
        found = problem(code, place, key=name, meant=meant, homes=homes, advice=advice)
        self.findings.absorb(Found(problems=[found]))


def _as_waypoint(item: Any) -> Any:
    if isinstance(item, dict):
        return item
    if not isinstance(item, list) or len(item) != 2:
        raise BadValueError("not_a_waypoint")
    return dict(zip(("latitude_deg", "longitude_deg"), item, strict=True))


def _number(shape: Shape, name: str, value: float) -> float | int:
    """The value in the unit of the key's standard name, if the key can have it."""
    if abs(value) > 1e300 or not math.isfinite(value):
        raise BadValueError("unusable_number", text=str(value)[:20])

    def convert(number: float, source: str, target: str) -> float:
        return number if source == target else units.from_si(target, units.to_si(source, number))

    standard = convert(float(value), name, shape.name)
    limits = shape.limits
    if (
        standard <= limits.get("gt", -math.inf)
        or standard < limits.get("ge", -math.inf)
        or standard > limits.get("le", math.inf)
    ):
        words = {"gt": "above", "ge": "at least", "le": "at most"}
        own = {bound: convert(limit, shape.name, name) for bound, limit in limits.items()}
        ends = listed(f"{words[bound]} {limit:.6g}" for bound, limit in own.items())
        raise BadValueError("impossible_value", value=value, limits=own, text=ends)
    return standard if float in shape.types else int(standard)


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def _wrong_type(value: Any, expected: list[str], advice: str = "") -> BadValueError:
    return BadValueError("wrong_type", expected=expected).about(value, _shown(value), advice)


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return quoted(value if len(value) <= 60 else f"{value[:57]}...")
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a table"
    return str(value).lower() if isinstance(value, bool) else str(value)
