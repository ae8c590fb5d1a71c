import os
import socket
from pathlib import Path
from unittest import mock

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from tests.deployment import Deployment
from tests.helpers import national_options, written
from tests.server import running_server
from tools.dump_builder import HOME, DumpBuilder, away
from tvws_rx.download import downloader
from tvws_rx.local.servers import isolate_from_aws

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
    del os.environ[name]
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
def own_environment(tmp_path):
    with mock.patch.dict(os.environ, XDG_CACHE_HOME=str(tmp_path / ".cache")):
        yield


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The pauses between attempts at a download, which are not taken."""
    asked = []
    monkeypatch.setattr(downloader, "sleep", asked.append)
    return asked


@pytest.fixture(scope="session")
def data():
    if not REFERENCE_DATA.is_dir():
        pytest.skip("the reference data, ../shared/data, is not beside this clone")
    return REFERENCE_DATA


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    """Fills a folder once for all the workers. Tests only read it."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def folder_of(name, fill):
        with FileLock(shared / f"{name}.lock"):
            if not (shared / f"{name}.done").exists():
                fill(shared / name)
                (shared / f"{name}.done").touch()
        return shared / name

    return folder_of


@pytest.fixture(scope="session")
def national_out(data, made_once):
    return made_once("national", lambda folder: written(data / "national", folder, *national_options(data)))


@pytest.fixture(scope="session")
def certified_out(data, made_once):
    return made_once(
        "certified", lambda folder: written(data / "certified-2014", folder, "--terrain", data / "terrain")
    )


@pytest.fixture(scope="session")
def sample_out(made_once):
    return made_once("sample", lambda folder: written("sample", folder))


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
    with Deployment.started() as started:
        yield started


@pytest.fixture
def cdbs_only(deployment):
    """Spares each fetch its search of 17 folders for LMS."""
    deployment.parameters["Stations"] = "cdbs"
