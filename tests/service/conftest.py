import pytest


@pytest.fixture
def ship(example):
    return example("tanker-service")
