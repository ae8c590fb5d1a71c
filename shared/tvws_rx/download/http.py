"""Downloads one table's zip over HTTP, and checks that it is whole."""

import time
from pathlib import Path

import urllib3
from urllib3.exceptions import HTTPError, MaxRetryError, ProtocolError

from tvws_rx import limits
from tvws_rx.delimited.files import CHUNK_BYTES
from tvws_rx.download.finding import table_in_zip
from tvws_rx.errors import InputError
from tvws_rx.manifest import FileVersion
from tvws_rx.versions import RELEASE

# The FCC answers 403 unless the User-Agent has a product/version token.
USER_AGENT = f"tvws-rx/{RELEASE} (TV white space receive-site resolver)"
_TIMEOUT = urllib3.Timeout(connect=10, read=60)
_FILE_DEADLINE_S = 600
_RETRIES = urllib3.Retry(
    total=None,
    connect=4,
    read=4,
    status=4,
    other=2,
    redirect=5,
    backoff_factor=0.5,
    status_forcelist=(408, 429, 500, 502, 503, 504),
    respect_retry_after_header=False,
)
_NOT_SERVED = (403, 404, 410)


class NotServedError(InputError):
    """The server is there, but no longer, or not yet, has the file."""


class Downloader:
    def __init__(self, retries: urllib3.Retry = _RETRIES, timeout: urllib3.Timeout = _TIMEOUT) -> None:
        self._pool = urllib3.PoolManager(timeout=timeout)
        self._retries = retries

    def download(self, table: str, url: str, target: Path, known: FileVersion | None) -> FileVersion:
        """Writes `target`, unless the server says that `known` is still current, and returns it."""
        retries = self._retries
        try:
            while True:
                try:
                    return self._attempt(table, url, target, known if known and known.url == url else None)
                except MaxRetryError:
                    raise
                except (ProtocolError, urllib3.exceptions.ReadTimeoutError, urllib3.exceptions.SSLError) as error:
                    # urllib3 retries only up to the headers. A body that breaks off is retried here.
                    retries = retries.increment("GET", url, error=error)
                    retries.sleep()
        except HTTPError as error:
            cause = error.reason if isinstance(error, MaxRetryError) else error
            raise InputError(f"{table}.zip could not be downloaded from {url}: {cause}") from error

    def _attempt(self, table: str, url: str, target: Path, known: FileVersion | None) -> FileVersion:
        conditions = {"If-None-Match": known.etag, "If-Modified-Since": known.last_modified} if known else {}
        headers = {"User-Agent": USER_AGENT, **{name: value for name, value in conditions.items() if value}}
        with self._pool.request("GET", url, headers=headers, retries=self._retries, preload_content=False) as response:
            if response.status == 304 and known:
                return known
            if response.status != 200:
                error = NotServedError if response.status in _NOT_SERVED else InputError
                raise error(f"{table}.zip is missing: {url} answered {response.status}.")
            _save(response, target, f"{table}.zip")
        with target.open("rb") as saved:
            if saved.read(64).lstrip().startswith(b"<"):
                raise NotServedError(f"{table}.zip is not a zip file: {url} answered with a web page.")
        content_sha256 = table_in_zip(table, target).content_sha256()
        return FileVersion(content_sha256, url, response.headers.get("ETag"), response.headers.get("Last-Modified"))


def _save(response: urllib3.BaseHTTPResponse, target: Path, label: str) -> None:
    too_large = InputError(f"{label} is too large to download. The limit is {limits.in_mib(limits.DOWNLOAD_BYTES)}.")
    if (response.length_remaining or 0) > limits.DOWNLOAD_BYTES:
        raise too_large
    deadline = time.monotonic() + _FILE_DEADLINE_S
    with target.open("wb") as file:
        while chunk := response.read1(CHUNK_BYTES):
            file.write(chunk)
            if file.tell() > limits.DOWNLOAD_BYTES:
                raise too_large
            if time.monotonic() > deadline:
                raise InputError(f"{label} took over {_FILE_DEADLINE_S // 60} minutes to download.")
