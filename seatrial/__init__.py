"""Plan and analyse ships' sea trials, wind-assisted ships included.

The public API is `seatrial.__all__` and `seatrial.physics`. The rest is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seatrial._version import __version__

if TYPE_CHECKING:
    from seatrial.api import (
        analyse,
        compare,
        find_runs,
        from_tables,
        load,
        monitor,
        plan,
        retrofit,
        save,
        savings,
        simulate,
        status,
        verify,
    )
    from seatrial.model.findings import InputError
    from seatrial.model.trial import Trial
    from seatrial.planning.result import Plan
    from seatrial.planning.status import Status
    from seatrial.reading.logs.found import FoundRuns
    from seatrial.service.result import ServiceResult
    from seatrial.speed.result import SpeedResult
    from seatrial.speed.retrofit import Retrofit
    from seatrial.speed.sisters import Sisters
    from seatrial.verification import Verification
    from seatrial.wind_propulsion.result import WindPropulsionResult
    from seatrial.wind_propulsion.savings.result import Savings

__all__ = [
    "FoundRuns",
    "InputError",
    "Plan",
    "Retrofit",
    "Savings",
    "ServiceResult",
    "Sisters",
    "SpeedResult",
    "Status",
    "Trial",
    "Verification",
    "WindPropulsionResult",
    "__version__",
    "analyse",
    "compare",
    "find_runs",
    "from_tables",
    "load",
    "monitor",
    "plan",
    "retrofit",
    "save",
    "savings",
    "simulate",
    "status",
    "verify",
]

_HOMES = {
    "InputError": "model.findings",
    "Plan": "planning.result",
    "Savings": "wind_propulsion.savings.result",
    "Verification": "verification",
    "FoundRuns": "reading.logs.found",
    "SpeedResult": "speed.result",
    "Retrofit": "speed.retrofit",
    "Sisters": "speed.sisters",
    "ServiceResult": "service.result",
    "Status": "planning.status",
    "Trial": "model.trial",
    "WindPropulsionResult": "wind_propulsion.result",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `seatrial --help` does not wait for NumPy.
    if name == "physics":
        return import_module("seatrial.physics")
    if name in __all__:
        return getattr(import_module(f"seatrial.{_HOMES.get(name, 'api')}"), name)
    raise AttributeError(f"module 'seatrial' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "physics"]
