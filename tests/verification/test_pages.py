"""What people do to a report after it is made. No test knows the report's words or layout."""

import re

import pytest
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import FreeText, Highlight, Rectangle
from pypdf.generic import ArrayObject, DecodedStreamObject, FloatObject, NameObject

import seatrial
from seatrial.report.pages import render
from seatrial.report.pdf import to_pdf
from seatrial.verification import repeating
from seatrial.verification.printed import drawn_pages
from seatrial.verification.statement import answer_of
from tests.support import ROOT, Example, check, codes, command, finding, has, refused
from tests.verification.test_verify import attached, report_of, with_results

KINDS = ("speed", "retrofit", "savings")
RELEASED = ROOT / "tests" / "stored" / "format-1" / "speed" / "report.pdf"
MARGIN = (2, 300, 30, 330)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Each kind's result and report, made when first asked for."""
    folder, known = tmp_path_factory.mktemp("pages"), {}

    def speed():
        trial = Example("tanker-speed", folder / "tanker").set("limits", run_duration_s=900)
        return trial.set("targets.2", guaranteed_speed_kn=14.5).analyse()

    def retrofit():
        after = Example("tanker-speed", folder / "after")
        after.columns(power_kw=lambda row: 0.95 * row["power_kw"])
        return seatrial.retrofit(ROOT / "trials" / "tanker-speed", after.path, uncertainty=False)

    def savings():
        ferry = Example("ferry-rotor", folder / "ferry").set("savings", voyages=100)
        return seatrial.savings(ferry.path)

    def of(kind):
        if kind not in known:
            result = {"speed": speed, "retrofit": retrofit, "savings": savings}[kind]()
            files = seatrial.save(result, folder / kind)
            known[kind] = result, next(file for file in files if file.suffix == ".pdf")
        return known[kind]

    return of


@pytest.fixture
def reprinted(made, tmp_path):
    """Verifies a report whose HTML was changed, with its true attachments and code."""

    def verify(kind, change):
        result, report = made(kind)
        html = render(f"{kind}.html", result)
        changed = change(html)
        assert changed != html
        (tmp_path / "x.pdf").write_bytes(to_pdf(changed, attached(report))[0])
        return seatrial.verify(tmp_path / "x.pdf")

    return verify


@pytest.fixture
def edited(tmp_path):
    def verify(report, change):
        writer = PdfWriter(clone_from=report)
        change(writer)
        writer.write(tmp_path / "x.pdf")
        return seatrial.verify(tmp_path / "x.pdf")

    return verify


def place_of(report, text):
    """The page and the box of the first letters that spell the text."""
    for index, page in enumerate(drawn_pages(report)):
        spelt = "".join(letter.text[:1] or " " for letter in page.letters)
        if (at := spelt.find(text)) >= 0:
            first, last = page.letters[at].box, page.letters[at + len(text) - 1].box
            return index, (first.left, first.bottom, last.right, last.top)
    raise AssertionError(text)


def headline_of(result):
    return re.findall(r"\d[\d.]+", answer_of(result)[0])[0]


def last_replaced(html, old, new):
    return new.join(html.rsplit(old, 1))


@pytest.mark.parametrize("kind", KINDS)
def test_an_edited_ships_name_fails(reprinted, kind):
    found = reprinted(kind, lambda html: re.sub(r"(<h1.*?)Simulated", r"\1Other", html, count=1))
    assert codes(found, "critical") == ["passage_differs"]
    assert found.pages_checked == "all"
    assert "Simulated" in found.repeated[0]


def test_an_edited_power_fails(reprinted):
    found = reprinted("speed", lambda html: re.sub(r"7650\skW", "7150 kW", html, count=1))
    assert "7650" in finding(found, "passage_differs").data["passage"]
    assert any("contract" in line and "7650" in line for line in found.repeated)


@pytest.mark.parametrize("new", [">14.765<", ">114.755<", ">14.7551<"])
def test_an_edited_figure_on_a_later_page_fails(reprinted, new):
    found = reprinted("speed", lambda html: html.replace(">14.755<", new, 1))
    assert finding(found, "passage_differs").data["page"] > 1


@pytest.mark.parametrize("key", ["targets", "checks"])
def test_an_edited_verdict_or_limit_fails(made, reprinted, key):
    result, _ = made("speed")
    change = {"guarantee_met": True} if key == "targets" else {"status": "met"}
    rows = tuple(
        row.model_copy(update=change) if row.name in ("contract", "run_duration") else row
        for row in getattr(result, key)
    )
    found = reprinted(
        "speed", lambda _: render("speed.html", result.model_copy(update={key: rows}))
    )
    assert has(found, "passage_differs")


def test_the_repeated_analysis_is_printed_and_not_the_attached_results(made, tmp_path):
    result, report = made("speed")

    def flatter(results):
        results["targets"][2].update(guarantee_met=True, power_kw=7000.0)
        results["inputs"]["trial"]["simulated"] = False
        results.update(checks=[], findings=[], warnings=[])

    honest, forged = seatrial.verify(report), with_results(report, tmp_path / "x.pdf", flatter)
    assert codes(honest) == []
    shown = command("verify", forged).stdout
    assert all(line in shown for line in honest.repeated)
    assert sum(check(result, "run_duration").title in line for line in honest.repeated) >= 2
    assert all(any(text in line for line in honest.repeated) for text in result.warnings)


