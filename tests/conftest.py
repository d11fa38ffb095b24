from itertools import count

import pytest
from hypothesis import HealthCheck, settings

from tests.programs import need_pango, without_pango
from tests.support import Example

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture
def example(tmp_path):
    numbers = count()
    return lambda name: Example(name, tmp_path / f"{name}-{next(numbers)}")


@pytest.fixture
def tanker(example):
    return example("tanker-speed")


@pytest.fixture
def ferry(example):
    return example("ferry-rotor")


@pytest.fixture(params=["WeasyPrint", "PlutoPrint"])
def engine(request, monkeypatch):
    """Runs a test with each PDF engine."""
    need_pango() if request.param == "WeasyPrint" else without_pango(monkeypatch)
    return request.param
