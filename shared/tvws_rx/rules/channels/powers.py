"""Each channel's highest power that every clause allows, and what stops the next."""

from bisect import bisect
from collections.abc import Iterable, Mapping, Sequence

from msgspec import Struct

from tvws_rx.model import Point
from tvws_rx.rules.channel_plan import TV_BANDS
from tvws_rx.rules.channels.device_limits import (
    CHANNEL_36,
    NEXT_TO_37,
    TOO_TALL,
    Cap,
    Device,
    band_caps,
    less_congested_bands,
)
from tvws_rx.rules.channels.hawaii import separations_in_hawaii
from tvws_rx.rules.channels.incumbents import Incumbents
from tvws_rx.rules.channels.keyholes import Keyholes
from tvws_rx.rules.channels.land_mobile import LandMobile
from tvws_rx.rules.channels.offshore import separations_offshore
from tvws_rx.rules.channels.radio_astronomy import separations_from_observatories
from tvws_rx.rules.channels.separation import LEVELS_DBM, Separation, Spot
from tvws_rx.rules.channels.tv_stations import TvStations
from tvws_rx.rules.receive.restrictions import RestrictingZone


class Verdict(Struct, gc=False):
    """`next_level` numbers the level that is not allowed. `separations` and `caps` are all that stop it.

    Separations on the channel itself come before adjacent ones, and then the nearest first.
    """

    channel: int
    max_eirp_dbm: int | None
    next_level: int
    separations: list[Separation]
    caps: Sequence[Cap]


class Clauses:
    """A new kind of protected station is one more entry here."""

    def __init__(self, incumbents: Incumbents, zones: Iterable[RestrictingZone]) -> None:
        self.radii = incumbents.radii()
        self._clauses = (
            TvStations(incumbents.transmitters, self.radii).separations,
            Keyholes(zones, incumbents.links).separations,
            LandMobile(incumbents.base_stations).separations,
            separations_offshore,
            separations_from_observatories,
            separations_in_hawaii,
        )

    def verdicts(self, place: Point, device: Device, margin_km: float) -> tuple[list[Verdict], dict[str, bool]]:
        """One for each channel, and whether each band is less congested."""
        spot = Spot(place, device.haat_m, margin_km)
        separations = [each for clause in self._clauses for each in clause(spot)]
        separations.sort(key=lambda each: (each.relation == "adjacent", each.distance_km))
        used = {
            channel for each in separations if each.distance_km - margin_km < each.least_km for channel in each.channels
        }
        less_congested = less_congested_bands(used)
        capped = _capped(device, less_congested)
        # How many power levels each separation allows, and the fewest that anything does on each channel.
        allowed = [bisect(each.required_km, each.distance_km - margin_km) for each in separations]
        fewest = {channel: levels for channel, (levels, _) in capped.items()}
        for levels, each in zip(allowed, separations, strict=True):
            for channel in each.channels:
                if levels < fewest[channel]:
                    fewest[channel] = levels
        lowest_level = 0 if device.may_use_lowest_level else 1
        verdicts = {each: _verdict(each, levels, capped[each][1], lowest_level) for each, levels in fewest.items()}
        for levels, each in zip(allowed, separations, strict=True):
            for channel in each.channels:
                if levels <= verdicts[channel].next_level and levels < len(LEVELS_DBM):
                    verdicts[channel].separations.append(each)
        return list(verdicts.values()), less_congested


def _capped(device: Device, less_congested: Mapping[str, bool]) -> dict[int, tuple[int, list[Cap]]]:
    """By channel: how many power levels the device may have wherever it is, and its caps."""
    capped: dict[int, tuple[int, list[Cap]]] = {}
    for band, channels in TV_BANDS.items():
        capped |= dict.fromkeys(channels, _with_levels(list(band_caps(device, band, less_congested[band]))))
    if device.kind == "fixed":
        capped[NEXT_TO_37] = _with_levels([*capped[NEXT_TO_37][1], CHANNEL_36])
    return capped


def _with_levels(caps: list[Cap]) -> tuple[int, list[Cap]]:
    return min(map(_levels_under, caps), default=len(LEVELS_DBM)), caps


def _verdict(channel: int, levels: int, caps: Sequence[Cap], lowest_level: int) -> Verdict:
    """Its separations are still to be added."""
    is_open = levels > lowest_level
    next_level = levels if is_open else lowest_level
    stopping = [each for each in caps if _levels_under(each) <= next_level] if caps else []
    if levels and not is_open:
        stopping.append(TOO_TALL)
    return Verdict(channel, LEVELS_DBM[levels - 1] if is_open else None, next_level, [], stopping)


def _levels_under(cap: Cap) -> int:
    return bisect(LEVELS_DBM, cap.most_dbm or 0)
