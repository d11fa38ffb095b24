"""What Windows and macOS do differently, as far as any system can show it."""

import errno
import io
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import seatrial
from seatrial.cli import terminal
from seatrial.cli.code_pages import use_stand_ins
from tests.support import ROOT, Example, command, has, refusal

FOLDER = "Prøvetur 試運転"


def program(*arguments, **environment):
    own = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    line = [sys.executable, "-m", "seatrial", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, env=own)


@pytest.mark.parametrize(
    ("code_page", "shown"),
    [
        ("cp1252", "-0.3 ± 0.1 kn, eta >= 5°, Søby Lódz ?"),
        ("cp437", "-0.3 ± 0.1 kn, eta ≥ 5°, Soby Lódz ?"),
        ("ascii", "-0.3 +/- 0.1 kn, eta >= 5 deg, Soby Lodz ?"),
        ("utf-8", "−0.3 ± 0.1 kn, η ≥ 5°, Søby Łódź 丸"),
    ],
)
def test_no_sign_is_lost_in_a_legacy_code_page(code_page, shown, monkeypatch):
    streams = {name: io.TextIOWrapper(io.BytesIO(), code_page) for name in ("stdout", "stderr")}
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)
    use_stand_ins()
    for say in (terminal.say, terminal.error):
        say("−0.3 ± 0.1 kn, η ≥ 5°, Søby Łódź 丸")
    for stream in streams.values():
        stream.seek(0)
        assert stream.read().strip() == shown


@pytest.mark.parametrize("code_page", ["cp1252", "cp850", "cp932"])
def test_the_program_prints_every_sign_in_a_legacy_code_page(tanker, code_page):
    tanker.set("ship", name="Hull −7")
    done = program("analyse", tanker.path, "--no-report", PYTHONIOENCODING=code_page)
    text = done.stdout.decode(code_page)
    assert done.returncode == 0
    # The Japanese code page has a wide minus sign of its own.
    assert ("Hull －7" if code_page == "cp932" else "Hull -7") in text
    assert "?" not in text


def test_every_file_is_opened_with_a_named_encoding(tmp_path):
    """Windows would take its legacy code page for one that is not named."""
    strict = {"PYTHONWARNDEFAULTENCODING": "1", "PYTHONWARNINGS": "always::EncodingWarning"}
    folder = tmp_path / FOLDER
    for arguments in (
        ("init", folder, "--example", "tanker-speed"),
        ("plan", folder, "--no-report"),
        ("analyse", folder),
        ("verify", folder / "out" / "report.pdf"),
    ):
        done = program(*arguments, **strict, PYTHONIOENCODING="cp1252")
        assert done.returncode == 0, done.stderr
        assert str(ROOT / "seatrial").encode() not in done.stderr


def test_a_folder_and_a_table_with_names_beyond_ascii(tmp_path, engine):
    trial = Example("tanker-speed", tmp_path / FOLDER).set("trial", runs="Läufe 航走.csv")
    (trial.path / "runs.csv").rename(trial.path / "Läufe 航走.csv")
    assert command("analyse", trial.path).exit_code == 0
    back = tmp_path / "zurück"
    assert command("verify", trial.path / "out" / "report.pdf", "--extract", back).exit_code == 0
    assert (back / "Läufe 航走.csv").read_bytes() == (trial.path / "Läufe 航走.csv").read_bytes()


def test_results_and_input_errors_come_back_from_a_spawned_process(tanker, tmp_path):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result = pool.submit(seatrial.analyse, tanker.path, uncertainty=False).result()
        assert result.to_json() == tanker.analyse().to_json()
        (tanker.path / "runs.csv").unlink()
        error = pool.submit(seatrial.analyse, tanker.path).exception()
    assert has(error.problems, "no_such_file", place="runs.csv")


def test_the_program_spawns_workers_for_a_fleet(tmp_path):
    ships = [Example("tanker-service", tmp_path / f"{FOLDER} {n}").path for n in (1, 2)]
    done = program("monitor", *ships, "--no-report", "--out", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    rows = Example(None, tmp_path / "out").rows("fleet.csv")
    assert [row["folder"] for row in rows] == list(map(str, ships))


@pytest.fixture
def locked(monkeypatch):
    """Makes a file behave as on Windows while another program holds it: not opened, not moved."""

    def locked(path):
        def guarded(real):
            def instead(*arguments, **options):
                if any(str(each) == str(path) for each in arguments[:2]):
                    raise PermissionError(errno.EACCES, "Permission denied", str(path))
                return real(*arguments, **options)

            return instead

        for name in ("io.open", "builtins.open", "os.open", "os.replace", "os.unlink"):
            module, _, function = name.partition(".")
            monkeypatch.setattr(name, guarded(getattr(sys.modules[module], function)))

    return locked


@pytest.mark.parametrize("name", ["runs.csv", "trial.toml"])
def test_a_locked_input_is_named(tanker, locked, name):
    locked(tanker.path / name)
    assert has(refusal("analyse", tanker.path), "file_unreadable", place=name)


def test_a_report_that_is_open_in_a_viewer_is_marked_as_outdated(tanker, locked, monkeypatch):
    report = tanker.path / "out" / "report.pdf"
    report.parent.mkdir()
    report.write_bytes(b"earlier")
    locked(report)
    outcome = command("analyse", tanker.path, "--no-report")
    assert (outcome.exit_code, str(report) in outcome.stderr) == (1, True)
    monkeypatch.undo()
    assert report.read_bytes() == b"earlier"
    assert report.with_name("report.pdf.outdated.txt").exists()
