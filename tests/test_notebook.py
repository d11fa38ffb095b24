"""The API as a notebook uses it."""

import pickle
import tomllib
from concurrent.futures import ThreadPoolExecutor, wait

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import seatrial
from seatrial.report.pages import render
from tests.support import ROOT, values

TANKER, FERRY = (ROOT / "trials" / name for name in ("tanker-speed", "ferry-rotor"))


def in_memory(folder):
    spec = tomllib.loads((folder / "trial.toml").read_text("utf-8"))
    return spec, {file.name: pd.read_csv(file) for file in folder.glob("*.csv")}


def speeds(trial):
    return values(seatrial.analyse(trial, uncertainty=False).targets, "speed_kn")


def refused(make, *arguments):
    with pytest.raises(seatrial.InputError) as caught:
        make(*arguments)
    return [(each.code, each.key) for each in caught.value.problems]


@pytest.fixture(scope="module")
def result():
    return seatrial.analyse(TANKER)


def test_a_trial_in_memory_gives_the_folders_result_and_a_report_that_verifies(result, tmp_path):
    found = seatrial.analyse(seatrial.from_tables(*in_memory(TANKER)))
    assert (found.targets, found.runs, found.findings) == (
        result.targets,
        result.runs,
        result.findings,
    )
    seatrial.save(found, tmp_path / "out")
    assert seatrial.verify(tmp_path / "out" / "report.pdf", extract=tmp_path / "back")
    assert seatrial.analyse(tmp_path / "back").code == found.code


@pytest.mark.parametrize("name", ["runs.csv", "runs.xlsx"])
@pytest.mark.parametrize("index", ["run", "start"])
def test_times_with_a_zone_an_index_and_numpy_values_are_taken(name, index):
    spec, tables = in_memory(TANKER)
    runs = tables.pop("runs.csv")
    runs["start"] = pd.to_datetime(runs["start"]).dt.tz_convert("Asia/Seoul")
    spec["trial"]["runs"], spec["ship"]["lpp_m"] = name, np.float64(spec["ship"]["lpp_m"])
    del spec["format"]
    trial = seatrial.from_tables(spec, tables | {name: runs.assign(remarks=None).set_index(index)})
    assert (
        seatrial.analyse(trial, uncertainty=False).runs
        == seatrial.analyse(TANKER, uncertainty=False).runs
    )


def test_a_trial_in_memory_reads_nothing_from_disk_and_leaves_no_table_unused(monkeypatch):
    monkeypatch.chdir(TANKER)
    spec, tables = in_memory(TANKER)
    design = tables.pop("design.csv")
    assert refused(seatrial.from_tables, spec, tables) == [("file_not_given", "")]
    assert refused(seatrial.from_tables, spec, tables | {"desing.csv": design}) == [
        ("table_not_named", "")
    ]


def test_replace_gives_what_editing_the_file_gives_and_leaves_the_trial_alone(tanker):
    trial = seatrial.load(tanker.path)
    before = speeds(trial)
    other = trial.replace(
        {"methods": {"waves": "none"}, "conditions": {"ballast": {"xi_p": -0.05}}}
    )
    tanker.set("methods", waves="none").set("conditions.ballast", xi_p=-0.05)
    assert list(speeds(other)) == list(speeds(tanker.path)) != list(before)
    assert list(speeds(trial)) == list(before)


def test_replace_takes_a_table_and_the_files_of_the_trial_as_they_were_read(tanker):
    trial, runs = seatrial.load(tanker.path), pd.read_csv(tanker.path / "runs.csv")
    (tanker.path / "design.csv").unlink()
    faster = trial.replace(tables={"runs.csv": runs.assign(sog_kn=runs.sog_kn + 0.1)})
    assert speeds(faster) - speeds(trial) == approx(0.1, abs=0.02)


def test_an_empty_cell_leaves_a_key_out_but_does_not_take_one_away():
    trial = seatrial.load(TANKER)
    assert trial.replace({"ship": {"limited_mcr_kw": np.nan}}).spec.ship.limited_mcr is None
    found = refused(trial.replace, {"targets": {"contract": {"sea_margin_percent": np.nan}}})
    assert found == [("unusable_number", "sea_margin_percent")]


def test_a_key_replaces_its_other_units_and_its_alternative_and_none_removes_it():
    changes = {"ship": {"lpp_ft": 571.0, "name": None}, "loading": {"displacement_t": 30000}}
    written = seatrial.load(TANKER).replace(changes).spec.as_written()
    assert written["ship"]["lpp_m"] == approx(571 * 0.3048)
    assert "name" not in written["ship"]
    assert "displacement_m3" not in written["loading"]


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"ship": {"lpp": 174}}, ("unknown_key", "lpp")),
        ({"ship": {"lpp": None}}, ("unknown_key", "lpp")),
        ({"weather": {"wave_height_m": 1}}, ("unknown_table", "weather")),
        ({"ship": {"lpp_m": -1}}, ("impossible_value", "lpp_m")),
        ({"ship": {"lpp_m": float("inf")}}, ("unusable_number", "lpp_m")),
        ({"conditions": {"balast": {"xi_p": 0}}}, ("unknown_condition", "")),
        ({"targets": {"name": "contract", "power_kw": 7000}}, ("no_such_entry", "")),
    ],
)
def test_replace_refuses_what_trial_toml_could_not_hold(change, problem):
    assert refused(seatrial.load(TANKER).replace, change) == [problem]


