"""A particular that was estimated, as the results list it."""

from pydantic import Field

from seatrial.model.output import Output


class Estimate(Output):
    """Values are in the key's unit. A baseline's is its power at one speed, in words."""

    key: str
    value: float | str
    method: str
    range: str = Field(default="", description="The ships that the method is meant for")
    outside_range: bool = False
    standard_uncertainty: float = Field(description="A baseline's is in percent of its power")
    needed_for: str | None = Field(
        default=None, description="The key that was asked for, where this is only a step to it"
    )
