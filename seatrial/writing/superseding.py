"""Which earlier files a command supersedes, whether it then succeeds or not."""

from seatrial.model.provenance import RESULTS, RETROFIT
from seatrial.writing.output import OutputFolder, numbered

_OUTPUTS = {
    "analyse": (RESULTS, "run-by-run.csv", "run-by-run.xlsx", "report.html", "report.pdf"),
    "plan": ("plan.json", "track.gpx", "programme.html", "programme.pdf"),
    "status": ("status.json",),
    "find_runs": ("runs.png",),
    "savings": (
        "savings.json",
        "force-matrix-kilonewton.csv",
        "power-matrix-kilowatt.csv",
        "savings.html",
        "savings.pdf",
    ),
    "monitor": ("service.json", "switches.csv", "service.html", "service.pdf"),
    "fleet": ("fleet.csv",),
    "retrofit": (RETROFIT, "retrofit.html", "retrofit.pdf"),
    "compare": ("sisters.json", "sisters.csv", "sisters.html", "sisters.pdf"),
}


def outputs_of(command: str, output: OutputFolder) -> tuple[str, ...]:
    """Every file that the command can write into this folder."""
    if command == "plan":
        return (*_OUTPUTS[command], *free_run_sheets(output))
    if command == "find_runs":
        return (*_OUTPUTS[command], free_run_table(output))
    return _OUTPUTS[command]


def free_run_sheets(output: OutputFolder) -> tuple[str, str]:
    """Names for the run sheets, CSV and workbook, that cost nobody their measurements."""
    return next(
        names
        for names in ((f"{stem}.csv", f"{stem}.xlsx") for stem in numbered("run-sheet"))
        if not any(output.is_input(name) or output.was_changed(name) for name in names)
    )


def free_run_table(output: OutputFolder) -> str:
    names = (f"{stem}.csv" for stem in numbered("runs"))
    return next(name for name in names if not output.is_input(name))
