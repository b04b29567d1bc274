import contextlib
import subprocess
import sys

from mypy import api

import econ_models as em
from econ_models import chapter, sources


def test_mypy_sees_the_type_of_every_public_name():
    names = [f"em.{name}" for name in em.__all__] + [f"chapter.{name}" for name in chapter.__all__]
    lines = ["import econ_models as em", "from econ_models import chapter"]
    program = "\n".join(lines + [f"reveal_type({name})" for name in names])
    with contextlib.chdir(sources.ROOT):
        report, _, status = api.run(["--config-file=", "--ignore-missing-imports", "-c", program])
    assert status == 0, report
    assert report.count("Revealed type") == len(names)
    assert 'is "Any"' not in report


def test_importing_the_package_loads_nothing_heavy():
    program = "import sys, econ_models; sys.exit('numpy' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", program]) == 0
