import json

import pytest
from pypdf import PdfReader, PdfWriter

import seatrial
from seatrial.model import provenance
from seatrial.verification import repeating, report_file
from tests.support import ROOT, Example, codes, command, finding


def report_of(trial):
    assert command("analyse", trial.path).exit_code == 0
    return trial.path / "out" / "report.pdf"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return report_of(Example("tanker-speed", tmp_path_factory.mktemp("verify") / "tanker"))


def attached(path):
    return {name: contents[0] for name, contents in PdfReader(path).attachments.items()}


def rebuilt(pages, attachments, target):
    writer = PdfWriter()
    for page in PdfReader(pages).pages:
        writer.add_page(page)
    for name, content in attachments.items():
        writer.add_attachment(name, content)
    writer.write(target)
    return target


def with_results(report, target, change, recode=False):
    files = attached(report)
    results = json.loads(files["results.json"])
    change(results)
    if recode:
        results["code"] = provenance.report_code(results)
    return rebuilt(report, files | {"results.json": json.dumps(results).encode()}, target)


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "trials").iterdir()))
def test_every_shipped_example_verifies(example, name):
    outcome = command("verify", report_of(example(name)))
    assert outcome.exit_code == 0, outcome.stdout


def test_the_pdf_is_pdf_a_3b_and_a_mere_copy_verifies(report, tmp_path):
    assert set(attached(report)) == {
        "trial.toml",
        "ballast.csv",
        "design.csv",
        "runs.csv",
        "run-means.csv",
        "results.json",
    }
    metadata = PdfReader(report).trailer["/Root"]["/Metadata"].get_data()
    assert b'part="3"' in metadata
    assert b'conformance="B"' in metadata
    assert seatrial.verify(rebuilt(report, attached(report), tmp_path / "copy.pdf")).agrees


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("runs.csv", b"14.755", b"14.855"),
        ("trial.toml", b"Simulated tanker", b"Another tanker"),
        ("run-means.csv", b"14.755", b"14.855"),
    ],
)
def test_a_changed_input_is_named(report, tmp_path, name, old, new):
    files = attached(report)
    outcome = command(
        "verify", rebuilt(report, files | {name: files[name].replace(old, new)}, tmp_path / "x.pdf")
    )
    assert outcome.exit_code == 1
    changed = finding(seatrial.verify(tmp_path / "x.pdf"), "attachment_changed")
    assert changed.data == {"file": name}


@pytest.mark.parametrize("recode", [False, True])
def test_a_changed_result_is_named(report, tmp_path, recode):
    forged = with_results(
        report, tmp_path / "x.pdf", lambda r: r["targets"][2].update(speed_kn=14.2), recode
    )
    found = seatrial.verify(forged)
    assert not found
    differs = finding(found, "value_differs").data
    assert (differs["path"], differs["reported"]) == ("targets[contract].speed_kn", "14.2")
    assert float(differs["today"]) == pytest.approx(14.133, abs=0.001)
    assert any("14.20 kn" in each for each in not_on_page(found))


def test_a_change_within_the_tolerance_still_breaks_the_code(report, tmp_path):
    forged = with_results(
        report, tmp_path / "x.pdf", lambda r: r["runs"][0].update(water_resistance_n=-1937.0)
    )
    assert codes(seatrial.verify(forged)) == ["results_changed"]


def test_another_trials_pages_do_not_pass(report, tanker, tmp_path):
    faster = report_of(tanker.columns(sog_kn=lambda row: row["sog_kn"] + 0.3))
    found = seatrial.verify(rebuilt(faster, attached(report), tmp_path / "x.pdf"))
    assert any("14.13 kn" in each for each in not_on_page(found))
    assert 1 in finding(found, "code_not_on_page").data["pages"]


def test_another_random_stream_is_within_the_tolerance(report, monkeypatch):
    import numpy as np

    monkeypatch.setattr(
        np.random, "default_rng", lambda seed: np.random.Generator(np.random.MT19937(seed))
    )
    assert seatrial.verify(report).agrees


def test_extract_gives_back_a_folder_with_the_same_results(report, tmp_path):
    assert command("verify", report, "--extract", tmp_path / "back").exit_code == 0
    assert (
        seatrial.analyse(tmp_path / "back").to_json().encode() == attached(report)["results.json"]
    )
    assert command("verify", report, "--extract", tmp_path / "back").exit_code == 2


def test_inputs_from_outside_the_folder_come_back_inside_it(tanker, tmp_path):
    (tanker.path / "design.csv").rename(tmp_path / "tank.csv")
    report = report_of(tanker.set("conditions.design", baseline="../tank.csv"))
    (tmp_path / "tank.csv").unlink()
    assert seatrial.verify(report, extract=tmp_path / "a" / "back").agrees
    assert seatrial.analyse(tmp_path / "a" / "back").targets[2].speed_kn == pytest.approx(
        14.133, abs=0.001
    )


