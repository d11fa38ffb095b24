from tests.docs import reference


def test_the_reference_is_that_of_the_models():
    assert reference.PAGE.read_text("utf-8") == reference.page(), (
        "run: python -m tests.docs.reference"
    )
