"""Runs `sam build`, then each handler from the built output alone, on Python 3.13, against moto."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from tvws_rx.download.local_dump import find_station_files, find_update_files
from tvws_rx.download.providers import local_path
from tvws_rx.local.mirror import mirror_of
from tvws_rx.local.servers import moto_as_aws
from tvws_rx.local.stack import Stack
from tvws_rx.local.template import STACK_FOLDER
from tvws_rx.settings import SAMPLE

LAMBDA_LIMIT_BYTES = 250 * 1024 * 1024
UNWANTED = ("moto", "pytest", "hypothesis", "flask", "werkzeug", "mypy", "pandas")
_INVOKE = """
import json, sys, unittest.mock
sys.path[:0] = sys.argv[1:3]
import app
print(json.dumps(app.lambda_handler(json.load(sys.stdin), unittest.mock.Mock())))
"""


def expect(holds: bool, what: str) -> None:
    print(f"{'ok    ' if holds else 'FAILED'} {what}")
    if not holds:
        raise SystemExit(1)


def invoke(build: Path, stack: Stack, function: str, **changes: object) -> Any:
    """With -I -S, Python sees nothing but its standard library and the two folders that Lambda would add."""
    event = json.loads((STACK_FOLDER / "events" / f"{function}.json").read_text()) | changes
    folders = [build / f"{function.capitalize()}Function", build / "PackageLayer" / "python"]
    output = subprocess.check_output(
        ["python3.13", "-I", "-S", "-B", "-c", _INVOKE, *map(str, folders)],
        input=json.dumps(event).encode(),
        env=os.environ | stack.environment(function),
        cwd=build,
    )
    return json.loads(output.splitlines()[-1])


def check(build: Path) -> None:
    os.environ["SAM_CLI_TELEMETRY"] = "0"
    with moto_as_aws(), Stack().created() as stack:
        subprocess.run(["sam", "build", "--build-dir", build], cwd=STACK_FOLDER, check=True, stdout=subprocess.DEVNULL)
        size_bytes = sum(path.stat().st_size for path in build.rglob("*") if path.is_file())
        expect(size_bytes < LAMBDA_LIMIT_BYTES, f"the layer and functions are {size_bytes / 2**20:.0f} MiB unzipped")
        expect(not [name for name in UNWANTED if (build / "PackageLayer/python" / name).exists()], "no test tools")

        sample = local_path(SAMPLE)
        with mirror_of({**find_station_files(sample, "auto").files, **find_update_files(sample)}) as url:
            stack.parameters["Source"] = url
            expect(invoke(build, stack, "fetch")["outcome"] == "new_dump", "fetch stores the sample")
        expect(invoke(build, stack, "resolve")["outcome"] == "published", "resolve publishes it")
        expect(json.loads(invoke(build, stack, "api")["body"])["city"] == "KEYHOLE", "api finds a station")
        for path in ("/v1/restrictions", "/", "/static/leaflet.js", "/static/swagger-ui.min.css", "/openapi.json"):
            answer = invoke(build, stack, "api", rawPath=path, queryStringParameters={"lat": "46", "lon": "-110"})
            expect(answer["statusCode"] == 200, f"api answers {path}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        check(Path(folder, "build"))
