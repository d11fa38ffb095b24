"""What every public formula does with its input, and with input that has no answer."""

import inspect
import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import reduce, wraps
from typing import Any, ParamSpec, Protocol, TypeAlias, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from seatrial.physics.base import Array, Real, as_array

_F = TypeVar("_F")
_P = ParamSpec("_P")
_R_co = TypeVar("_R_co", covariant=True)
_Input: TypeAlias = ArrayLike | tuple[object, ...] | Callable[..., Array]
# A float where the input is numbers, and else an array.
_FloatOrArray: TypeAlias = float | Any

_FLOAT = np.dtype(np.float64)
_POSITIVE = """aspect_ratio block_coefficient bow_length capacity deadweight density depth
    efficiency eta_d gm length length_overall measured_at propulsion_power reference_viscosity
    sinkage_factor viscosity volume"""
_NOT_NEGATIVE = """area beam draught exponent frequency height midship_area period pressure
    reference_volume roughness salinity spreading transverse_area wanted_at waterplane_area weight
    wetted_surface"""
# An argument of this name counts as NaN at its floor and below.
_FLOORS = {
    **dict.fromkeys(_POSITIVE.split(), 0.0),
    **dict.fromkeys(_NOT_NEGATIVE.split(), -math.ulp(0)),
    "reynolds": 100.0,
    "temperature": -273.15,
}


class _Formula(Protocol[_P, _R_co]):
    """To a type checker: the signature as it is written, or the same call with lists."""

    @overload
    def __call__(self, *args: _P.args, **kwargs: _P.kwargs) -> _R_co: ...
    @overload
    def __call__(self, *args: _Input, **kwargs: _Input | None) -> _R_co: ...


class _Decorator(Protocol):
    # Where mypy infers `Array` for the result, it loses the type of what NumPy makes of it.
    @overload
    def __call__(self, function: Callable[_P, Array]) -> _Formula[_P, Array]: ...
    @overload
    def __call__(self, function: Callable[_P, _R_co]) -> _Formula[_P, _R_co]: ...


def _formula(reason: str = "the input is outside the range of the formula") -> _Decorator:
    """Let a formula take lists and Series, and warn with `reason` where it has no answer.

    The formula runs with NumPy's warnings off, so a formula that another one calls is silent.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        signature = inspect.signature(function)
        names = list(signature.parameters)
        # The last one lets a surplus argument reach the function, which refuses it.
        floors = [*map(_FLOORS.get, names), None]
        gives_float = signature.return_annotation is _FloatOrArray

        @wraps(function)
        def formula(*args: Any, **kwargs: Any) -> Any:
            values = map(_prepared, floors, args)
            named = kwargs and {key: _prepared(_FLOORS.get(key), kwargs[key]) for key in kwargs}
            state = np.geterr()
            if state["invalid"] == state["divide"] == state["over"] == "ignore":
                result = function(*values, **named)
            else:
                with np.errstate(all="ignore"):
                    result = function(*values, **named)
                if state["invalid"] != "ignore":
                    given = dict(zip(names, args, strict=False), **kwargs)
                    _warn_of_no_answer(function.__name__, reason, given, result)
            return float(result) if gives_float and np.ndim(result) == 0 else result

        return formula

    return decorate


def _bare(formula: _F) -> _F:
    """A formula without its checks, for use in another one that has made them already."""
    return cast(_F, vars(formula)["__wrapped__"])


def _nonzero(divisor: Real) -> Array:
    """The divisor, with NaN in place of 0."""
    return np.where(divisor == 0, np.nan, divisor)


def _plain_numbers(value: Any) -> Any:
    """Spans of time as seconds, and NaN for what is masked."""
    kind = np.asarray(value).dtype.kind
    if kind == "M":
        raise TypeError("a formula takes seconds from a start, and no dates")
    if np.ma.isMaskedArray(value):
        return np.ma.filled(value.astype(float), np.nan)
    return np.asarray(value) / np.timedelta64(1, "s") if kind == "m" else value


def _prepared(floor: float | None, value: Any) -> Any:
    """Numbers in a form with which arithmetic works, and with NaN at the floor and below."""
    if type(value) is not np.ndarray or value.dtype is not _FLOAT:
        if isinstance(value, (float, int)):
            if floor is not None and value <= floor:
                return np.float64(np.nan)
            # Python's own numbers raise when divided by 0, and have complex roots below it.
            return value if value > 0 else np.float64(value)
        if not _is_numbers(value):
            return value
        value = np.asarray(_plain_numbers(value), np.float64)
    # On small arrays argmin takes a third of the time of min.
    if floor is None or not value.size or value.item(value.argmin()) > floor:
        return value
    return np.where(value > floor, value, np.nan)


def _is_numbers(value: object) -> bool:
    return not (_is_record(value) or value is None or isinstance(value, str) or callable(value))


def _is_record(value: object) -> bool:
    return hasattr(value, "_field_defaults")


def _warn_of_no_answer(function: str, reason: str, given: dict[str, Any], result: Any) -> None:
    """Warn of results that are not finite, unless the input that they come from is not either."""
    parts = result.values() if isinstance(result, dict) else result
    for part in parts if isinstance(result, tuple | dict) else [result]:
        if (finite := np.isfinite(part)).all():
            continue
        numbers = {name: as_array(each) for name, each in given.items() if _is_numbers(each)}
        missing = [~np.isfinite(each) for each in numbers.values()] + [
            np.isnan(field)
            for record in filter(_is_record, given.values())
            for name, field in record._asdict().items()
            if isinstance(field, float) and field is not record._field_defaults.get(name)
        ]
        # Where elements do not map one to one, any missing input may be the cause.
        explained: Any = np.any([each.any() for each in missing])
        with suppress(ValueError):
            if (by_element := reduce(np.logical_or, missing)).shape == finite.shape:
                explained = by_element
        if not np.all(finite | explained):
            for name, floor in _FLOORS.items():
                if name in numbers and np.any(numbers[name] <= floor):
                    rule = "negative" if -1 < floor < 0 else f"{floor:g} or less"
                    reason = f"`{name}` is {rule}"
            warnings.warn(f"{function} has no answer where {reason}.", RuntimeWarning, 3)
            return
