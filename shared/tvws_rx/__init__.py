"""Which channels and sites TV translators receive on, from the FCC's database dumps.

The names in `__all__` are the whole public Python interface. docs/usage.md describes them.
"""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime

from tvws_rx.errors import DataWarning, InputError
from tvws_rx.model import Database, Protection, Station

__all__ = ["DataWarning", "InputError", "Protection", "Station", "resolve"]


def resolve(
    source: str | os.PathLike[str],
    *,
    stations: Database | None = None,
    updates: str | os.PathLike[str] = "source",
    waivers: Iterable[int | str] = (),
    protect_moved_sources: bool = False,
    columns: Mapping[str, Sequence[str]] | None = None,
) -> list[Station]:
    """Every covered station in a dump, by facility ID. The arguments are those of `tvws-rx resolve`.

    Raises InputError for unusable input, and issues a DataWarning for each warning that the command would print.
    """
    # The api function imports this package too, and must not wait for pyproj and numpy.
    from tvws_rx.download.providers import open_dump, source_name
    from tvws_rx.pipeline.resolution import resolve_dump
    from tvws_rx.progress import quiet
    from tvws_rx.settings import make_settings, parse_waivers

    if stations not in (None, "cdbs", "lms"):
        raise InputError(f"stations must be 'cdbs', 'lms' or None, not {stations!r}.")
    today = datetime.now(UTC).date()
    # IDs from a CSV file are strings, which would match no station.
    waived = parse_waivers(waivers if isinstance(waivers, str) else " ".join(map(str, waivers)))
    settings = make_settings(waived, protect_moved_sources, columns or {}, source_name(updates))
    with open_dump(source_name(source), stations, source_name(updates), today, quiet) as dump:
        resolution = resolve_dump(dump, settings, today, quiet)
    for warning in resolution.warnings:
        warnings.warn(warning, DataWarning, stacklevel=2)
    return list(resolution.stations)
