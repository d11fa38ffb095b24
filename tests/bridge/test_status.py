"""The status from any state of a trial, and that `plan` and `analyse` agree with it."""

import json

import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.support import Example, check, codes, command, has


def sailed(tmp_path, name, **plan):
    """A simulated trial, and all its rows."""
    trial = Example(name, tmp_path / "ship").set("plan", **plan).set("uncertainty", draws=200)
    trial = trial.set("simulation", sensor_errors=False).simulate()[0]
    return trial, trial.rows()


def status(trial):
    """It also sees to it that `plan` gives the same order."""
    found = seatrial.status(trial.path)
    if found.next:
        planned = trial.plan()
        keys = {"run", "start", "heading_deg", "rpm", "propulsor", "device", "repeats"}
        assert planned.runs[0].model_dump(include=keys) == found.next.model_dump(include=keys)
        assert [each.verdict for each in planned.verdicts] == verdicts(found)
    return found


def verdicts(found):
    return [run.verdict for run in found.runs]


def apart(heading, other):
    return abs((heading - other + 180) % 360 - 180)


def twin_screw(trial, port_share):
    trial.set("propeller", count=2)
    port, starboard = (lambda row, s=s: s * row["power_kw"] for s in (port_share, 1 - port_share))
    return trial.columns(port_power_kw=port, starboard_power_kw=starboard)


@pytest.mark.parametrize(
    "name",
    [
        "tanker-speed",
        "container-speed",
        "container-air-lubrication",
        "ferry-rotor",
        "coaster-wings",
    ],
)
def test_a_clean_day_gets_its_programme_run_by_run_with_no_warning(tmp_path, name):
    trial, rows = sailed(tmp_path, name)
    for done, row in enumerate(rows):
        planned = [
            {key: each[key] for key in ("run", "start", "setting", "heading_deg")}
            for each in rows[done:]
        ]
        found = seatrial.status(trial.write(rows[:done] + planned).path)
        assert not found.warnings and verdicts(found) == ["good"] * done
        assert 1 + len(found.later) == len(rows) - done and not found.complete
        assert apart(found.next.heading_deg, row["heading_deg"]) < 0.1
        assert (found.next.propulsor, found.next.device) == (
            row.get("propulsor"),
            row.get("device"),
        )
        assert found.next.rpm == approx(row["rpm"], rel=0.003)
    found = seatrial.status(trial.write(rows).path)
    assert (found.complete, found.next, found.required) == (True, None, ())


def test_the_result_so_far_is_the_analysis_and_a_further_double_run_narrows_it(tmp_path):
    trial, rows = sailed(tmp_path, "tanker-speed")
    trial.set("uncertainty.random", sog_kn=0.2)
    two, three = (status(trial.write(rows[:count])) for count in (3, 4))
    target = trial.analyse(True).targets[2]
    assert (three.results[0].value, three.results[0].u95) == (target.speed_kn, target.speed_u95_kn)
    assert not three.results[0].verdict and two.results[0].u95 > target.speed_u95_kn
    assert status(trial.write(rows[:2])).gain.u95 == approx(target.speed_u95_kn, rel=0.15)


def test_a_short_run_with_unequal_shafts_is_repeated_and_then_paired(tmp_path):
    trial, rows = sailed(tmp_path, "tanker-speed")
    bad = rows[0] | {"run": "a", "start": "2026-05-12T05:20:00Z", "duration_s": 300}
    found = status(twin_screw(trial.write([bad]), 0.26))
    assert set(found.runs[0].codes) >= {"run_duration", "shaft_balance"}
    assert (verdicts(found), found.next.repeats) == (["repeat"], ("a",))
    assert found.next.heading_deg == approx(bad["heading_deg"]) and has(
        trial.plan(), "run_to_repeat"
    )

    found = status(trial.set("propeller", count=None).write([bad, *rows[:2]]))
    assert verdicts(found) == ["repeat", "good", "good"] and not found.next.repeats
    assert has(found, "runs_to_exclude", runs=("a",)) and found.results


def test_analyse_also_refuses_to_pass_unequal_shafts(tanker):
    assert check(twin_screw(tanker, 0.26).analyse(), "shaft_balance").value == approx(96)
    assert check(twin_screw(tanker, 0.52).analyse(), "shaft_balance").status == "met"


