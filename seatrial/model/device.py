"""A device that is switched off and on during a speed trial, and a retrofit between two trials."""

from seatrial.model.record import Record, key


class Device(Record):
    """Air lubrication, or anything else that is switched. The run table gives its state."""

    name: str | None = key("name", "What it is")
    power: float | None = key(
        "power_kw", "Its own power when on, where the runs do not give it", ge=0, le=30_000
    )
    guaranteed_net_saving: float | None = key(
        "guaranteed_net_saving_percent",
        "Guaranteed net saving, at the main target's power",
        gt=0,
        le=60,
    )
    guaranteed_gross_saving: float | None = key(
        "guaranteed_gross_saving_percent", "Guaranteed gross saving, instead", gt=0, le=60
    )


class RetrofitOptions(Record):
    """What `seatrial retrofit` is told, in the folder of the trial after the retrofit."""

    name: str | None = key("name", "What was fitted")
    guaranteed_saving: float | None = key(
        "guaranteed_saving_percent", "Guaranteed saving of power at equal speed", gt=0, le=60
    )
    same_torque_meter: bool = key(
        "same_torque_meter",
        "The power meter was neither changed nor zeroed between the trials",
        True,
    )
    same_anemometer: bool = key(
        "same_anemometer", "The anemometer was neither changed nor moved", True
    )
