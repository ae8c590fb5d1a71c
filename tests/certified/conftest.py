import pytest

from tests.helpers import resolution_of
from tools.certified_builder import CertifiedBuilder


@pytest.fixture
def lists():
    return CertifiedBuilder()


@pytest.fixture
def folder(dump, lists, tmp_path):
    """Writes the dump with its lists beside it."""
    return lambda: lists.filled().write(dump.write(tmp_path / "dump"))


@pytest.fixture
def resolved(folder):
    return lambda **options: resolution_of(folder(), **options)