@pytest.mark.parametrize("name", ["tanker-speed", "ferry-rotor"])
def test_a_trial_is_read_only_also_after_pickling(name):
    trial = seatrial.load(ROOT / "trials" / name)
    again = pickle.loads(pickle.dumps(trial))
    assert seatrial.analyse(again).code == seatrial.analyse(trial).code
    for each in (trial, again):
        with pytest.raises(AttributeError):
            each.runs = ()
        with pytest.raises(TypeError):
            each.spec.conditions.clear()
        with pytest.raises(ValueError, match="read-only"):
            each.baseline.power[0] = 0


def test_the_keys_and_columns_that_were_read_are_noted(tanker):
    read = {key for _, key in tanker.analyse().carried.read}
    assert {"sog_kn", "wave_period_s", "waterplane_area_m2"} <= read
    assert not {"bow_length_m", "midship_area_m2"} & read
    assert "bow_length_m" in {
        key for _, key in tanker.set("methods", waves="stawave-1").analyse().carried.read
    }


def test_a_wave_method_that_is_not_wired_in_is_an_error(monkeypatch):
    from seatrial.corrections import sea

    monkeypatch.delitem(sea._SET_UPS, "stawave-2")
    with pytest.raises(NotImplementedError):
        seatrial.analyse(TANKER)


@pytest.mark.parametrize(
    ("action", "name", "template"),
    [
        (seatrial.analyse, "tanker-speed", "speed.html"),
        (seatrial.analyse, "ferry-rotor", "wind-propulsion.html"),
        (seatrial.plan, "tanker-speed", "programme.html"),
        (seatrial.savings, "ferry-rotor", "savings.html"),
        (seatrial.monitor, "tanker-service", "service.html"),
    ],
)
def test_every_figure_of_a_document_has_a_name(action, name, template):
    found = action(ROOT / "trials" / name)
    names = found.figure_names
    assert len(names) == render(template, found).count("<svg")
    assert isinstance(found.figure(names[-1]), Figure)
    assert len(repr(found)) < 120
    assert "<table>" in found._repr_html_()


def test_a_figure_holds_the_results_values(result):
    (line,) = [each for each in result.figure("targets").axes[0].lines if each.get_marker() == "D"]
    assert list(line.get_xdata()) == [each.speed_kn for each in result.targets]
    assert result.figure("targets")._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(KeyError, match="targets"):
        result.figure("thrust_coefficient")


def test_curves_and_budget_are_frames(result):
    curves = result.frame("curves").query("condition == 'design'")
    assert tuple(curves.power_kw) == result.curves["design"].power_kw
    assert result.frame("budget").groupby("of").share_percent.sum().to_numpy() == approx(
        100, abs=0.2
    )
    ferry = seatrial.analyse(FERRY, uncertainty=False)
    assert len(ferry.frame("curves")) == sum(len(each.tested) for each in ferry.saving_curves)
    assert len(ferry.frame("saving_curves")) == len(ferry.saving_curves)


def test_a_users_text_stays_text_in_jupyter():
    trial = seatrial.load(TANKER).replace({"ship": {"name": "<script>x</script>"}})
    assert "<script" not in seatrial.analyse(trial, uncertainty=False)._repr_html_()


def test_threads_spoil_no_figure_and_the_users_settings_stay_theirs(result):
    alone = render("speed.html", result)
    with (
        mpl.rc_context({"font.size": 31, "axes.facecolor": "black"}),
        ThreadPoolExecutor(3) as pool,
    ):
        before, sizes = dict(mpl.rcParams), set()
        pages = [pool.submit(render, "speed.html", result) for _ in range(3)]
        while not all(page.done() for page in pages):
            sizes.add(mpl.rcParams["font.size"])
            wait(pages, timeout=0.01)
        assert (sizes, dict(mpl.rcParams)) == ({31}, before)
    assert {page.result() for page in pages} == {alone}


def test_one_target_is_changed_by_its_name_and_a_salinity_replaces_the_density():
    trial = seatrial.load(TANKER)
    other = trial.replace({"targets": {"contract": {"sea_margin_percent": 0}}})
    assert list(speeds(other) > speeds(trial)) == [False, False, True]
    brackish = seatrial.analyse(
        trial.replace({"environment": {"water_salinity_psu": 7}}), uncertainty=False
    )
    assert brackish.runs[0].water_density_kg_m3 == approx(1004, abs=2)


@pytest.mark.parametrize("heading", ["duration_s", "duration_min", "Duration"])
def test_a_column_of_time_spans_is_read(heading):
    runs = pd.read_csv(TANKER / "runs.csv").drop(columns="duration_s")
    trial = seatrial.load(TANKER).replace(
        tables={"runs.csv": runs.assign(**{heading: pd.Timedelta("10min")})}
    )
    assert {run.duration_s for run in seatrial.analyse(trial, uncertainty=False).runs} == {600}


def test_threads_can_save_into_one_folder(result, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: seatrial.save(result, tmp_path, report=False), range(12)))
    assert (tmp_path / "results.json").read_text("utf-8") == result.to_json()


def test_frames_have_their_columns_and_numbers_without_values():
    plain = seatrial.analyse(TANKER, uncertainty=False)
    assert "reason" in plain.frame("excluded_runs")
    assert plain.frame("budget").query("of == 'contract'").empty
    assert np.isnan(plain.frame("targets").speed_u95_kn).all()