@pytest.mark.parametrize(
    "name", ["../out.csv", "/tmp/out.csv", "C:\\out.csv", "a/../../b", "nul.csv"]
)
def test_an_attachments_name_cannot_leave_the_folder(report, tmp_path, name):
    forged = rebuilt(report, attached(report) | {name: b"x"}, tmp_path / "x.pdf")
    assert command("verify", forged, "--extract", tmp_path / "back").exit_code == 2
    assert [path.name for path in tmp_path.iterdir()] == ["x.pdf"]


def test_an_attached_trial_reads_nothing_from_disk(report, tmp_path):
    files = attached(report)
    files["trial.toml"] = files["trial.toml"].replace(
        b'"runs.csv"', json.dumps(str(ROOT / "trials/tanker-speed/runs.csv")).encode()
    )
    found = seatrial.verify(rebuilt(report, files, tmp_path / "x.pdf"))
    assert finding(found, "analysis_not_repeated").data == {"problem": "file_not_given"}


def test_sizes_are_limited_and_other_files_refused(report, tmp_path, monkeypatch):
    (tmp_path / "text.pdf").write_text("no")
    broken = rebuilt(report, attached(report) | {"results.json": b"[1"}, tmp_path / "broken.pdf")
    for path in (
        tmp_path / "text.pdf",
        rebuilt(report, {}, tmp_path / "bare.pdf"),
        broken,
        tmp_path / "none.pdf",
    ):
        assert command("verify", path).exit_code == 2
    monkeypatch.setattr(report_file, "LARGEST_ATTACHED", 1000)
    with pytest.raises(seatrial.InputError) as caught:
        seatrial.verify(report)
    assert codes(caught.value.problems) == ["attachments_too_large"]


def test_a_report_without_intervals_verifies(tanker, tmp_path):
    seatrial.save(tanker.analyse(uncertainty=False), tmp_path / "plain")
    assert seatrial.verify(tmp_path / "plain" / "report.pdf").agrees


def not_on_page(found):
    return [each.data["passage"] for each in found.findings if each.code == "passage_differs"]


def test_a_warning_cannot_be_taken_out_of_the_results(tanker, tmp_path):
    report = report_of(tanker.cells(3, remarks="aborted"))
    forged = with_results(
        report, tmp_path / "x.pdf", lambda r: r.update(findings=[], warnings=[]), recode=True
    )
    assert finding(seatrial.verify(forged), "warning_left_out").data == {
        "warning": "spoiled_run_used"
    }


def test_no_report_depends_on_todays_words(report, monkeypatch):
    from seatrial.model import methods, rules, wording
    from seatrial.report import headline
    from seatrial.uncertainty import alternatives

    for titles in (methods.METHOD_TITLES, alternatives._TITLES):
        for name in titles:
            monkeypatch.setitem(titles, name, f"Verfahren {len(name)}")
    for name, rule in rules.RULES.items():
        monkeypatch.setitem(rules.RULES, name, rule._replace(title="Grenze", advice="Noch einmal."))
    for code, message in wording.messages().items():
        monkeypatch.setitem(wording.messages(), code, message._replace(text=code))
    monkeypatch.setattr(headline, "chance", lambda percent: "wahrscheinlich")
    # Only another version has other words.
    monkeypatch.setattr(repeating, "__version__", "99")
    for each in (report, *(ROOT / "tests" / "stored").glob("*/*/report.pdf")):
        assert codes(seatrial.verify(each), "critical") == []


def test_a_translated_page_verifies_by_its_numbers(tanker):
    (tanker.path / "own").mkdir()
    page = """{% extends "seatrial/speed.html" %}{% block first_page %}
    {% set t = result.targets[2] %}
    <p>Geschwindigkeit {{ t.speed_kn | number(2) }} Knoten,
    plus oder minus {{ t.speed_u95_kn | number(2) }},
    bei {{ t.rpm | number(1) }} U/min.
    Garantiert sind {{ t.guaranteed_speed_kn | number(2) }} Knoten;
    Abstand {{ t.margin_kn | abs | number(3) }},
    Wahrscheinlichkeit {{ t.guarantee_probability_percent | chance }}.</p>
    {% for t in result.targets %}
    <p>Ziel: {{ t.speed_kn | number(3) }} ± {{ t.speed_u95_kn | number(3) }}</p>{% endfor %}
    {% endblock %}"""
    (tanker.path / "own" / "speed.html").write_text(page, "utf-8")
    assert seatrial.verify(report_of(tanker.set("report", templates="own")))