def test_a_warning_cannot_be_made_a_note(made, tmp_path):
    def lower(results):
        for each in results["findings"]:
            each["level"] = "note"

    forged = with_results(made("speed")[1], tmp_path / "x.pdf", lower, recode=True)
    assert has(seatrial.verify(forged), "warning_left_out")


@pytest.mark.usefixtures("engine")
def test_other_fonts_and_breaks_agree(reprinted):
    style = """<style>@page { size: 200mm 150mm } html { font: 11pt "DejaVu Serif" }
    table, tr, div, p { break-inside: auto !important; orphans: 1; widows: 1 }</style></head>"""
    assert codes(reprinted("speed", lambda html: html.replace("</head>", style, 1))) == []


def test_text_in_a_free_place_is_named(reprinted):
    found = reprinted(
        "speed", lambda html: last_replaced(html, "</body>", "<p>Seen 2027</p></body>")
    )
    assert found.agrees
    assert finding(found, "text_added").data["passage"] == "Seen 2027"


@pytest.mark.parametrize("kind", KINDS)
def test_missing_pages_fail(made, edited, kind):
    def first_only(writer):
        del writer.pages[1:]

    report = made(kind)[1]
    missing = finding(edited(report, first_only), "pages_missing").data["pages"]
    assert missing == tuple(range(2, len(PdfReader(report).pages) + 1))


def test_a_missing_page_fails_in_another_versions_report(edited):
    found = edited(RELEASED, lambda writer: writer.remove_page(4))
    assert codes(found, "critical") == ["pages_missing"]
    assert found.pages_checked == "first"


@pytest.mark.parametrize("kind", [*KINDS, "released"])
def test_additions_are_named_apart_and_a_lock_is_no_obstacle(made, edited, kind):
    def add(writer):
        writer.insert_blank_page(index=0)
        writer.add_blank_page()
        writer.add_attachment("letter.txt", b"Accepted")
        writer.add_annotation(1, FreeText(text="Seen", rect=MARGIN))
        signature = writer.add_annotation(2, Rectangle(rect=MARGIN))
        signature[NameObject("/Subtype")] = NameObject("/Widget")
        signature[NameObject("/FT")] = NameObject("/Sig")
        writer.encrypt("", "owner", algorithm="AES-256" if kind == "speed" else "AES-128")

    report = RELEASED if kind == "released" else made(kind)[1]
    found = edited(report, add)
    assert found.agrees, found.differences
    assert has(found, "pages_added", pages=(1, len(PdfReader(report).pages) + 2))
    assert has(found, "attachment_not_listed", file="letter.txt")
    assert has(found, "comments_added", pages=(2,))
    assert has(found, "signatures_added", pages=(3,))


def test_a_pdf_that_needs_a_password_is_refused(edited):
    problems = refused(edited, RELEASED, lambda writer: writer.encrypt("secret"))
    assert codes(problems) == ["report_encrypted"]


@pytest.mark.parametrize("kind", [*KINDS, "released"])
def test_a_comment_over_the_headline_fails(made, edited, kind):
    report = RELEASED if kind == "released" else made(kind)[1]
    figure = "14.13" if kind == "released" else headline_of(made(kind)[0])
    page, box = place_of(report, figure)
    found = edited(report, lambda w: w.add_annotation(page, FreeText(text="15.1", rect=box)))
    assert codes(found, "critical") == ["figures_covered"]
    assert figure in finding(found, "figures_covered").data["passage"]


def test_a_highlight_or_a_frame_covers_nothing(made, edited):
    report = made("speed")[1]
    page, box = place_of(report, "14.13")
    corners = ArrayObject(FloatObject(box[n]) for n in (0, 3, 2, 3, 0, 1, 2, 1))

    def mark(writer):
        writer.add_annotation(page, Highlight(rect=box, quad_points=corners))
        writer.add_annotation(page, Rectangle(rect=box))

    assert codes(edited(report, mark)) == ["comments_added"]


@pytest.mark.parametrize("how", ["box", "text"])
def test_drawing_over_a_figure_fails(made, edited, how):
    report = made("speed")[1]
    index, (left, bottom, right, top) = place_of(report, "14.755")

    def draw(writer):
        page, content = writer.pages[index], DecodedStreamObject()
        own = page.get_contents().get_data()
        found = re.search(rb"(/\S+) [\d.]+ Tf.*?(<[0-9a-fA-F]{4,}>|\(\w+\))", own, re.S)
        font, glyphs = found[1].decode(), found[2].decode()
        over = {
            "box": f"1 1 1 rg {left} {bottom} {right - left} {top - bottom} re f",
            "text": f"BT {font} 9 Tf {left} {bottom + 2} Td {glyphs} Tj ET",
        }
        content.set_data(b"q\n" + own + b"\nQ\n" + over[how].encode())
        page.replace_contents(content)

    assert has(edited(report, draw), "figures_covered", page=index + 1)


