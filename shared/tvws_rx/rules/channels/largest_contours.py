"""The contour that a white space device must keep out of. Where a number is unknown, it is the largest likely one."""

import math
from collections.abc import Iterator

from msgspec.structs import replace

from tvws_rx.model import Point
from tvws_rx.propagation import terrain
from tvws_rx.propagation.curves import band_of
from tvws_rx.rules import call_signs
from tvws_rx.rules.channel_plan import LAST_CHANNEL_EVER
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.emissions import ROUND, Emission, FiledAntennas
from tvws_rx.rules.filed_numbers import filed_number
from tvws_rx.rules.ground import TALLEST_MAST_M, Terrain
from tvws_rx.rules.records import Antenna, Broadcaster, Standing, Transmitter

# The most ERP that the FCC licenses, by whether it is low-power and analog, and by the band's first channel.
_MOST_ERP_KW = {
    (False, False): {2: 45, 7: 160, 14: 1000},
    (False, True): {2: 100, 7: 316, 14: 5000},
    (True, False): {2: 3, 7: 3, 14: 15},
    (True, True): {2: 3, 7: 3, 14: 150},
}
_CAUTIOUS_MAST_M, _CAUTIOUS_HAAT_M = 300, 600
# A tile may be this far above the floor of a valley.
_FAR_BELOW_GROUND_M = 100


def broadcasters_in_force(directory: Directory) -> Iterator[Broadcaster]:
    """A transmitter whose facility is not on file is kept: only one that is known to have lapsed is left out."""
    for facility_id, transmitters in directory.records.transmitters.items():
        facility = directory.with_id(facility_id)
        if not (facility and (facility.standing is Standing.UNLICENSED or call_signs.is_deleted(facility.call_sign))):
            for each in transmitters:
                if facility and not each.channel:
                    each = replace(each, channel=facility.channel)
                yield Broadcaster(facility_id, facility.call_sign if facility else None, each)


def largest_emission(
    transmitter: Transmitter, filed: FiledAntennas, ground: Terrain
) -> tuple[Emission, list[str]] | None:
    """It, and what had to be assumed. None if the transmitter has no place or no channel."""
    antenna, place, channel, assumed = transmitter.antenna, transmitter.location, transmitter.channel, []
    if place is None or channel is None or not 2 <= channel <= LAST_CHANNEL_EVER:
        return None
    try:
        erp_kw = filed.erp_kw(antenna)
    except ValueError:
        erp_kw = _MOST_ERP_KW[transmitter.low_power, transmitter.analog][band_of(channel)]
        assumed.append("the most power that its class may have")
    try:
        field = filed.relative_field(antenna)
    except ValueError:
        field = ROUND
        assumed.append("full power in every direction")
    above_sea_m, flat_haat_m, height = _heights_m(antenna, place, filed, ground)
    emission = Emission(place, channel, transmitter.analog, erp_kw, above_sea_m, field, flat_haat_m)
    return emission, [*assumed, height] if height else assumed


def _heights_m(
    antenna: Antenna, place: Point, filed: FiledAntennas, ground: Terrain
) -> tuple[float, float, str | None]:
    """Above sea level; above flat ground, for where there is no terrain; and what was assumed of the first."""
    mast_m, haat_m = (max(filed_number(each) or 0, 0) for each in (antenna.above_ground_m, antenna.above_terrain_m))
    try:
        above_sea_m = filed.above_sea_m(antenna)
    except ValueError:
        above_sea_m = 0
    # No ground is below the sea, so no antenna is higher above the terrain than above the sea.
    flat_haat_m = max(haat_m or above_sea_m or _CAUTIOUS_HAAT_M, min(mast_m, TALLEST_MAST_M))
    lowest_m, highest_m = terrain.ground_at_m(place.latitude, place.longitude, ground.tiles) or (0, math.nan)
    if not above_sea_m:
        if haat_m and not mast_m:
            return math.nan, flat_haat_m, None
        return highest_m + min(mast_m or _CAUTIOUS_MAST_M, TALLEST_MAST_M), flat_haat_m, "a cautious height"
    # Many Mexican rows give one number as both heights, and it may be either.
    may_be_mast = above_sea_m == mast_m <= TALLEST_MAST_M and highest_m > 0
    if may_be_mast or above_sea_m < lowest_m - _FAR_BELOW_GROUND_M:
        return highest_m + min(above_sea_m, TALLEST_MAST_M), flat_haat_m, "its filed height to be above the ground"
    return above_sea_m, flat_haat_m, None
