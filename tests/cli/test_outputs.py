"""Nothing is lost, and nothing stale looks current."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from seatrial.report import pdf
from seatrial.writing.output import OutputFolder
from seatrial.writing.superseding import outputs_of
from tests.support import ROOT, Example, command

ANALYSIS = {"results.json", "run-by-run.csv", "run-by-run.xlsx", "report.html", "report.pdf"}


@pytest.fixture(autouse=True)
def quick_pdf(monkeypatch):
    monkeypatch.setattr(pdf, "to_pdf", lambda html, attached: (html.encode(), ""))


@pytest.fixture
def analysed(tanker):
    """A trial whose input has changed since its outputs were written, and those outputs."""
    assert command("analyse", tanker.path).exit_code == 0
    tanker.set("ship", name="Renamed").columns(sog_kn=lambda row: row["sog_kn"] - 0.2)
    return tanker, files(tanker.path / "out")


def files(folder):
    return {f.name: f.read_bytes() for f in folder.glob("[!.]*") if f.is_file()}


def outdated(name):
    return name.replace(".", ".outdated.")


def assert_all_outdated(trial, before):
    now = files(trial.path / "out")
    assert {name: now.get(outdated(name)) for name in ANALYSIS} == before
    assert [name for name in ANALYSIS if now.get(name) == before[name]] == []


def assert_mended_by_another_run(trial):
    assert command("analyse", trial.path).exit_code == 0
    assert files(trial.path / "out").keys() == ANALYSIS


def failing(patch, owner, method, error, named=""):
    real = getattr(owner, method)

    def instead(*arguments, **options):
        if not named or named in Path(arguments[0]).name:
            raise error
        return real(*arguments, **options)

    patch.setattr(owner, method, instead)


@pytest.mark.parametrize(
    "step",
    ["seatrial.api.analyse", "seatrial.cli.terminal.summarise", "seatrial.report.pdf.to_pdf"],
)
def test_ctrl_c(analysed, step):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(step, interrupt)
        assert command("analyse", analysed[0].path).exit_code == 130
    assert_all_outdated(*analysed)
    assert_mended_by_another_run(analysed[0])


@pytest.mark.parametrize("named", ["", "run-by-run.xlsx"])
def test_a_full_disk(analysed, named):
    with pytest.MonkeyPatch.context() as patch:
        failing(patch, Path, "write_bytes", OSError(errno.ENOSPC, "full"), named)
        assert command("analyse", analysed[0].path).exit_code == 1
    assert_all_outdated(*analysed)


def test_a_failed_template(analysed):
    trial, before = analysed
    (trial.path / "house").mkdir()
    (trial.path / "house" / "speed.html").write_text("{% if %}")
    assert command("analyse", trial.set("report", templates="house").path).exit_code == 2
    assert_all_outdated(trial, before)


def test_a_workbook_held_open(analysed):
    trial, before = analysed
    with pytest.MonkeyPatch.context() as patch:
        real = os.replace

        def replace(source, target):
            if "run-by-run.xlsx" in (Path(source).name, Path(target).name):
                raise PermissionError(errno.EACCES, "in use")
            real(source, target)

        patch.setattr(os, "replace", replace)
        outcome = command("analyse", trial.path)
    assert (outcome.exit_code, "run-by-run.xlsx" in outcome.stderr) == (1, True)
    assert files(trial.path / "out").keys() == {
        "run-by-run.xlsx",
        "run-by-run.xlsx.outdated.txt",
        *map(outdated, before.keys() - {"run-by-run.xlsx"}),
    }
    assert_mended_by_another_run(trial)


@pytest.mark.parametrize(
    ("name", "example", "arguments"),
    [
        ("analyse", "tanker-speed", ["analyse"]),
        ("plan", "tanker-speed", ["plan"]),
        ("status", "tanker-speed", ["watch", "--once"]),
        ("find_runs", "tanker-logs", ["runs"]),
        ("savings", "ferry-rotor", ["savings"]),
        ("monitor", "tanker-service", ["monitor"]),
        ("retrofit", "tanker-speed", ["retrofit", ROOT / "trials" / "tanker-speed"]),
    ],
)
def test_bad_input_outdates_every_file_of_a_command(tmp_path, name, example, arguments):
    folder, out = tmp_path / "trial", tmp_path / "trial" / "out"
    command("init", folder, "--example", example)
    if name == "retrofit":
        Example(None, folder).a_year_later()
    assert command(*arguments, folder).exit_code == 0
    before = files(out)
    assert before
    assert before.keys() <= set(outputs_of(name, OutputFolder(out)))
    (folder / "trial.toml").write_text("[half")
    assert command(*arguments, folder).exit_code == 2
    assert files(out) == {outdated(name): content for name, content in before.items()}


def test_bad_input_renames_no_input(tanker):
    command("plan", tanker.path, "--no-report")
    tanker.set("trial", runs="out/run-sheet.xlsx").set("ship", lpp_m="long")
    assert command("plan", tanker.path, "--no-report").exit_code == 2
    assert {"run-sheet.xlsx", "plan.outdated.json"} <= files(tanker.path / "out").keys()


def test_bad_input_of_one_sister_outdates_the_comparison(example, tmp_path):
    ships = [example("tanker-speed") for _ in range(2)]
    arguments = ["analyse", *(ship.path for ship in ships), "--no-report"]
    for _ in range(2):
        assert command(*arguments).exit_code == 0
    out = ships[0].path / "out"
    assert {file.name for file in out.glob("sisters*")} == {"sisters.json", "sisters.csv"}
    ships[1].set("ship", lpp_m="long")
    assert command(*arguments).exit_code == 2
    assert {file.stem for file in out.glob("sisters*")} == {"sisters.outdated"}


def test_a_new_simulation_outdates_the_results_of_the_last(tanker, tmp_path):
    command("simulate", tanker.path, "--out", tmp_path / "day")
    command("analyse", tmp_path / "day", "--no-report")
    assert command("simulate", tanker.path, "--out", tmp_path / "day", "--seed", 1).exit_code == 0
    assert [file.name for file in tmp_path.glob("day/out/*.json")] == ["results.outdated.json"]


@pytest.mark.parametrize("name", ["report.pdf", "run-by-run.xlsx"])
def test_every_changed_file_is_kept(analysed, name):
    trial, _ = analysed
    for signature in (b"yard", b"owner"):
        (trial.path / "out" / name).write_bytes(signature)
        assert ".earlier" in command("analyse", trial.path).stdout
    command("analyse", trial.path)
    now = files(trial.path / "out")
    assert {now[each] for each in now.keys() - ANALYSIS} == {b"yard", b"owner"}
    assert now.keys() >= ANALYSIS


def test_a_report_that_the_ledger_does_not_know_is_kept_once(tanker):
    OutputFolder(tanker.path / "out").write("report.pdf", "signed")
    for _ in range(3):
        command("analyse", tanker.path)
    now = files(tanker.path / "out")
    assert [now[each] for each in now.keys() - ANALYSIS] == [b"signed"]


def test_another_toml_has_its_own_folder(analysed):
    trial, before = analysed
    other = (trial.path / "trial.toml").rename(trial.path / "other.toml")
    assert command("analyse", other).exit_code == 0
    assert files(trial.path / "out") == before
    assert files(trial.path / "out" / "other").keys() == ANALYSIS


def test_files_are_written_though_nobody_reads_the_output(tanker):
    reading, writing = os.pipe()
    os.close(reading)
    arguments = [sys.executable, "-m", "seatrial", "analyse", tanker.path, "--no-report"]
    status = subprocess.run(arguments, cwd=ROOT, stdout=writing, stderr=writing).returncode
    os.close(writing)
    assert status == 0
    assert json.loads(files(tanker.path / "out")["results.json"])["kind"] == "speed"


def test_a_failed_init_can_be_retried(tmp_path):
    arguments = ["init", tmp_path / "new", "--example", "tanker-speed"]
    with pytest.MonkeyPatch.context() as patch:
        failing(patch, Path, "write_bytes", OSError(errno.ENOSPC, "full"), "runs.csv")
        assert command(*arguments).exit_code == 1
    assert command(*arguments).exit_code == 0
    assert files(tmp_path / "new") == files(ROOT / "trials" / "tanker-speed")
