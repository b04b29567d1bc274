import pytest

import econ_models as em
from econ_models.data.reader import plain


@pytest.fixture
def read(tmp_path):
    def save_and_read(content, saved_as="utf-8", **settings):
        path = tmp_path / "file.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(saved_as))
        return em.read(path, **settings)

    return save_and_read


@pytest.fixture
def both_ways(read, monkeypatch):
    """What a small file gives the general way, and what it gives with the short cut allowed."""

    def outcome(content):
        try:
            frame = read(content)
        except em.InputError as error:
            return str(error)
        return frame.to_csv(), frame.attrs, frame.index.dtype, frame.columns.dtype

    def outcomes(content):
        general = outcome(content)
        monkeypatch.setattr(plain, "LEAST_CHARACTERS", 0)
        return general, outcome(content)

    return outcomes