def test_a_reciprocal_run_keeps_its_partners_rpm_and_track(tmp_path):
    trial, rows = sailed(tmp_path, "tanker-speed")
    third = rows[2] | {"rpm": 97.5, "power_kw": 0.944 * rows[2]["power_kw"], "heading_deg": 19}
    found = status(trial.write([*rows[:2], third]))
    assert (found.next.rpm, found.next.heading_deg) == approx((97.5, 199))
    assert found.later[0].rpm == approx(97.5)


def test_with_controllable_pitch_it_keeps_the_pitch(tmp_path):
    trial, rows = sailed(tmp_path, "tanker-speed")
    trial.set("propeller", controllable_pitch=True, constant_rpm=100)
    found = status(trial.write([rows[0] | {"rpm": 100, "pitch_percent": 81}]))
    assert (found.next.rpm, found.next.pitch_percent) == approx((100, 81))


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"remarks": "aborted for a fishing boat"}, "run_has_bad_remark"),
        ({"exclude": "squall", "power_kw": "", "sog_kn": ""}, "run_is_excluded"),
        ({"rudder_deg": 7}, "rudder"),
        ({"heading_deg": 215}, "run_off_reciprocal"),
        ({"rpm": 97.5}, "engine_setting"),
    ],
)
def test_a_spoiled_second_run_costs_its_double_run(tmp_path, change, code):
    trial, rows = sailed(tmp_path, "tanker-speed")
    found = status(trial.write([rows[0], rows[1] | change]))
    assert verdicts(found) == ["repeat", "repeat"] and code in found.runs[1].codes
    assert (found.next.repeats, found.next.heading_deg) == (
        ("1", "2"),
        approx(rows[0]["heading_deg"]),
    )
    assert len(found.later) == 7 and not found.results


def test_a_second_run_that_is_tried_again_at_once_completes_the_double_run(tmp_path):
    trial, rows = sailed(tmp_path, "tanker-speed")
    tried = rows[1] | {"run": "1b", "start": "2026-05-12T06:25:00Z", "duration_s": 120}
    found = status(trial.write([rows[0], tried, rows[1]]))
    assert verdicts(found) == ["good", "repeat", "good"] and len(found.later) == 5


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"power_kw": 9000}, "power_unlike_earlier_runs"),
        ({"apparent_wind_deg": 60}, "wind_unlike_earlier_runs"),
        ({"power_kw": ""}, "missing_cell"),
    ],
)
def test_a_run_unlike_those_before_is_doubtful(tmp_path, change, code):
    trial, rows = sailed(tmp_path, "tanker-speed")
    found = status(trial.write([*rows[:2], rows[2] | change]))
    assert verdicts(found) == ["good", "good", "doubtful"] and code in found.runs[2].codes
    assert apart(found.next.heading_deg, rows[3]["heading_deg"]) < 0.1


def test_a_series_is_finished_on_its_heading_although_the_wind_has_shifted(tmp_path):
    trial, rows = sailed(tmp_path, "coaster-wings")
    turned = [row | {"apparent_wind_deg": row["apparent_wind_deg"] + 12} for row in rows[:2]]
    for done, state in ((1, "on"), (2, "off")):
        found = status(trial.write(turned[:done]))
        assert (found.next.heading_deg, found.next.propulsor) == (
            approx(rows[0]["heading_deg"]),
            state,
        )


def test_a_spoiled_on_run_is_sailed_again_within_its_series(tmp_path):
    trial, rows = sailed(tmp_path, "coaster-wings")
    found = status(trial.write([rows[0], rows[1] | {"duration_s": 200}]))
    assert (found.next.propulsor, found.next.repeats) == ("on", ("2",))
    assert (
        found.next.heading_deg == approx(rows[0]["heading_deg"])
        and len(found.later) == len(rows) - 2
    )


def test_a_setting_that_is_short_of_double_runs_is_ordered_as_analyse_asks(tmp_path):
    trial, rows = sailed(tmp_path, "tanker-speed")
    trial.write([*rows[:4], *rows[6:]])
    assert check(trial.analyse(), "missing_double_runs").status == "broken"
    assert [each.rpm for each in (status(trial).next, *status(trial).later)] == approx(
        [rows[2]["rpm"]] * 2
    )


