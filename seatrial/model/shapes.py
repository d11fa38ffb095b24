"""What each key of a record may hold, read off its annotation."""

from dataclasses import dataclass
from functools import cache, cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from seatrial.model import units
from seatrial.model.record import Record


@dataclass(frozen=True)
class Shape:
    """One key: its name in a file, its attribute, and the values that it takes."""

    name: str
    attribute: str
    meaning: str
    default: Any
    container: type | None
    types: tuple[type, ...]
    choices: tuple[str, ...]
    limits: dict[str, float]
    estimable: bool

    @cached_property
    def record(self) -> type[Record] | None:
        """The record that it may hold, if any."""
        return next((kind for kind in self.types if issubclass(kind, Record)), None)

    @cached_property
    def is_table(self) -> bool:
        """Whether it holds nothing but records."""
        return self.types == (self.record,) and not self.choices


@cache
def shapes(record: type[Record]) -> dict[str, Shape]:
    """Every key of a record, by its standard name."""
    found = {}
    for attribute, name in record.keys().items():
        field = record.model_fields[attribute]
        parts = _leaves(field.annotation) + field.metadata
        kinds = [part for part in parts if isinstance(part, type) and part is not NoneType]
        found[name] = Shape(
            name,
            attribute,
            field.description or "",
            field.default,
            container=next((kind for kind in kinds if kind in (list, dict)), None),
            types=tuple(kind for kind in kinds if kind not in (list, dict)),
            choices=tuple(part for part in parts if isinstance(part, str)),
            limits={
                bound: getattr(part, bound)
                for part in parts
                for bound in ("gt", "ge", "le")
                if hasattr(part, bound)
            },
            estimable=attribute in record.ESTIMABLE,
        )
    return found


@cache
def spellings(record: type[Record]) -> dict[str, Shape]:
    """Every key of a record, by each name that it may go by: one for each unit."""
    standard = shapes(record)
    return {
        spelling: shape for shape in standard.values() for spelling in units.spellings(shape.name)
    } | standard


def _leaves(annotation: Any) -> list[Any]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return list(arguments)
    if origin is Annotated:
        return [*_leaves(arguments[0]), *arguments[1].metadata]
    if origin in (Union, UnionType):
        return [leaf for argument in arguments for leaf in _leaves(argument)]
    if origin in (list, dict):
        return [origin, *_leaves(arguments[-1])]
    return [annotation]
