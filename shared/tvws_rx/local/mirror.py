"""Serves local tables as the FCC would, so that the real fetch function can ingest them."""

import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from werkzeug import Request, Response
from werkzeug.utils import send_file

from tvws_rx.delimited.files import TableFile
from tvws_rx.local.servers import serving


@contextmanager
def mirror_of(files: Mapping[str, TableFile]) -> Iterator[str]:
    """Yields a base URL with `<table>.zip` under it for each table."""
    with tempfile.TemporaryDirectory(prefix="tvws-rx-") as folder:
        zips = {f"/{table}.zip": _own_zip(file, Path(folder)) for table, file in files.items()}

        @Request.application
        def application(request: Request) -> Response:
            if request.path not in zips:
                return Response(status=404)
            return send_file(zips[request.path].absolute(), request.environ, conditional=False)

        with serving(application) as url:
            yield url


def _own_zip(file: TableFile, folder: Path) -> Path:
    if len(file.members) == 1 and file.path.name == f"{file.table}.zip":
        return file.path
    path = folder / f"{file.table}.zip"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(f"{file.table}.dat", "w", force_zip64=True) as member,
    ):
        for chunk in file.chunks():
            member.write(chunk)
    return path