def test_an_eexi_far_below_the_usual_load_keeps_the_settings_within_its_limit(tmp_path):
    trial = Example("tanker-speed", tmp_path / "ship").set(
        "", targets=[{"name": "EEXI", "power_kw": 0.83 * 5500}]
    )
    plan = trial.set("plan", under_way=False).plan()
    assert has(plan, "power_limit_implied", limit_kw=approx(5500))
    assert max(run.power_kw for run in plan.runs) == approx(5500, rel=0.005)
    assert check(plan, "setting_load").status == "met"
    assert check(trial.simulate()[0].analyse(), "setting_load").status == "met"


def test_once_prints_and_writes_only_the_status(tmp_path):
    trial, rows = sailed(tmp_path, "ferry-rotor")
    before = set(trial.write(rows[:3]).path.rglob("*"))
    assert command("watch", trial.path, "--once").exit_code == 0
    written = json.loads((trial.path / "out" / "status.json").read_text("utf-8"))
    assert {each.name for each in set(trial.path.rglob("*")) - before} == {"out", "status.json"}
    assert [(run["run"], run["verdict"], run["reasons"]) for run in written["runs"]][2] == (
        "3",
        "good",
        [],
    )
    assert [written["next"][key] for key in ("heading_deg", "rpm", "propulsor")] == [
        approx(rows[3]["heading_deg"]),
        approx(rows[3]["rpm"]),
        "on",
    ]
    trial.cells(2, sog_kn="fast")
    assert command("watch", trial.path, "--once").exit_code == 2


def test_without_what_planning_needs_there_are_still_verdicts(example):
    found = seatrial.status(example("yarrow-1887").path)
    assert has(found, "no_next_order") and not found.complete
    assert set(verdicts(found)) == {"good"} and np.isfinite(found.results[0].u95)
    assert "critical_in_result" not in codes(found)


@pytest.mark.parametrize(
    ("key", "change", "code"),
    [("heading_deg", -12, "run_off_its_series"), ("rpm", 5, "engine_setting")],
)
def test_an_on_run_off_its_series_is_repeated_within_it(tmp_path, key, change, code):
    trial, rows = sailed(tmp_path, "coaster-wings")
    found = status(trial.write([rows[0], rows[1] | {key: rows[1][key] + change}]))
    assert verdicts(found) == ["good", "repeat"] and code in found.runs[1].codes
    assert (found.next.propulsor, found.next.repeats) == ("on", ("2",))
    assert (found.next.heading_deg, found.next.rpm) == approx(
        (rows[0]["heading_deg"], rows[0]["rpm"])
    )
    assert len(found.later) == len(rows) - 2


def test_one_series_at_an_unplanned_angle_does_not_end_the_trial(tmp_path):
    trial, rows = sailed(tmp_path, "ferry-rotor")
    turned = [
        row | {"apparent_wind_deg": (row["apparent_wind_deg"] + 20) % 360} for row in rows[4:8]
    ]
    assert status(trial.write([*rows[:4], *turned])).next is not None


@pytest.mark.parametrize("cell", ["power_kw", "sog_kn"])
def test_an_empty_cell_is_asked_for_and_withholds_the_verdict(tmp_path, cell):
    trial = sailed(tmp_path, "tanker-speed")[0].cells(4, **{cell: ""})
    found = status(trial)
    assert found.next is None and len(found.required) == 1
    assert found.runs[3].verdict == "doubtful" and not found.results[0].verdict


def test_runs_at_another_power_do_not_share_their_label_with_those_ordered(tmp_path):
    trial, rows = sailed(tmp_path, "tanker-speed")
    scales = {"power_kw": 0.8, "rpm": 0.935, "sog_kn": 0.94}
    low = [row | {key: row[key] * scale for key, scale in scales.items()} for row in rows[:2]]
    found = status(trial.write(low))
    assert (
        found.next.rpm == approx(rows[0]["rpm"], rel=0.01)
        and found.next.setting != found.runs[0].setting
    )


def test_a_mistyped_speed_spoils_its_own_double_run_and_no_other(tmp_path):
    trial, rows = sailed(tmp_path, "tanker-speed")
    found = status(trial.cells(4, sog_kn=rows[3]["sog_kn"] - 4.5))
    assert verdicts(found) == ["good"] * 2 + ["repeat"] * 2 + ["good"] * 4
    assert found.next.repeats == ("3", "4")
