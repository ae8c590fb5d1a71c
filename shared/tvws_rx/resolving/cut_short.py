"""Whether the certified station list is cut short. One that ends at the end of a row is well formed."""

from collections import Counter
from collections.abc import Iterator

from tvws_rx.certified import lists
from tvws_rx.fcc.checks import FEWEST_THAT_PROVE
from tvws_rx.rules.records import Facility, Standing, StationRecords

_IDS_IN_A_GROUP = 10_000
# Since CDBS froze, no state, block of IDs or start of a call sign has lost anything like nine stations in ten.
_FEWEST_IN_A_GROUP, _LEAST_SHARE_OF_A_GROUP = 50, 0.1


def sign_of_a_cut(listed: StationRecords, fcc: StationRecords) -> str | None:
    """What the list lacks beside the FCC's files, if that is too much to be the work of time."""
    count, expected = len(listed.transmitters), len(fcc.transmitters)
    if 2 * count < expected and expected - count >= FEWEST_THAT_PROVE:
        return f"{lists.STATIONS} has {count:,} US stations and the FCC's files {expected:,}, so it is cut short."
    on_air = [
        each for key, each in fcc.facilities.items() if each.standing is Standing.LICENSED and key in fcc.transmitters
    ]
    sizes = Counter(group for each in on_air for group in _groups_of(each))
    found = Counter(group for each in on_air if each.facility_id in listed.facilities for group in _groups_of(each))
    for group, size in sizes.most_common():
        if size >= _FEWEST_IN_A_GROUP and found[group] < _LEAST_SHARE_OF_A_GROUP * size:
            return f"{lists.STATIONS} has {found[group]:,} of the FCC's {size:,} stations {group}, so it is cut short."
    return None


def _groups_of(facility: Facility) -> Iterator[str]:
    """A list is sorted by one of these, so a cut takes whole groups."""
    yield f"with IDs from {facility.facility_id // _IDS_IN_A_GROUP * _IDS_IN_A_GROUP}"
    if facility.state:
        yield f"in {facility.state}"
    # A translator's call sign holds its channel, and the repack emptied many of those.
    if (start := (facility.call_sign or "")[:2]).isalpha():
        yield f"whose call signs start with {start}"
