"""The check that keeps an old release from misreading what a newer one stored."""

from tvws_rx.errors import TvwsError
from tvws_rx.versions import FORMAT_VERSION


def check_format(version: int, what: str) -> None:
    if version > FORMAT_VERSION:
        raise TvwsError(f"{what} has format version {version}, and this release reads up to {FORMAT_VERSION}. Upgrade.")
