"""47 CFR 15.712(d): a device keeps away from land mobile radio on TV channels, in 13 cities and at other stations."""

from collections.abc import Iterator, Sequence

import numpy as np

from tvws_rx.geo.place_index import PlaceIndex
from tvws_rx.rules.channels.separation import TIER_OF_LEVEL, Protected, Separation, Spot, north_west, related_channels
from tvws_rx.rules.receive.separations import Relation
from tvws_rx.rules.records import BaseStation

# 47 CFR 90.303(b), as it is printed. Cleveland and Detroit are kept, though their channels await an order.
CITIES = (
    ("Boston", "42 21 24.4", "71 03 23.2", (14, 16)),
    ("Chicago", "41 52 28.1", "87 38 22.2", (14, 15)),
    ("Cleveland", "41 29 51.2", "81 49 49.5", (14, 15)),
    ("Dallas/Fort Worth", "32 47 09.5", "96 47 38.0", (16,)),
    ("Detroit", "42 19 48.1", "83 02 56.7", (15, 16)),
    ("Houston", "29 45 26.8", "95 21 37.8", (17,)),
    ("Los Angeles", "34 03 15.0", "118 14 31.3", (14, 16, 20)),
    ("Miami", "25 46 38.4", "80 11 31.2", (14,)),
    ("New York", "40 45 06.4", "73 59 37.5", (14, 15, 16)),
    ("Philadelphia", "39 56 58.4", "75 09 19.6", (19, 20)),
    ("Pittsburgh", "40 26 19.2", "79 59 59.2", (14, 18)),
    ("San Francisco/Oakland", "37 46 38.7", "122 24 43.9", (16, 17)),
    ("Washington", "38 53 51.4", "77 00 31.9", (17, 18)),
)
HIGH_HAAT_M = 250
# Kilometres for up to 4, 10 and 16 W: first for a HAAT of up to 250 m, and then for a greater one.
_Table = dict[Relation, tuple[tuple[float, float, float], tuple[float, float, float]]]
FROM_CITY_KM: _Table = {
    "co_channel": ((134.0, 136.0, 139.2), (158.0, 169.8, 171.1)),
    "adjacent": ((131.0, 131.5, 132.2), (155.4, 166.0, 166.2)),
}
FROM_STATION_KM: _Table = {
    "co_channel": ((54.0, 56.0, 59.2), (78.0, 89.8, 91.1)),
    "adjacent": ((51.0, 51.5, 52.2), (75.4, 86.0, 86.2)),
}


class LandMobile:
    def __init__(self, stations: Sequence[BaseStation]) -> None:
        self._users = [
            (BaseStation(name, channel, north_west(latitude, longitude)), FROM_CITY_KM)
            for name, latitude, longitude, channels in CITIES
            for channel in channels
        ]
        self._users += [(each, FROM_STATION_KM) for each in stations]
        reaches_km = np.array([table["co_channel"][-1][-1] for _, table in self._users])
        self._index = PlaceIndex([each.location for each, _ in self._users], reaches_km)

    def separations(self, spot: Spot) -> Iterator[Separation]:
        numbers, distances_km, _ = self._index.near(spot.place, spot.margin_km)
        is_high = spot.haat_m > HIGH_HAAT_M
        for number, distance_km in zip(numbers.tolist(), distances_km.tolist(), strict=True):
            user, table = self._users[number]
            for relation, rows in table.items():
                if distance_km < rows[is_high][-1] + spot.margin_km:
                    protected = Protected("land_mobile", user.call_sign or "a station", user.channel, user.location)
                    required_km = [rows[is_high][tier] for tier in TIER_OF_LEVEL]
                    channels = related_channels(user.channel, relation)
                    yield Separation(protected, relation, channels, distance_km, required_km, rows[0][0])
