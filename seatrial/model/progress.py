"""How far long work has come. The work says so, and only a command shows it."""

from collections.abc import Callable
from contextvars import ContextVar

# It is told what is being done, and the share of that which is done.
PROGRESS: ContextVar[Callable[[str, float], None]] = ContextVar(
    "progress", default=lambda work, share: None
)


def tell_progress(work: str, share: float) -> None:
    PROGRESS.get()(work, share)
