"""The base of every table of trial.toml and every row of a table."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from functools import cache
from typing import Any, ClassVar, Literal, NoReturn

from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import SkipJsonSchema

from seatrial.model import units
from seatrial.model.read_only import read_only

FORMAT = 1
ESTIMATE = "estimate"
# Inputs that were read: a key with its table's place, or a column with RUN_TABLE.
Reads = frozenset[tuple[str, str]]
RUN_TABLE = "the run table"
_READS: ContextVar[set[tuple[str, str]] | None] = ContextVar("reads", default=None)


def key(name: str, meaning: str, default: object = None, **limits: Any) -> Any:
    """A field that files call `name`. Its default and limits are in the unit of that name."""
    limits |= {} if default is None else {"validate_default": True}
    return Field(default, alias=name, description=meaning, **limits)


def in_file_units(name: str, value: Any) -> Any:
    """An inside value as a file would hold it under `name`, without conversion noise."""
    if isinstance(value, float):
        return float(f"{units.from_si(name, value):.12g}")
    if isinstance(value, Record):
        return value.as_written()
    if isinstance(value, list):
        return [in_file_units(name, item) for item in value]
    if isinstance(value, dict):
        return {label: in_file_units(name, item) for label, item in value.items()}
    if isinstance(value, datetime | date):
        return value.isoformat().replace("+00:00", "Z")
    return value


@contextmanager
def noting_reads() -> Iterator[set[tuple[str, str]]]:
    """Gathers the `Reads` of this thread. To copy a value with `vars` is not to read it."""
    read = set[tuple[str, str]]()
    token = _READS.set(read)
    try:
        yield read
    finally:
        _READS.reset(token)


class _Noted:
    """Stands for a key's attribute, and notes each time that it is read."""

    __slots__ = ("attribute", "column", "name")

    def __init__(self, attribute: str, name: str, table: str) -> None:
        self.attribute, self.name, self.column = attribute, name, table and (table, name)

    def __get__(self, record: "Record | None", kind: type["Record"]) -> Any:
        if record is None:
            # Pydantic would take it for a default.
            raise AttributeError(self.attribute)
        values = record.__dict__
        if (read := _READS.get()) is not None:
            read.add(self.column or (values["place"], self.name))
        return values[self.attribute]

    def __set__(self, record: "Record", value: object) -> NoReturn:
        raise AttributeError(self.attribute)


class Record(BaseModel):
    """Keys carry their unit in a file. As attributes they are in SI and drop the ending."""

    model_config = ConfigDict(
        frozen=True, strict=True, extra="forbid", allow_inf_nan=False, defer_build=True
    )

    ESTIMABLE: ClassVar[frozenset[str]] = frozenset()
    READ_AS: ClassVar[str] = ""

    place: SkipJsonSchema[str] = Field(default="", exclude=True, repr=False)
    # The attributes that are written as "estimate".
    asked: SkipJsonSchema[frozenset[str]] = Field(default=frozenset(), exclude=True, repr=False)

    def model_post_init(self, context: Any) -> None:
        # One pass after validation: a validator on each field takes far longer to build and run.
        values = self.__dict__
        for attribute, name in self.keys().items():
            value = values[attribute]
            if isinstance(value, float):
                values[attribute] = units.to_si(name, value)
            elif isinstance(value, list):
                items = [units.to_si(name, x) if isinstance(x, float) else x for x in value]
                values[attribute] = read_only(items)
            elif isinstance(value, dict):
                values[attribute] = read_only(value)

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        for attribute, name in cls.keys().items():
            # A table counts by its own keys, and the report prints every text.
            held = cls.model_fields[attribute].annotation
            if held not in (str, str | None) and not (
                isinstance(held, type) and issubclass(held, Record)
            ):
                setattr(cls, attribute, _Noted(attribute, name, cls.READ_AS))

    @classmethod
    @cache
    def keys(cls) -> dict[str, str]:
        """The name in a file of each attribute."""
        return {name: field.alias for name, field in cls.model_fields.items() if field.alias}

    def given(self, attribute: str) -> bool:
        """Whether the user gave this value, as against its default."""
        return attribute in self.__pydantic_fields_set__

    def as_written(self) -> dict[str, Any]:
        """What the user gave, under the standard keys and in their units."""
        values, asked = self.__dict__, self.asked
        names, written = self.keys(), self.model_fields_set | asked
        return {
            names[each]: ESTIMATE if each in asked else in_file_units(names[each], values[each])
            for each in filter(written.__contains__, names)
            if values[each] is not None or each in asked
        }


class FileOptions(Record):
    """What settles how a table is read, where the file itself leaves that open."""

    sheet: str | None = key("sheet", "The workbook's sheet")
    encoding: str | None = key("encoding", 'Of a text that is not Unicode, such as `"cp949"`')
    decimal: Literal[".", ","] | None = key("decimal", "The decimal mark")
    date_order: Literal["dmy", "mdy", "ymd"] | None = key(
        "date_order", "Of dates such as 05/06/2026"
    )
    time_zone: str | None = key("time_zone", "Of times that name none; else that of [trial]")
    day: date | None = key("date", "The first day, of times that have none")
    columns: dict[str, str] = key("columns", "Our name = the file's heading", {})


class TableFile(FileOptions):
    """A file in the place of a name, or with options: `{ table = "tunnel.csv" }`."""

    table: str = key("table", "The file, relative to the trial folder", "")


def file_name(value: "str | TableFile | None") -> str:
    """The file that a key names, in either way of writing it."""
    return value.table if isinstance(value, TableFile) else value or ""


def table_file(value: "str | TableFile") -> TableFile:
    return value if isinstance(value, TableFile) else TableFile.model_validate({"table": value})
