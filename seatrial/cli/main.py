"""The commands and their arguments. The work is imported inside them, to keep --help quick."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from seatrial._version import __version__
from seatrial.cli.code_pages import use_stand_ins

app = typer.Typer(
    help="Plan and analyse ships' sea trials, wind-assisted ships included.",
    epilog=(
        "Exit status: 0 done; 1 a failed verification, an output that could not be made, or with "
        "--strict a limit that is not met or a critical finding; 2 bad input."
    ),
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_FOLDER_HELP = "The trial's folder, or its .toml file."
Folder = Annotated[Path, typer.Argument(help=_FOLDER_HELP, metavar="FOLDER")]
Folders = Annotated[list[Path], typer.Argument(help=_FOLDER_HELP, metavar="FOLDER...")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write here, not in FOLDER/out.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the PDF and the HTML.")]


class Kind(StrEnum):
    SPEED = "speed"
    WIND_PROPULSION = "wind-propulsion"


def _size(unit: str, meaning: str) -> object:
    return typer.Option(metavar=unit, help=meaning)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"seatrial {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Options that come before the command."""


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(help="The folder to make.", metavar="FOLDER")],
    example: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Copy a shipped example, such as tanker-speed or ferry-rotor."
        ),
    ] = None,
    kind: Annotated[Kind, typer.Option(help="The kind of trial to fill in.")] = Kind.SPEED,
    ship_type: Annotated[
        str | None, typer.Option("--type", metavar="TYPE", help="Such as tanker or bulk-carrier.")
    ] = None,
    lpp: Annotated[float | None, _size("M", "Length between perpendiculars.")] = None,
    beam: Annotated[float | None, _size("M", "Breadth.")] = None,
    draught: Annotated[float | None, _size("M", "Mean draught on the trial.")] = None,
    loa: Annotated[float | None, _size("M", "Length overall.")] = None,
    displacement: Annotated[float | None, _size("M3", "Displacement at that draught.")] = None,
    mcr: Annotated[float | None, _size("KW", "Maximum continuous rating.")] = None,
    rpm: Annotated[float | None, _size("RPM", "Shaft speed at that rating.")] = None,
    speed: Annotated[float | None, _size("KN", "Speed at 85 % of that rating.")] = None,
) -> None:
    """Make a commented trial folder to fill in, or copy an example.

    With --type, --lpp, --beam and --draught, the folder asks for all else to be estimated.
    """
    from seatrial.cli import commands

    sizes = {"lpp": lpp, "beam": beam, "draught": draught, "loa": loa, "displacement": displacement}
    ship = {"type": ship_type, **sizes, "mcr": mcr, "rpm": rpm, "speed": speed}
    given = {option: value for option, value in ship.items() if value is not None}
    raise typer.Exit(commands.init(folder, kind, example, given))


@app.command()
def plan(folder: Folder, out: Out = None, no_report: NoReport = False) -> None:
    """Make the programme of runs, and a run sheet to fill in."""
    from seatrial.cli import commands

    raise typer.Exit(commands.produce("plan", folder, out, not no_report))


@app.command()
def runs(folder: Folder, out: Out = None, no_report: NoReport = False) -> None:
    """Find the steady runs in the logs, and write them as a table with a plot of the day."""
    from seatrial.cli import commands

    raise typer.Exit(commands.produce("find_runs", folder, out, not no_report))


@app.command("analyze", hidden=True)
@app.command()
def analyse(
    folders: Folders,
    out: Out = None,
    no_report: NoReport = False,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict", help="Exit with 1 if a limit is not met or a finding is critical."
        ),
    ] = False,
) -> None:
    """Correct the runs, find the speed or the saving, and write the report.

    Several speed trials of sister ships are also compared, in sisters.pdf.
    """
    from seatrial.cli import commands

    raise typer.Exit(commands.analyse(folders, out, not no_report, strict))


@app.command()
def retrofit(
    before: Annotated[
        Path, typer.Argument(help="The speed trial before the retrofit.", metavar="BEFORE")
    ],
    after: Annotated[Path, typer.Argument(help="The speed trial after it.", metavar="AFTER")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write here, not in AFTER/out.")
    ] = None,
    no_report: NoReport = False,
) -> None:
    """Find the power that a retrofit saved, from two speed trials of one ship."""
    from seatrial.cli import commands

    raise typer.Exit(commands.retrofit(before, after, out, not no_report))


@app.command()
def simulate(
    folder: Folder,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The trial folder to make.")],
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Seed of the sensors' errors.")] = 0,
    logs: Annotated[
        bool, typer.Option("--logs", help="Write raw logs in the place of the run table.")
    ] = False,
    as_built: Annotated[
        bool, typer.Option("--as-built", help="Let the ship and the day differ from what is given.")
    ] = False,
    speed_up: Annotated[
        float | None,
        typer.Option(
            metavar="N",
            min=0.1,
            help="Let the logs grow N times faster than the clock, for `watch`.",
        ),
    ] = None,
) -> None:
    """Sail the plan with a simulated ship, and write a trial folder with the truth beside it."""
    from seatrial.cli import commands

    raise typer.Exit(commands.simulate(folder, out, seed, logs, as_built, speed_up))


@app.command()
def watch(
    folder: Folder,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=0, max=65535, help="The page's port; else 8516, or any free one."
        ),
    ] = None,
    once: Annotated[
        bool, typer.Option("--once", help="Print the status and write status.json, with no page.")
    ] = False,
    network: Annotated[
        bool,
        typer.Option(
            "--network", help="Open the page to the ship's network, behind a random token."
        ),
    ] = False,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
    out: Out = None,
) -> None:
    """Follow the trial on a page in the browser: each run's verdict, and the next order."""
    from seatrial.cli import bridge

    raise typer.Exit(
        bridge.once(folder, out) if once else bridge.watch(folder, port, network, not no_browser)
    )


@app.command()
def savings(folder: Folder, out: Out = None, no_report: NoReport = False) -> None:
    """Predict the wind propulsor's saving on routes, and its EEDI credit."""
    from seatrial.cli import commands

    raise typer.Exit(commands.produce("savings", folder, out, not no_report))


@app.command()
def monitor(folders: Folders, out: Out = None, no_report: NoReport = False) -> None:
    """Follow the ship in service against her trial. Several folders give a fleet table."""
    from seatrial.cli import fleet

    raise typer.Exit(fleet.monitor(folders, out, not no_report))


@app.command()
def verify(
    report: Annotated[
        Path,
        typer.Argument(
            help="A report from `analyse`, `retrofit` or `savings`, or its folder.",
            metavar="REPORT.pdf",
        ),
    ],
    extract: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also give the trial folder back here.")
    ] = None,
) -> None:
    """Repeat the analysis from the inputs inside a report, and compare."""
    from seatrial.cli import commands

    raise typer.Exit(commands.verify(report, extract))


def main() -> None:
    use_stand_ins()
    app(prog_name="seatrial")
