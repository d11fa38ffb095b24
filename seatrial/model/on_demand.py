"""Results whose parts are built when they are first read, and which are otherwise as any other."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self, TypeVar

from pydantic import BaseModel, ConfigDict

R = TypeVar("R", bound="OnDemand")
_VALUES = vars(BaseModel)["__dict__"]
_PENDING = "\0pending"


class Solved(NamedTuple, Generic[R]):
    """An analysis that has its answer, and so can no longer refuse its input.

    `alone` builds, with no intervals, the fields that do not need the rest of the result.
    """

    kind: type[R]
    alone: Mapping[str, Callable[[], Any]]
    result: Callable[[], R]


class OnDemand(BaseModel):
    """Pydantic reads `__dict__` to copy, compare, pickle and dump, so all those see it whole."""

    model_config = ConfigDict(defer_build=True)

    @classmethod
    def _later(cls, field: Callable[[str], Any], whole: Callable[[], Self]) -> Self:
        """`field` builds the field of a name, and `whole` the same result with every field."""
        pending = cls.__new__(cls)
        _VALUES.__set__(pending, {_PENDING: (field, whole)})
        return pending

    def _completed(self) -> dict[str, Any]:
        if pending := _VALUES.__get__(self).get(_PENDING):
            whole = pending[1]()
            for slot in ("__pydantic_fields_set__", "__pydantic_extra__", "__pydantic_private__"):
                object.__setattr__(self, slot, getattr(whole, slot))
            _VALUES.__set__(self, vars(whole))
        values: dict[str, Any] = _VALUES.__get__(self)
        return values

    # A type checker would take any name for an attribute.
    if not TYPE_CHECKING:
        __dict__ = property(_completed, _VALUES.__set__)

        def __getattr__(self, name):
            values = _VALUES.__get__(self)
            if (pending := values.get(_PENDING)) is None:
                return super().__getattr__(name)
            if name in type(self).__pydantic_fields__:
                return values.setdefault(name, pending[0](name))
            self._completed()
            return getattr(self, name)
