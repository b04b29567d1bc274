"""The examples in the reference and in the book's pages run as written."""

import doctest
import re
from importlib import import_module

import numpy as np
import pytest

import econ_models as em
from econ_models import sources

WITH_EXAMPLES = [
    ".".join(path.relative_to(sources.PACKAGE.parent).with_suffix("").parts)
    for path in sorted(sources.PACKAGE.rglob("*.py"))
    if re.search(r"^\s*>>> ", path.read_text(encoding="utf-8"), re.M)
]


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_docstring(module):
    names = {"em": em, "np": np}
    failed, tried = doctest.testmod(
        import_module(module), extraglobs=names, optionflags=doctest.ELLIPSIS
    )
    assert tried
    assert not failed


@pytest.mark.parametrize("page", ["README.md", "book/running.md"])
def test_page(page, capsys):
    for code in re.findall(r"```python\n(.*?)```", (sources.ROOT / page).read_text("utf-8"), re.S):
        exec(code, {})
    assert "2020" in capsys.readouterr().out


def test_the_manuals_functions_forecast_as_our_ar_does():
    text, names = (sources.BOOK / "own_data.md").read_text("utf-8"), {}
    exec(re.search(r"```python\n(import numpy.*?)```", text, re.S)[1], names)
    errors, growth = names["test"].errors(2), names["growth"]
    np.testing.assert_allclose(errors.autoreg, errors.ours)
    direct = em.AR(3, direct=True).fit(growth).forecast(2)
    np.testing.assert_allclose(names["ridge"](growth, 2), direct, rtol=0.01)
