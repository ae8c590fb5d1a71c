"""Lookups in a folder that `resolve` wrote, in this release or an earlier one."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from tvws_rx.errors import InputError
from tvws_rx.lookups import points
from tvws_rx.lookups.catalog import Catalog
from tvws_rx.lookups.channel_answers import ChannelsAnswer, Question
from tvws_rx.lookups.points import PointAnswer
from tvws_rx.manifest import MANIFEST_NAME, Manifest, decode_versioned
from tvws_rx.model import Station
from tvws_rx.rules.channels.device_limits import DeviceKind
from tvws_rx.rules.receive.restrictions import RestrictingZone, Restrictions, restricting_zones
from tvws_rx.settings import NO_TERRAIN

if TYPE_CHECKING:
    from tvws_rx.lookups.channels import ChannelFinder
    from tvws_rx.lookups.device_heights import TileSource

    # From a terrain setting.
    TilesAt = Callable[[str], TileSource]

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
        return Restrictions(self._zones(None))

    def index_near(self, lat: float) -> Restrictions:
        """For one question, which is not worth the whole index."""
        return Restrictions(self._zones(lat))

    def channel_finder(self, tiles_at: "TilesAt", terrain: str | None, lat: float | None = None) -> "ChannelFinder":
        """The tiles are where `resolve` found them, or at `terrain`. With `lat`, it is for one question."""
        from tvws_rx.lookups.channels import ChannelFinder  # Only this lookup needs numpy.

        tiles = tiles_at(terrain or self.manifest.terrain_place or NO_TERRAIN)
        return ChannelFinder(self.manifest, self._read_whole, self._zones(lat), lambda _: tiles)

    def _zones(self, lat: float | None) -> list[RestrictingZone]:
        zones = restricting_zones(self.catalog.receivers)
        return zones if lat is None else [each for each in zones if abs(each.site.latitude - lat) < _REACH_DEG]

    def _read_whole(self, name: str) -> bytes:
        """A file from another run would pass for this one's."""
        with suppress(OSError):
            if hashlib.sha256(content := self._read(name)).hexdigest() == self.manifest.artifacts[name].sha256:
                return content
        raise InputError(f"{self._path / name} is missing or damaged. Run `tvws-rx resolve` again.")

    def _read(self, name: str) -> bytes:
        self._reading = name
        return (self._path / name).read_bytes()


class Answers:
    """What `tvws_rx.load` returns. Its answers are those of the API."""

    def __init__(self, folder: Folder, tiles_at: "TilesAt", terrain: str | None) -> None:
        self._folder, self._finder = folder, cache(partial(folder.channel_finder, tiles_at, terrain))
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

    def channels(
        self,
        lat: float,
        lon: float,
        height_m: float | None = None,
        *,
        haat_m: float | None = None,
        ground_m: float | None = None,
        device: DeviceKind = "fixed",
        uncertainty_m: float = points.DEFAULT_UNCERTAINTY_M,
    ) -> ChannelsAnswer:
        """Each of channels 2 to 36, with its highest power and what stops the next. A fixed device needs a height."""
        height_m, haat_m, ground_m = (None if each is None else float(each) for each in (height_m, haat_m, ground_m))
        question = Question(float(lat), float(lon), height_m, haat_m, ground_m, device, float(uncertainty_m))
        finder = self._finder()
        return finder.answer(finder.outcome(question), datetime.now(UTC).date())