def test_a_report_with_93_targets_agrees_in_any_version(tanker, tmp_path, monkeypatch):
    targets = [{"name": f"T{n}", "power_kw": 5500 + 25 * n} for n in range(93)]
    seatrial.save(tanker.set("", targets=targets).analyse(), tmp_path / "out")
    found = seatrial.verify(tmp_path / "out" / "report.pdf")
    assert (codes(found), found.pages_checked) == ([], "all")
    monkeypatch.setattr(repeating, "__version__", "99")
    found = seatrial.verify(tmp_path / "out" / "report.pdf")
    assert (codes(found), found.pages_checked) == (["other_version"], "first")


@pytest.mark.parametrize(("old", "new"), [("7650", "7150"), ("Simulated tanker", "Other")])
def test_another_version_checks_the_power_and_the_ship(reprinted, monkeypatch, old, new):
    monkeypatch.setattr(repeating, "__version__", "99")
    found = reprinted("speed", lambda html: html.replace(old, new))
    assert has(found, "figure_not_on_page", figure=old)


def test_a_probability_that_is_switched_off_is_not_looked_for():
    from seatrial.verification.page_one import headline_figures

    result = seatrial.analyse(ROOT / "trials" / "tanker-speed")
    off = result.model_copy(update={"inputs": result.inputs | {"report": {"probability": False}}})
    probability = f"{result.targets[2].guarantee_probability_percent:.0f} %"
    assert set(headline_figures(result)) - set(headline_figures(off)) == {probability}


@pytest.mark.usefixtures("engine")
def test_names_in_other_scripts_and_long_remarks_agree(tanker, tmp_path):
    tanker.set("ship", name="نجمة 12 (海洋) Ærø שלום").set("targets.2", name="계약 ﬁnal")
    tanker.set("trial", remarks="Run 5 began late, by 12.5 min. " * 300, yard="อู่เรือ Верфь")
    seatrial.save(tanker.analyse(), tmp_path / "out")
    found = seatrial.verify(tmp_path / "out" / "report.pdf")
    assert codes(found, "critical") == [] and not has(found, "text_added")


@pytest.mark.usefixtures("engine")
def test_brackets_from_right_to_left_do_not_turn_round_the_others(tanker, tmp_path):
    tanker.set("ship", name="אור ים (2)").set("targets.2", name="نجمة الخليج [12]")
    seatrial.save(tanker.set("uncertainty", draws=200).analyse(True), tmp_path / "out")
    assert codes(seatrial.verify(tmp_path / "out" / "report.pdf")) == ["script_not_compared"]


def test_a_companys_templates_and_a_changed_folder_are_named(tanker):
    (tanker.path / "own").mkdir()
    (tanker.path / "own" / "company.css").write_text("h2 { text-transform: uppercase }")
    report_of(tanker.set("report", templates="own"))
    assert codes(seatrial.verify(tanker.path)) == ["company_templates"]
    tanker.cells(3, sog_kn=14.9)
    found = seatrial.verify(tanker.path / "out")
    assert found.agrees
    assert has(found, "folder_changed", files=("runs.csv",))


def test_an_edited_document_number_in_the_footer_fails(tmp_path):
    trial = Example("tanker-speed", tmp_path / "t").set("report", document_number="GY-77")
    result = trial.set("ship", name="نجمة 7").analyse()
    report = next(f for f in seatrial.save(result, tmp_path / "out") if f.suffix == ".pdf")
    honest = seatrial.verify(report)
    assert not codes(honest, "critical")
    assert has(honest, "script_not_compared")
    html = render("speed.html", result).replace("GY-77", "GY-71", 1)
    (tmp_path / "x.pdf").write_bytes(to_pdf(html, attached(report))[0])
    assert codes(seatrial.verify(tmp_path / "x.pdf"), "critical") == ["footer_differs"]


@pytest.mark.parametrize("shown", [True, False])
def test_a_probability_is_told_only_where_the_report_shows_it(tmp_path, shown):
    result = (
        Example("tanker-speed", tmp_path / "t")
        .set("report", probability=shown)
        .analyse(uncertainty=True)
    )
    assert ("%" in " ".join(answer_of(result))) == shown


def test_the_footers_words_do_not_stand_for_a_missing_heading(made, reprinted):
    assert "Speed trial report" in PdfReader(made("speed")[1]).pages[0].extract_text()
    found = reprinted("speed", lambda html: html.replace(">Speed trial report<", "><", 1))
    assert not found.agrees and not has(found, "text_added")


def test_a_report_with_labels_from_right_to_left_verifies(tmp_path):
    # Such rows are compared word by word, and a label's digit must not come from another number.
    trial = Example("tanker-speed", tmp_path / "t").columns(
        run=lambda row: f"ריצה {row['run']:.0f}"
    )
    report = next(f for f in seatrial.save(trial.analyse(), tmp_path / "out") if f.suffix == ".pdf")
    assert seatrial.verify(report).agrees
