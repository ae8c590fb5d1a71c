"""47 CFR 15.712(a) and (g): a device keeps outside the contours of TV stations, here and across the borders."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from tvws_rx.geo.radial_index import RadialIndex
from tvws_rx.model import Point, name_of
from tvws_rx.rules.channels.incumbents import RADIUS_STEP_KM, Radii, TvTransmitter
from tvws_rx.rules.channels.separation import CHANNELS, NO_DISTANCE, Protected, Separation, Spot, related_channels
from tvws_rx.rules.channels.tv_distances import ADJACENT_KM, CO_CHANNEL_KM, row_of

_ABROAD = "Its whole contour is protected here, though the part inside the United States need not be."


class TvStations:
    def __init__(self, transmitters: Sequence[TvTransmitter], radii: Radii) -> None:
        # A station on channel 38 or above touches no channel that a device may use.
        self._rows = [row for row, each in enumerate(transmitters) if each.channel <= CHANNELS.stop]
        places = [Point(transmitters[row].latitude, transmitters[row].longitude) for row in self._rows]
        self._index = RadialIndex(places, radii[np.array(self._rows, int)], RADIUS_STEP_KM)
        self._protected = cache(lambda row: _protected(transmitters[row], row))

    def separations(self, spot: Spot) -> Iterator[Separation]:
        row_m = row_of(spot.haat_m)
        same_km, adjacent_km = CO_CHANNEL_KM[row_m], ADJACENT_KM[row_m]
        for number, outside_km in self._index.within(spot.place, same_km[-1] + spot.margin_km):
            channel, station = self._protected(self._rows[number])
            channels = related_channels(channel, "co_channel")
            yield Separation(station, "co_channel", channels, outside_km, same_km, CO_CHANNEL_KM[0][0])
            if outside_km < adjacent_km[-1] + spot.margin_km:
                channels = related_channels(channel, "adjacent")
                yield Separation(station, "adjacent", channels, outside_km, adjacent_km, NO_DISTANCE)


def _protected(transmitter: TvTransmitter, row: int) -> tuple[int, Protected]:
    bound = transmitter.assumed and f"Its contour is a bound, which assumes {transmitter.assumed}."
    return transmitter.channel, Protected(
        kind="foreign_tv_station" if transmitter.country else "tv_station",
        name=name_of(transmitter),
        channel=transmitter.channel,
        place=Point(transmitter.latitude, transmitter.longitude),
        facility_id=transmitter.facility_id,
        caveat=" ".join(filter(None, [transmitter.country and _ABROAD, bound])) or None,
        contour_row=row,
    )
