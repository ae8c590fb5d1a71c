"""A made-up country whose contours are circles, so that every distance is known."""

import numpy as np

from tools.dump_builder import away
from tvws_rx.model import Point
from tvws_rx.rules.channels.device_limits import Device
from tvws_rx.rules.channels.incumbents import Incumbents, TvTransmitter, as_radii, packed
from tvws_rx.rules.channels.powers import Clauses

SPOT = (41.0, -100.0)
CONTOUR_KM = 40


def clauses_of(stations=(), zones=(), links=(), base_stations=()):
    """Each station is a channel, and how far its contour is from the spot."""
    places = [away(SPOT, 0, CONTOUR_KM + outside_km) for _, outside_km in stations]
    transmitters = [
        TvTransmitter(1, "KTV", each[0], *at, None, None) for each, at in zip(stations, places, strict=True)
    ]
    radii = packed(as_radii(np.full((len(stations), 360), float(CONTOUR_KM))))
    return Clauses(Incumbents(3, transmitters, radii, list(links), list(base_stations), [], [], []), zones)


def verdicts(clauses, at=SPOT, haat_m=0, height_m=None, kind="fixed", margin_km=0):
    found, _ = clauses.verdicts(Point(*at), Device(kind, haat_m, height_m), margin_km)
    return {each.channel: each for each in found}


def powers(clauses, *channels, **question):
    found = verdicts(clauses, **question)
    return [found[each].max_eirp_dbm for each in channels]
