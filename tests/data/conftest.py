import pytest

import econ_models as em


@pytest.fixture
def read(tmp_path):
    def save_and_read(content, saved_as="utf-8", **settings):
        path = tmp_path / "file.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(saved_as))
        return em.read(path, **settings)

    return save_and_read
