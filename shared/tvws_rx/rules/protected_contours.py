"""Each source transmitter's contour: the one of 15.712(a) if it can be computed, or else the FCC's published one."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from tvws_rx.geo.contour import Contour
from tvws_rx.geo.geodesic import distance_km
from tvws_rx.model import Point
from tvws_rx.propagation import Floats
from tvws_rx.rules.channel_plan import LAST_CHANNEL_EVER
from tvws_rx.rules.emissions import Emission, FiledAntennas
from tvws_rx.rules.ground import Terrain
from tvws_rx.rules.records import Transmitter

# Wide enough for coordinates that differ by datum or rounding, too narrow to take another site's contour.
SAME_TOWER_KM = 2


class Contours:
    """`not_computed` says why, for each transmitter that could be given no computed one."""

    def __init__(self) -> None:
        self.known: dict[Transmitter, Contour] = {}
        self.not_computed: dict[Transmitter, str] = {}

    def emissions(self, transmitters: Collection[Transmitter], filed: FiledAntennas) -> dict[Transmitter, Emission]:
        """Of those whose filed numbers are possible. A guess, such as a round pattern, would shorten arcs."""
        found = {}
        for transmitter in transmitters:
            try:
                found[transmitter] = _emission(transmitter, filed)
            except ValueError as error:
                self.not_computed[transmitter] = str(error)
        return found

    def add_computed(self, transmitter: Transmitter, place: Point, radii_km: Floats, ground: Terrain) -> None:
        if np.isnan(radii_km).any():
            self.not_computed[transmitter] = ground.fault_near(place)
        else:
            self.known[transmitter] = Contour.computed(place, radii_km)

    def fill_in(self, transmitters: Collection[Transmitter], published: Mapping[str, Sequence[Contour]]) -> None:
        """A distributed system has a contour for each site. They are told apart by place, as site numbers differ."""
        for transmitter in transmitters:
            if location := transmitter.location:
                # Its own application comes before any that only stands in for it.
                found = (_centred_on(location, published.get(key, ())) for key in transmitter.application_ids)
                if contour := next(filter(None, found), None):
                    self.known[transmitter] = contour


def _centred_on(location: Point, contours: Sequence[Contour]) -> Contour | None:
    nearest = min(contours, key=lambda each: distance_km(each.centre, location), default=None)
    return nearest if nearest and distance_km(nearest.centre, location) <= SAME_TOWER_KM else None


def _emission(transmitter: Transmitter, filed: FiledAntennas) -> Emission:
    antenna, channel = transmitter.antenna, transmitter.channel
    if transmitter.location is None or channel is None or not 2 <= channel <= LAST_CHANNEL_EVER:
        raise ValueError("its channel is unknown or impossible")
    numbers = filed.erp_kw(antenna), filed.above_sea_m(antenna), filed.relative_field(antenna)
    return Emission(transmitter.location, channel, transmitter.analog, *numbers)
