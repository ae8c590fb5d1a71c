"""Each channel's highest power that every clause allows, and what stops the next."""

from bisect import bisect
from collections.abc import Iterable
from typing import NamedTuple

from tvws_rx.model import Point
from tvws_rx.rules.channel_plan import TV_BANDS
from tvws_rx.rules.channels.device_limits import TOO_TALL, Cap, Device, caps, less_congested_bands
from tvws_rx.rules.channels.hawaii import separations_in_hawaii
from tvws_rx.rules.channels.incumbents import Incumbents
from tvws_rx.rules.channels.keyholes import Keyholes
from tvws_rx.rules.channels.land_mobile import LandMobile
from tvws_rx.rules.channels.offshore import separations_offshore
from tvws_rx.rules.channels.radio_astronomy import separations_from_observatories
from tvws_rx.rules.channels.separation import CHANNELS, LEVELS_DBM, Separation, Spot
from tvws_rx.rules.channels.tv_stations import TvStations
from tvws_rx.rules.receive.restrictions import RestrictingZone


class Verdict(NamedTuple):
    """`next_level` numbers the level that is not allowed. `separations` and `caps` are all that stop it."""

    channel: int
    max_eirp_dbm: int | None
    next_level: int
    separations: list[Separation]
    caps: list[Cap]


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
        spot, used = Spot(place, device.haat_m, margin_km), set[int]()
        # By channel: how many levels each separation allows.
        limits: dict[int, list[tuple[int, Separation]]] = {channel: [] for channel in CHANNELS}
        for clause in self._clauses:
            for each in clause(spot):
                spare_km = each.distance_km - margin_km
                if spare_km < each.least_km:
                    used.update(each.channels)
                if (levels := bisect(each.required_km, spare_km)) < len(LEVELS_DBM):
                    for channel in each.channels:
                        limits[channel].append((levels, each))
        less_congested, lowest_level = less_congested_bands(used), 0 if device.may_use_lowest_level else 1
        verdicts = [
            _verdict(channel, limits[channel], caps(device, channel, less_congested[band]), lowest_level)
            for band, channels in TV_BANDS.items()
            for channel in channels
        ]
        return verdicts, less_congested


def _verdict(channel: int, limits: list[tuple[int, Separation]], caps: Iterable[Cap], lowest_level: int) -> Verdict:
    capped = [(bisect(LEVELS_DBM, each.most_dbm or 0), each) for each in caps]
    levels = min([len(LEVELS_DBM), *(each[0] for each in (*limits, *capped))])
    next_level = max(levels, lowest_level)
    return Verdict(
        channel,
        LEVELS_DBM[levels - 1] if levels > lowest_level else None,
        next_level,
        [each for allowed, each in limits if allowed <= next_level],
        [each for allowed, each in capped if allowed <= next_level] + [TOO_TALL] * (0 < levels <= lowest_level),
    )
