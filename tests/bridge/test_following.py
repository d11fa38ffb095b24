"""Growing logs, faulty files, and the server."""

import http.client
import json
import os
import threading
import time

import numpy as np
import pytest
from pytest import approx

import seatrial
from seatrial.bridge.follower import Follower
from tests.bridge.logged_day import LoggedDay
from tests.support import codes, refusal


@pytest.fixture
def day(tmp_path):
    return LoggedDay(tmp_path, "tanker-speed", {"uncertainty": {"draws": 200}})


def followed(follower):
    follower.update()
    return follower.status()


def same_logs(follower, folder):
    fresh = Follower(folder)
    fresh.read()
    return all(
        np.array_equal(series, follower.logs.latest[name].series[quantity], equal_nan=True)
        for name, log in fresh.logs.latest.items()
        for quantity, series in log.series.items()
    )


def test_only_what_was_appended_is_read_and_gives_the_same_samples(day):
    follower, random = Follower(day.path), np.random.default_rng(0)
    day.write_past(5)
    follower.read()
    for moment in day.starts[5] + np.cumsum(random.uniform(1, 400, 8)):
        day.write_until(moment)
        before = follower.logs.bytes_parsed
        follower.read()
    assert follower.logs.bytes_parsed - before < 0.2 * sum(map(len, day.bridge[: 4 * day.written]))
    assert same_logs(follower, day.path)


def test_half_a_line_waits_and_a_rewritten_log_is_read_anew(day):
    follower, log = Follower(day.path), day.path / "engine.csv"
    day.write_past(4)
    follower.read()
    whole = log.read_bytes()
    log.write_bytes(whole + day.engine[day.written + 1][:24])
    assert followed(follower).live.traces[2].now > 1000 and not follower.status().problems
    log.write_bytes(whole.replace(b"power_kw", b"power_hp") + day.engine[day.written + 1])
    follower.update()
    assert same_logs(follower, day.path) and follower.status().runs[0].power_kw < 4500


def test_a_run_is_no_run_until_it_is_complete_and_its_time_runs_down(day):
    follower, seen = Follower(day.path), []
    for moment in np.arange(day.starts[0] + 640, day.starts[1] + 630, 45):
        day.write_until(moment)
        found = followed(follower)
        assert {run.verdict for run in found.runs} == {"good"} and not found.warnings
        seen.append((found.live.state, len(found.runs), found.live.time_left_s))
    states = list(dict.fromkeys((state, count) for state, count, _ in seen if state != "off_order"))
    assert states[-4:] == [("manoeuvring", 1), ("settling", 1), ("running", 1), ("complete", 2)]
    left = [time_left for state, _, time_left in seen if state == "running"]
    assert left[0] > 400 and left[-1] < 120
    assert found.runs[1].sog_kn == approx(day.truth["runs"][1]["sog_kn"], abs=0.05)


def test_a_run_sheet_beside_the_logs_counts_its_rows_as_they_are_sailed(tmp_path):
    day = LoggedDay(tmp_path, "container-air-lubrication", {"uncertainty": {"draws": 200}})
    day.write_until(day.starts[2] + 240)
    found = seatrial.status(day.path)
    assert [run.verdict for run in found.runs] == ["good", "good"] and found.next.device == "on"
    assert (found.live.state, found.live.time_left_s) == ("running", approx(360, abs=3))


def test_a_silent_instrument_and_a_stopped_log_are_not_live(day):
    day.write_past(1)
    engine = (day.path / "engine.csv").read_bytes()
    day.write_until(day.starts[1])
    (day.path / "engine.csv").write_bytes(engine)
    os.utime(day.path / "engine.csv", (time.time() - 600,) * 2)
    found = seatrial.status(day.path)
    assert {log.file: log.stopped for log in found.logs}["engine.csv"]
    assert [trace.key for trace in found.live.traces if trace.now is None] == ["rpm", "power_kw"]
    assert found.live.state == "unknown"


@pytest.mark.parametrize(
    "content", [b"", b"PK\x03\x04half a workbook", None, b"run,sog_kn\n1,fast\n"]
)
def test_a_faulty_table_keeps_the_last_good_state(tanker, content):
    follower, table = (
        Follower(tanker.keep(1, 2, 3).set("uncertainty", draws=200).path),
        tanker.path / "runs.csv",
    )
    good, kept = followed(follower), table.read_bytes()
    table.unlink() if content is None else table.write_bytes(content)
    found = followed(follower)
    assert found.problems and (found.runs, found.next) == (good.runs, good.next)
    table.write_bytes(kept)
    found = followed(Follower(tanker.keep(1, 2).path)), followed(follower)
    assert not found[1].problems and len(found[0].runs) == len(found[1].runs) == 2


def test_simulate_lets_the_logs_grow_to_those_of_the_whole_day(tmp_path, tanker):
    seatrial.simulate(tanker.path, tmp_path / "whole", logs=True)
    work = threading.Thread(
        target=seatrial.simulate, args=(tanker.path, tmp_path / "live"), kwargs={"speed_up": 10_000}
    )
    log, sizes = tmp_path / "live" / "bridge.nmea", set()
    work.start()
    while work.is_alive():
        sizes.add(log.stat().st_size if log.exists() else 0)
        time.sleep(0.02)
    assert len(sizes) > 2
    for name in ("bridge.nmea", "engine.csv"):
        assert (tmp_path / "live" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def ask(server, path, method="GET", host=None):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    connection.request(method, path, headers={"Host": host} if host else {})
    answer = connection.getresponse()
    return answer.status, answer.read()


def test_the_server_gives_its_own_files_to_its_own_name_only(tanker, serve):
    server = serve(tanker.keep(1).path)
    assert json.loads(ask(server, "/status.json")[1])["runs"][0]["run"] == "1"
    assert ask(server, "/", host=f"localhost:{server.port}")[0] == 200
    assert ask(server, "/status.json", host="ship.example")[0] == 403
    assert ask(server, "/status.json", "POST")[0] == 405
    assert {ask(server, path)[0] for path in ("/trial.toml", "/runs.csv", "/../trial.toml")} == {
        404
    }
    assert codes(refusal("watch", tanker.path, "--port", server.port)) == ["port_not_free"]


def test_with_a_token_nothing_is_given_without_it(tanker, serve):
    server = serve(tanker.keep(1).path, with_token=True)
    assert (
        len(server.path) > 16 and ask(server, f"{server.path}status.json", host="laptop")[0] == 200
    )
    assert {
        ask(server, path)[0] for path in ("/", "/status.json", "/wrong/status.json", "/%C3%A9/")
    } == {404}


def test_there_is_no_countdown_off_the_ordered_rpm_or_without_the_gps(day):
    day.write_until(day.starts[0] - 60)
    assert seatrial.status(day.path).live.state == "running"
    assert (
        seatrial.status(day.set("plan", settings_percent=[80, 90, 100]).path).live.state
        == "off_order"
    )
    with open(day.set("plan", settings_percent=None).path / "engine.csv", "ab") as file:
        file.writelines(day.engine[day.written + 1 : day.written + 21])
    assert seatrial.status(day.path).live.state == "unknown"


def test_the_heading_is_drawn_through_a_half_turn(day):
    day.write_until(day.starts[0] + 1300)
    heading = np.array(seatrial.status(day.path).live.traces[0].values, dtype=float)
    assert np.nanmax(heading) - np.nanmin(heading) == approx(180, abs=2)
    assert np.nanmax(np.abs(np.diff(heading))) < 10
