"""The scatter of sister ships."""

from matplotlib.figure import Figure

from seatrial.report.drawing import GREY, PALE, canvas, figure, interval, solid
from seatrial.report.labels import short
from seatrial.speed.sisters import Sisters

_PANELS = {"speed_kn": "Speed [kn]", "power_factor": "Power factor", "rpm_factor": "Rpm factor"}


@figure
def scatter(result: Sisters) -> Figure | None:
    panels = [name for name in _PANELS if name in result.mean]
    if not panels:
        return None
    drawn = canvas(min(1.0 + 0.3 * len(result.ships), 8))
    row = drawn.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for name, axes in zip(panels, row, strict=True):
        mean, spread = result.mean[name], result.standard_deviation[name]
        axes.axvspan(mean - spread, mean + spread, color=PALE, linewidth=0)
        axes.axvline(mean, color=GREY, linewidth=0.8)
        for place, ship in enumerate(result.ships):
            if (value := getattr(ship, name)) is not None:
                if name == "speed_kn" and (u95 := ship.speed_u95_kn):
                    axes.plot([value - u95, value + u95], [place, place], **interval("|"))
                axes.plot(value, place, **solid())
        axes.set_xlabel(_PANELS[name])
        axes.locator_params(axis="x", nbins=3)
    row[0].set_yticks(range(len(result.ships)), [short(ship.ship) for ship in result.ships])
    row[0].set_ylim(len(result.ships) - 0.5, -0.5)
    return drawn
