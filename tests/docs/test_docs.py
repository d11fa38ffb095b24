import json
import tomllib

import jsonschema
import pytest

import seatrial
from tests.docs import reference, schemas
from tests.support import ROOT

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
