import os
import socket
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from moto import mock_aws

from tests.deployment import Deployment
from tests.server import running_server
from tools.dump_builder import HOME, DumpBuilder, away
from tvws_rx.local.servers import isolate_from_aws

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
isolate_from_aws()

REFERENCE_DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session", autouse=True)
def loopback_only():
    """A test that tries to reach the FCC or AWS fails instead."""
    look_up = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        assert host in ("127.0.0.1", "localhost"), f"a test tried to reach {host}"
        return look_up(host, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket, "getaddrinfo", guarded)
        yield


@pytest.fixture(autouse=True)
def restore_environment():
    before = dict(os.environ)
    yield
    os.environ.clear()
    os.environ.update(before)


@pytest.fixture(scope="session")
def data():
    if not REFERENCE_DATA.is_dir():
        pytest.skip("the reference data, ../shared/data, is not beside this clone")
    return REFERENCE_DATA


@pytest.fixture
def dump():
    """Two full-power stations with no contours, 100 km east and 120 km north of where translators go by default."""
    return DumpBuilder().station("KAAA-TV", 20, away(HOME, 90, 100)).station("KBBB", 31, away(HOME, 0, 120))


@pytest.fixture(scope="session")
def served_sample():
    with running_server() as server:
        yield server.url


@pytest.fixture
def deployment():
    with mock_aws(), Deployment.started() as started:
        yield started
