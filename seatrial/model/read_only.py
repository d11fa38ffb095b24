"""Containers that cannot be changed, and that still pickle."""

from dataclasses import is_dataclass
from typing import Any, NoReturn

import numpy as np


def _refuse(*_: object, **__: object) -> NoReturn:
    raise TypeError("a trial cannot be changed; trial.replace() gives another")


class _Dict(dict[Any, Any]):
    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return read_only, (dict(self),)


class _List(list[Any]):
    __setitem__ = __delitem__ = __iadd__ = __imul__ = append = clear = extend = _refuse
    insert = pop = remove = reverse = sort = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return read_only, (list(self),)


def read_only(value: Any) -> Any:
    """The value with its dictionaries and lists frozen, and its arrays locked."""
    if type(value) is dict:
        return _Dict({name: read_only(each) for name, each in value.items()})
    if type(value) is list:
        return _List(map(read_only, value))
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif type(value) is tuple or is_dataclass(value):
        for part in value if type(value) is tuple else vars(value).values():
            if isinstance(part, np.ndarray) or is_dataclass(part):
                read_only(part)
    return value
