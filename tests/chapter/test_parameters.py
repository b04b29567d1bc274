import pytest

import econ_models as em
from econ_models.chapter.notebooks import parameters_of, published
from econ_models.chapter.parameters import Parameter, check


@pytest.mark.parametrize(
    ("annotation", "given", "expected"),
    [
        ("Count", "12", 12),
        ("list[Count]", "[1, 2]", [1, 2]),
        ("list[str] | None", "IRN،TUR", ["IRN", "TUR"]),
        ("str | None", 1390, "1390"),
        ("str | None", "None", None),
        ("bool", "false", False),
        ("dict", '{"a": 1}', {"a": 1}),
    ],
)
def test_text_takes_the_declared_type(annotation, given, expected):
    assert Parameter("x", annotation, None, "").convert(given) == expected


@pytest.mark.parametrize(
    ("annotation", "given", "cure"),
    [
        ("Count", 0, "at least 1"),
        ("Count", True, "whole number"),
        ("Count", "1.5", "whole number"),
        ("float", "nan", "a number"),
        ("str", 1390.1, "pass it by -r"),
    ],
)
def test_a_value_of_another_type_is_refused(annotation, given, cure):
    with pytest.raises(em.InputError, match=cure):
        Parameter("x", annotation, None, "").convert(given)


def test_the_older_name_of_the_file_options_sets_them():
    found = check(parameters_of("forecast"), {"reading": {"sheet": "a"}})
    assert found["file_options"] == {"sheet": "a"}


def test_a_printed_number_that_is_missing_names_its_file():
    with pytest.raises(em.InputError, match="published/my_paper.toml is missing, or has no `gain`"):
        published("my_paper")["gain"]
