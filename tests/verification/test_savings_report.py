"""savings.pdf verifies from what it carries."""

import hashlib
import io
import json

import numpy as np
import pytest
from pypdf import PdfReader

import seatrial
from seatrial.model.provenance import report_code
from seatrial.writing import provenance
from tests.support import Example, codes, command, has
from tests.verification.test_verify import attached, rebuilt
from tests.wind_propulsion.test_savings import NORTH, era5

NAME = "Ro_ro <b>north</b> ^2"


def report_of(trial):
    assert command("savings", trial.path).exit_code == 0
    return trial.path / "out" / "savings.pdf"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    ferry = Example("ferry-rotor", tmp_path_factory.mktemp("savings") / "ferry")
    ferry.write([{"wind_ms": 7, "wind_from_deg": 15 * n} for n in range(9)], "../wind_sea.csv")
    parts = [
        {"wind": era5(ferry, False), "waypoints": NORTH},
        {"wind": {"table": "../wind_sea.csv"}, "waypoints": [NORTH[1], [58.5, 8]]},
        {"wind": "imo", "distance_nmi": 50},
    ]
    route = {"name": NAME, "parts": parts, "homeward_speed_kn": 17, "guaranteed_net_saving_kw": 400}
    return report_of(ferry.set("", routes=[route]).set("savings", voyages=2000))


def forged(report, target, change, **files):
    """The report with other results, whose code is made anew."""
    files = attached(report) | files
    results = json.loads(files["savings.json"])
    change(results)
    results["code"] = report_code(results)
    files["savings.json"] = json.dumps(results).encode()
    return seatrial.verify(rebuilt(report, files, target / "forged.pdf"))


def test_it_carries_its_tables_and_the_hash_of_a_download(report):
    files = attached(report)
    tables = {"trial.toml", "design.csv", "runs.csv", "wind_sea.csv"}
    assert set(files) == tables | {"savings.json", "route-winds.npz"}
    digest = hashlib.sha256((report.parent.parent / "wind.nc").read_bytes()).hexdigest()
    sources = {each["file"]: each for each in json.loads(files["savings.json"])["sources"]}
    assert (sources["wind.nc"]["sha256"], sources["wind.nc"]["attachment"]) == (digest, None)
    found = seatrial.verify(report)
    assert found.agrees
    # Reading the download gave a warning, which cannot be repeated without it.
    assert codes(found) == ["warning_not_repeated", "wind_files_not_attached"]
    assert command("verify", report.parent.parent).exit_code == 0


def test_the_headline_has_the_users_names_as_they_were_written(report):
    headline = "".join(PdfReader(report).pages[0].extract_text().split()).partition("kW")[0]
    assert NAME.replace(" ", "") in headline
    assert "wind_sea.csv" in headline


def test_the_extracted_folder_gives_the_same_savings(report, tmp_path):
    found = seatrial.verify(report, extract=tmp_path / "again")
    assert has(found, "wind_files_not_extracted", files=("wind.nc",))
    (tmp_path / "again" / "wind.nc").write_bytes((report.parent.parent / "wind.nc").read_bytes())
    (reported,) = json.loads((tmp_path / "again" / "reported-savings.json").read_text())["routes"]
    (again,) = seatrial.savings(tmp_path / "again").routes
    assert again.mean_net_saving_kw == reported["mean_net_saving_kw"]


@pytest.mark.parametrize("name", ["wind_sea.csv", "route-winds.npz"])
def test_a_changed_wind_is_named(report, tmp_path, name):
    files = attached(report)
    found = seatrial.verify(rebuilt(report, files | {name: files[name][:-9]}, tmp_path / "x.pdf"))
    assert not found.agrees
    assert has(found, "attachment_changed", file=name)


@pytest.mark.parametrize("key", ["mean_net_saving_kw", "fuel_per_year_t", "p05_net_saving_kw"])
def test_a_changed_result_is_named(report, tmp_path, key):
    def change(results):
        results["routes"][0][key] *= 1.01

    found = forged(report, tmp_path, change)
    assert has(found, "value_differs", path=f"routes[{NAME}, design].{key}")


def test_a_carried_wind_cannot_stand_for_one_that_the_program_can_read(report, tmp_path):
    winds, content = dict(np.load(io.BytesIO(attached(report)["route-winds.npz"]))), io.BytesIO()
    np.savez(content, **winds, **{"route-1-part-3": winds["route-1-part-1"]})
    digest = hashlib.sha256(content.getvalue()).hexdigest()
    found = forged(
        report,
        tmp_path,
        lambda results: results.update(route_winds_sha256=digest),
        **{"route-winds.npz": content.getvalue()},
    )
    assert not has(found, "value_differs")


def test_results_with_no_routes_are_refused(report, tmp_path):
    with pytest.raises(seatrial.InputError) as caught:
        forged(report, tmp_path, lambda results: results.update(routes=[]))
    assert codes(caught.value.problems) == ["results_unreadable"]


def test_another_random_stream_is_no_failure(report, monkeypatch):
    monkeypatch.setattr(
        np.random, "default_rng", lambda seed: np.random.Generator(np.random.Philox(seed))
    )
    found = seatrial.verify(report)
    assert found.agrees, found.describe()
    assert has(found, "voyages_drawn_anew")


def test_a_prediction_with_a_large_table_and_a_range_down_to_a_loss(ferry, monkeypatch):
    monkeypatch.setattr(provenance, "_LARGEST_WIND_FILE", 10)
    (ferry.path / "runs.csv").unlink()
    ferry.write([{"wind_ms": 9, "true_wind_angle_deg": a} for a in (0, 90)], "wind.csv")
    ferry.set("routes.0", wind={"table": "wind.csv"}).set("uncertainty", polar_percent=60)
    report = report_of(ferry.set("savings", voyages=100))
    files = attached(report)
    assert json.loads(files["savings.json"])["routes"][0]["range_low_net_saving_kw"] < -1
    assert "wind.csv" not in files
    assert codes(seatrial.verify(report)) == ["wind_files_not_attached"]


def test_a_trial_from_logs_verifies_from_its_run_means(example):
    rotor = {"type": "rotor", "height_m": 30, "diameter_m": 5, "base_above_keel_m": 20}
    tanker = example("tanker-logs").set("wind_propulsion", max_rpm=180, **rotor)
    route = {"name": "R", "wind": "imo", "conditions": ["design"], "homeward_condition": "ballast"}
    tanker.set("", routes=[route | {"speed_kn": 13}]).set("savings", voyages=100)
    found = seatrial.verify(report_of(tanker))
    assert found.agrees, found.describe()
    assert has(found, "logs_not_attached")
