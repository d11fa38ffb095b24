"""What the results say of their uncertainty, and of the other permitted methods."""

from typing import Literal

from pydantic import Field

from seatrial.model.output import Output, optional


class Estimate(Output):
    """Values are in the key's unit. A baseline's is its power at one speed, in words."""

    key: str
    value: float | str
    method: str
    range: str = Field(default="", description="The ships that the method is meant for")
    outside_range: bool = False
    standard_uncertainty: float = Field(description="A baseline's is in percent of its power")
    needed_for: str | None = optional("The key that was asked for, where this is only a step to it")
    enters: tuple[str, ...] = Field(default=(), description="The estimates that are made from it")
    used: bool = Field(default=True, description="Whether the analysis rests on it")


# "runs" says that the standard deviations in the run table were added.
Origin = Literal["given", "default", "logs", "runs"]
Kind = Literal["random", "bias", "method", "estimate", "other"]


class BudgetLine(Output):
    """One source's part in a result's uncertainty."""

    source: str
    key: str = Field(default="", description="Such as bias.sog_kn, method, or an estimate's key")
    kind: Kind
    size: str = Field(description="The source's own standard uncertainty")
    standard_uncertainty: float = Field(
        description="What it gives the result, in the budget's unit"
    )
    share_percent: float = Field(description="Of the variance")


class Budget(Output):
    """The sources of one result's uncertainty, largest first."""

    of: str
    unit: str
    lines: tuple[BudgetLine, ...]


class ErrorUsed(Output):
    """A standard uncertainty as it was used."""

    key: str
    meaning: str
    kind: Kind
    size: str
    origin: Origin
    used: bool = Field(
        default=True, description="Whether any step of this analysis has that quantity"
    )


class UncertaintyResult(Output):
    """How the 95 % intervals were found."""

    draws: int
    failed_draws: int = Field(description="Draws for which the analysis had no answer")
    seed: int
    errors: tuple[ErrorUsed, ...]
    budgets: tuple[Budget, ...]


class Alternative(Output):
    """The result under another permitted choice."""

    choice: str
    option: str
    choice_id: str = Field(default="", description="The key of trial.toml that makes the choice")
    option_id: str = Field(default="", description="That key's value")
    used: bool = False
    unit: str = Field(description="Of the values and the change: kn or kW")
    values: dict[str, float | None] = Field(default={}, description="The headline results")
    change: float | None = optional("Of the first of them")
    missing: str = Field(default="", description="Why there is no result")
    missing_code: str = Field(default="", description="The code of the first problem")
