import json
import re
import shlex
import tomllib

import jsonschema
import pytest

import seatrial
from tests.docs import reference, schemas
from tests.support import ROOT, command

EXAMPLES = sorted(path.name for path in (ROOT / "trials").iterdir())


def schema(name):
    return json.loads((schemas.FOLDER / f"{name}.schema.json").read_text("utf-8"))


def test_the_generated_pages_are_those_of_the_models():
    for path, text in {reference.PAGE: reference.page(), **schemas.files()}.items():
        assert path.read_text("utf-8") == text, "run: python -m tests.docs"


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


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "sh", "python")], ids=lambda page: page.name
)
def test_the_commands_and_the_code_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in blocks(page, "sh", "python"):
        if language == "python":
            exec(text, names)
            continue
        for line in re.split(r"\n|&&", text):
            program, *arguments = shlex.split(line, comments=True) or [""]
            # Setting up and running the tests is the work of .ci/run.
            if program.endswith("seatrial"):
                assert command(*arguments).exit_code == 0, line
    assert list(tmp_path.iterdir())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere_and_its_toml_has_real_keys(page):
    for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8")):
        assert (page.parent / link).exists(), link
    for _, text in blocks(page, "toml"):
        written = json.loads(json.dumps({"format": 1} | tomllib.loads(text), default=str))
        jsonschema.validate(written, schema("trial"))


def test_the_readme_lists_every_page():
    assert all(f"docs/{page.name}" in PAGES[0].read_text("utf-8") for page in PAGES[1:])
