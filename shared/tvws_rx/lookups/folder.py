"""Lookups in a folder that `resolve` wrote, in this release or an earlier one."""

from functools import cached_property
from pathlib import Path

import msgspec

from tvws_rx.errors import InputError
from tvws_rx.lookups import points
from tvws_rx.lookups.catalog import Catalog
from tvws_rx.lookups.points import PointAnswer
from tvws_rx.manifest import MANIFEST_NAME, Manifest, decode_versioned
from tvws_rx.model import Station
from tvws_rx.rules.receive.restrictions import Restrictions, restricting_zones

# No zone reaches further, with the most uncertainty that is allowed.
_REACH_DEG = 2


class Folder:
    def __init__(self, path: Path) -> None:
        self._path, self._reading = path, MANIFEST_NAME
        try:
            self.manifest = decode_versioned(self._read(MANIFEST_NAME), Manifest, str(path))
            self.catalog = Catalog.of_artifacts(self.manifest, self._read)
        except (OSError, msgspec.DecodeError, UnicodeError) as error:
            cause = f"cannot be read: {error.strerror}" if isinstance(error, OSError) else f"is damaged: {error}"
            advice = f"`tvws-rx resolve fcc --out {path}` writes the folder. To try it offline, put `sample` for `fcc`."
            raise InputError(f"{path / self._reading} {cause}. {advice}") from error

    @cached_property
    def index(self) -> Restrictions:
        return Restrictions(restricting_zones(self.catalog.receivers))

    def index_near(self, lat: float) -> Restrictions:
        """For one question, which is not worth the whole index."""
        zones = restricting_zones(self.catalog.receivers)
        return Restrictions(each for each in zones if abs(each.site.latitude - lat) < _REACH_DEG)

    def _read(self, name: str) -> bytes:
        self._reading = name
        return (self._path / name).read_bytes()


class Answers:
    """What `tvws_rx.load` returns. Its answers are those of the API."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self.snapshot = folder.manifest.snapshot

    def station(self, key: str | int) -> Station:
        """By facility ID, call sign or former call sign. A miss raises an InputError that is also a LookupError."""
        catalog, name = self._folder.catalog, str(key).strip()
        if station := catalog.station(name):
            return station
        raise catalog.not_found(name, "It is a source: receivers() gives the stations that receive it.")

    def receivers(self, source: str | int) -> list[Station]:
        """The stations that receive this one."""
        return self._folder.catalog.receiving(self._folder.catalog.stations, str(source))

    def restrictions(
        self,
        lat: float,
        lon: float,
        eirp_w: float = points.DEFAULT_EIRP_W,
        uncertainty_m: float = points.DEFAULT_UNCERTAINTY_M,
    ) -> PointAnswer:
        """Check `in_us_territory`: where it is false, no channels probably means wrong coordinates."""
        lat, lon, eirp_w, uncertainty_m = float(lat), float(lon), float(eirp_w), float(uncertainty_m)
        points.check_place(lat, lon)
        points.check_device(eirp_w, uncertainty_m)
        return PointAnswer.of(points.result_at(self._folder.index, lat, lon, eirp_w, uncertainty_m), self.snapshot)
