"""Downloads one file by HTTP or FTP, within the limits on size and time, and tries again where that may help."""

import math
from collections.abc import Callable
from time import monotonic, sleep
from typing import IO

from tvws_rx import limits
from tvws_rx.download import transfers
from tvws_rx.download.addresses import is_ftp, login_of, without_login
from tvws_rx.download.ftp import open_ftp
from tvws_rx.download.http import Http
from tvws_rx.download.transfers import DownloadError, OutOfTimeError, TemporaryError, Validators
from tvws_rx.progress import BYTES, QUIET, Progress

_FIRST_WAIT_S = 0.5
_LONGEST_TRANSFER_S = 3600


class Downloader:
    def __init__(
        self, seconds_left: Callable[[], float] = lambda: math.inf, attempts: int = 5, progress: Progress = QUIET
    ) -> None:
        self._seconds_left, self._attempts, self._progress = seconds_left, attempts, progress
        self._http = Http()

    def save(self, url: str, target: IO[bytes], limit_bytes: int, known: Validators | None = None) -> Validators | None:
        """Returns None, and writes nothing, if the server says that `known` is still current."""
        attempt = 1
        while True:
            try:
                return self._attempt(url, target, limit_bytes, known or Validators())
            except TemporaryError:
                if attempt >= self._attempts and self._seconds_left() > 0:
                    raise
                sleep(min(_FIRST_WAIT_S * 2 ** (attempt - 1), self._time_left_s()))
                attempt += 1

    def _attempt(self, url: str, target: IO[bytes], limit_bytes: int, known: Validators) -> Validators | None:
        address, started = without_login(url), monotonic()
        too_large = DownloadError(f"it is too large. The limit is {limits.in_mib(limit_bytes)}")
        opener = open_ftp if is_ftp(url) else self._http.open
        with opener(address, login_of(url), known, min(transfers.READ_TIMEOUT_S, self._time_left_s())) as transfer:
            if transfer is None:
                return None
            if (transfer.size_bytes or 0) > limit_bytes:
                raise too_large
            target.seek(0)
            target.truncate()
            with self._progress.counting(
                f"Fetching {address.rpartition('/')[2]}", transfer.size_bytes, BYTES
            ) as advance:
                while chunk := transfer.read():
                    advance(target.write(chunk))
                    if target.tell() > limit_bytes:
                        raise too_large
                    if monotonic() - started > _LONGEST_TRANSFER_S:
                        raise DownloadError("it took over an hour")
                    if target.tell() != transfer.size_bytes:
                        self._time_left_s()
            return transfer.validators

    def _time_left_s(self) -> float:
        if (seconds := self._seconds_left()) <= 0:
            raise OutOfTimeError("the time for this attempt ran out")
        return seconds
