"""A snapshot's contents: artifacts and indexes in S3, and stations in DynamoDB. None of it changes once written."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import msgspec
from msgspec import Struct

from tvws_rx.manifest import MANIFEST_NAME, Manifest
from tvws_rx.model import Filing, PlacedFinding, Station
from tvws_rx.progress import Progress
from tvws_rx.rules import call_signs
from tvws_rx.store.items import Item, Items
from tvws_rx.store.objects import Objects

ZONES_INDEX, CATALOG_INDEX, FINDINGS_INDEX = "index/zones.json", "index/catalog.json", "index/findings.json"

_PREFIX = "snapshots/"
_CONTENT_TYPES = {
    "json": "application/json",
    "csv": "text/csv; charset=utf-8",
    "geojson": "application/geo+json",
    "kmz": "application/vnd.google-earth.kmz",
}
_ITEMS_PER_REPORT = 2000
_LINK_LIFETIME_S = 300


class CatalogEntry(Struct, frozen=True):
    """What the station list can be filtered by."""

    facility_id: int
    state: str | None
    whtspace_ids: tuple[str, ...]
    channels: tuple[int, ...]
    sources: tuple[tuple[int | None, str | None], ...]


class _StationsFile(Struct):
    stations: list[Station]


class Snapshots:
    def __init__(self, items: Items, objects: Objects) -> None:
        self._items, self._objects = items, objects

    def write(
        self,
        location: str,
        files: Mapping[str, bytes],
        stations: Sequence[Station],
        filings: Mapping[int, Sequence[Filing]],
        progress: Progress,
    ) -> None:
        """S3 comes first, and goes last in `delete`, so its listing shows every location that has any item."""
        catalog = msgspec.json.encode([_catalog_entry(station) for station in stations])
        for name, content in {CATALOG_INDEX: catalog, **files}.items():
            self._objects.write(_key(location, name), content, _CONTENT_TYPES[name.rpartition(".")[2]])
        values: dict[str, object] = {f"station#{station.facility_id}": station for station in stations}
        values |= {f"filings#{facility_id}": history for facility_id, history in filings.items()}
        values |= _call_sign_groups(stations)
        items = [Item(_partition(location), sk, msgspec.json.encode(value)) for sk, value in values.items()]
        for start in range(0, len(items), _ITEMS_PER_REPORT):
            batch = items[start : start + _ITEMS_PER_REPORT]
            progress(f"Storing items {start + 1:,} to {start + len(batch):,} of {len(items):,}")
            self._items.put_many(batch)

    def locations(self) -> set[str]:
        return {key.split("/")[1] for key in self._objects.modified_times(_PREFIX)}

    def delete(self, location: str) -> None:
        self._items.delete_partition(_partition(location))
        self._objects.delete(list(self._objects.modified_times(_key(location, ""))))

    def station_json(self, location: str, facility_id: int) -> bytes | None:
        return self._items.get(_partition(location), f"station#{facility_id}")

    def stations_json(self, location: str, facility_ids: Sequence[int]) -> list[bytes]:
        return self._items.get_many(_partition(location), [f"station#{each}" for each in facility_ids])

    def filings_json(self, location: str, facility_id: int) -> bytes | None:
        return self._items.get(_partition(location), f"filings#{facility_id}")

    def stations_called(self, location: str, call_sign: str) -> list[tuple[str, int]]:
        group = self._items.get(_partition(location), _call_sign_group(call_sign))
        entries = msgspec.json.decode(group or b"[]", type=list[tuple[str, int]])
        return call_signs.matching(call_sign, ((entry[0], entry) for entry in entries))

    def all_stations(self, location: str) -> list[Station]:
        return msgspec.json.decode(self.file(location, "stations.json"), type=_StationsFile).stations

    def catalog(self, location: str) -> list[CatalogEntry]:
        return msgspec.json.decode(self.file(location, CATALOG_INDEX), type=list[CatalogEntry])

    def findings(self, location: str) -> list[PlacedFinding]:
        return msgspec.json.decode(self.file(location, FINDINGS_INDEX), type=list[PlacedFinding])

    def manifest(self, location: str) -> Manifest:
        return msgspec.json.decode(self.file(location, MANIFEST_NAME), type=Manifest)

    def file(self, location: str, name: str) -> bytes:
        return self._objects.read(_key(location, name))

    def link_to(self, location: str, name: str) -> str:
        return self._objects.signed_url(_key(location, name), _LINK_LIFETIME_S)


def _key(location: str, name: str) -> str:
    return f"{_PREFIX}{location}/{name}"


def _partition(location: str) -> str:
    return f"snapshot#{location}"


def _call_sign_group(call_sign: str) -> str:
    """Call signs that start alike share an item. An item each would double the writes."""
    return f"calls#{call_signs.without_suffix(call_sign)[:3].encode('ascii', 'replace').decode()}"


def _call_sign_groups(stations: Sequence[Station]) -> dict[str, list[tuple[str, int]]]:
    groups = defaultdict(list)
    for station in stations:
        if station.call_sign:
            groups[_call_sign_group(station.call_sign)].append((station.call_sign, station.facility_id))
    return groups


def _catalog_entry(station: Station) -> CatalogEntry:
    channels = tuple(protection.channel for protection in station.protections)
    sources = tuple((each.source.facility_id, each.source.call_sign) for each in station.protections)
    return CatalogEntry(station.facility_id, station.state, station.whtspace_ids, channels, sources)
