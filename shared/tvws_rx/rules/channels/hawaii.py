"""47 CFR 15.712(k): no device on 488 to 494 MHz in Hawaii."""

from collections.abc import Iterator

from tvws_rx.rules.channels.separation import NO_DISTANCE, Protected, Separation, Spot, at_any_power

CHANNEL = 17
# From the Big Island to Kure Atoll. No other US territory that has TV is near.
_LATITUDES_DEG, _LONGITUDES_DEG = (18, 29), (-179, -154)


def separations_in_hawaii(spot: Spot) -> Iterator[Separation]:
    (south, north), (west, east) = _LATITUDES_DEG, _LONGITUDES_DEG
    if south < spot.place.latitude < north and west < spot.place.longitude < east:
        yield at_any_power(Protected("hawaii", "Hawaii", CHANNEL), [CHANNEL], NO_DISTANCE, 0)
