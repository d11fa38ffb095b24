import json
import re
import shlex
import tomllib

import jsonschema
import pytest

import seatrial
from seatrial.model.wording import messages
from tests.docs import findings, schemas
from tests.docs.__main__ import generated
from tests.support import ROOT, command

EXAMPLES = sorted(path.name for path in (ROOT / "trials").iterdir())


def schema(name):
    return json.loads((schemas.FOLDER / f"{name}.schema.json").read_text("utf-8"))


def test_the_generated_pages_are_those_of_the_models():
    for path, text in generated().items():
        assert path.read_text("utf-8") == text, "run: python -m tests.docs"


def test_every_code_and_every_limit_has_its_advice_once():
    topics = findings.topics()
    del topics[findings.LIMITS]
    advised = [code for groups in topics.values() for codes, _ in groups for code in codes]
    assert set(advised) == set(messages()), "edit tests/docs/advice.txt"
    assert len(advised) == len(set(advised))
    assert [name for name, advice in findings.limit_advice().items() if not advice] == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_and_its_results_fit_the_schemas(name):
    written = tomllib.loads((ROOT / "trials" / name / "trial.toml").read_text("utf-8"))
    jsonschema.validate(json.loads(json.dumps(written, default=str)), schema("trial"))
    jsonschema.validate(
        json.loads(seatrial.analyse(ROOT / "trials" / name).to_json()), schema("results")
    )


@pytest.mark.parametrize(
    ("ship", "fits"), [({"lpp_ft": 570}, True), ({"lpp": 174}, False), ({"lpp_m": -1}, False)]
)
def test_the_trial_schema_knows_units_keys_and_ranges(ship, fits):
    assert (
        jsonschema.Draft202012Validator(schema("trial")).is_valid({"format": 1, "ship": ship})
        == fits
    )


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    return [(language, text) for language, text in found if language in languages]


NUMBER = re.compile(r"(± )?(\d+(?:\.\d+)?)( %)?")


def is_alike(shown, printed):
    """Intervals and probabilities may move with the libraries' random streams."""
    return NUMBER.sub("#", shown).split() == NUMBER.sub("#", printed).split() and all(
        float(one[2]) == pytest.approx(float(other[2]), rel=0.15 if one[1] or one[3] else 0.005)
        for one, other in zip(NUMBER.finditer(shown), NUMBER.finditer(printed), strict=True)
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "sh", "python")], ids=lambda page: page.name
)
def test_the_commands_and_the_code_of_a_page_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names, printed = {}, []
    for language, text in blocks(page, "sh", "python"):
        if language == "python":
            exec(text, names)
            printed += capsys.readouterr().out.splitlines()
            continue
        for line in re.split(r"\n|&&", text):
            program, *arguments = shlex.split(line, comments=True) or [""]
            # Setting up and running the tests is the work of .ci/run.
            if program.endswith("seatrial"):
                outcome = command(*arguments)
                assert outcome.exit_code == 0, line
                printed += outcome.output.splitlines()
    assert list(tmp_path.iterdir())
    for _, text in blocks(page, "text"):
        for shown in set(text.splitlines()) - {"", "…"}:
            assert any(is_alike(shown, line) for line in printed), shown


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere_and_its_toml_has_real_keys(page):
    for link, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text("utf-8")):
        target = page.parent / link if link else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), f"{link}#{anchor}"
    for _, text in blocks(page, "toml"):
        written = json.loads(json.dumps({"format": 1} | tomllib.loads(text), default=str))
        jsonschema.validate(written, schema("trial"))


def test_the_readme_lists_every_page():
    assert all(f"docs/{page.name}" in PAGES[0].read_text("utf-8") for page in PAGES[1:])


def test_the_run_table_of_the_manual_is_read_as_the_page_says(tmp_path):
    page, folder = ROOT / "docs" / "input.md", tmp_path / "tanker"
    command("init", folder, "--example", "tanker-speed")
    (folder / "runs.csv").write_text(blocks(page, "csv")[0][1], "utf-8")
    printed = command("analyse", folder, "--no-report").output.splitlines()
    assert blocks(page, "console")[1][1].strip() in printed


def test_the_first_route_of_the_manual_saves_what_the_page_says(tmp_path):
    page, folder = ROOT / "docs" / "routes.md", tmp_path / "ferry"
    command("init", folder, "--example", "ferry-rotor")
    (folder / "north-sea.csv").write_text(blocks(page, "csv")[0][1], "utf-8")
    with (folder / "trial.toml").open("a", encoding="utf-8") as spec:
        spec.write("\n" + blocks(page, "toml")[0][1])
    (said,) = re.findall(r"saves\s+about (\d+) kW", page.read_text("utf-8"))
    saved = seatrial.savings(folder).routes[-1].mean_net_saving_kw
    assert saved == pytest.approx(float(said), rel=0.02)
