import pytest

from tests.helpers import run
from tests.user_files.helpers import saved


@pytest.fixture
def check(sample_out, tmp_path):
    """Runs `at --file`."""
    return lambda content, *options: run("at", "--file", saved(content, tmp_path), "--data", sample_out, *options)
