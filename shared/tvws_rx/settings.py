"""The settings that change a snapshot's answers."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Final, Literal

from msgspec import Struct

from tvws_rx.errors import InputError

SAMPLE = "sample"
SAME_SOURCE = "source"
NO_UPDATES = NO_TERRAIN = "none"
AUTO: Final = "auto"

StationsSetting = Literal["auto", "cdbs", "lms"]


class Settings(Struct, frozen=True):
    waived_facility_ids: tuple[int, ...] = ()
    protect_moved_sources: bool = False
    columns: dict[str, tuple[str, ...]] = {}
    without_updates: bool = False


class RunOptions(Struct, frozen=True):
    """The settings, and where a run's other inputs come from."""

    settings: Settings = Settings()
    stations: StationsSetting = AUTO
    updates: str = SAME_SOURCE
    terrain: str = AUTO
    sites: str | None = None


def make_settings(
    waivers: Iterable[int], protect_moved_sources: bool, columns: Mapping[str, Sequence[str]], updates: str
) -> Settings:
    """In one spelling and order, so that the same choices give the same snapshot ID."""
    listed = {table.strip().lower(): tuple(name.strip().lower() for name in names) for table, names in columns.items()}
    return Settings(
        tuple(sorted(set(waivers))), protect_moved_sources, dict(sorted(listed.items())), updates == NO_UPDATES
    )


def parse_waivers(text: str) -> list[int]:
    """Facility IDs, separated by commas or spaces."""
    words = text.replace(",", " ").split()
    for word in words:
        if not re.fullmatch(r"[0-9]{1,9}", word):
            raise InputError(f"The waivers setting takes facility IDs, and {word!r} is not one.")
    return [int(word) for word in words]


def parse_columns(text: str) -> dict[str, list[str]]:
    """`table=column,column,...`, with a semicolon between tables."""
    columns = {}
    for entry in filter(str.strip, text.split(";")):
        table, equals, names = entry.partition("=")
        if not equals:
            raise InputError(f"The columns setting takes table=column,column,... and got {entry.strip()!r}.")
        columns[table] = names.split(",")
    return columns
