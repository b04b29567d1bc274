import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the tests marked slow")


def pytest_collection_modifyitems(config, items):
    slow = [item for item in items if item.get_closest_marker("slow")]
    if not config.getoption("--all"):
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(scope="session", autouse=True)
def empty_data_folder(tmp_path_factory):
    """Whatever the developer has downloaded, the tests do not see it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ECON_MODELS_DATA", str(tmp_path_factory.mktemp("no data")))
        yield


@pytest.fixture(scope="session")
def fixtures():
    return Path(__file__).parent / "fixtures"


@pytest.fixture(scope="session")
def outside():
    folder = os.environ.get("ECON_MODELS_OUTSIDE")
    if not folder:
        pytest.skip("needs data that we may not pass on; ECON_MODELS_OUTSIDE names its folder")
    return Path(folder)


@pytest.fixture(scope="session")
def read_json():
    return lambda path: json.loads(path.read_bytes())


@pytest.fixture(scope="session")
def command():
    """Run `econ-models` as a user would, and check its exit status."""

    def run(*words, status=0, cwd=None, **environment):
        finished = subprocess.run(
            [sys.executable, "-m", "econ_models", *map(str, words)],
            capture_output=True,
            encoding="utf-8",
            cwd=cwd,
            env=os.environ | {name: str(value) for name, value in environment.items()},
        )
        assert finished.returncode == status, finished.stderr
        assert "Traceback" not in finished.stderr
        return finished

    return run
