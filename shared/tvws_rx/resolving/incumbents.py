"""Gathers what a snapshot stores for the question of which channels are open."""

from tvws_rx.certified import lists
from tvws_rx.certified.reading import CertifiedLists
from tvws_rx.fcc import tables
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.propagation.terrain import tile_name
from tvws_rx.resolving.contours import Coverage
from tvws_rx.rules.channels.incumbents import Incumbents, packed
from tvws_rx.rules.ground import SUNKEN
from tvws_rx.versions import FORMAT_VERSION

_STATION_TABLES = {lists.STATIONS, *tables.REQUIRED} - {*tables.UPDATE_TABLES}


def incumbents_of(coverage: Coverage, certified: CertifiedLists, reader: DumpReader) -> Incumbents | None:
    """None if there are no transmitters, or only those of a list that is cut short: channels would look open."""
    if lists.STATIONS in reader.cut_short & reader.required:
        message = f"No TV contours are stored, since {lists.STATIONS} is cut short and channels would look open."
        reader.warn("implausible_dump", lists.STATIONS, message)
        return None
    if not coverage.transmitters:
        return None
    unreadable = {name for name, each in reader.summaries().items() if each.unreadable_rows}
    doubted = {each.table or "" for each in reader.warnings() if each.code in ("implausible_dump", "unknown_code")}
    lacking = certified.lacking()
    not_checked = [f"{lists.CONTENTS[name]} ({name})" for name in lacking]
    not_checked += [
        f"what may be missing from {name}: see the snapshot's warnings"
        for name in sorted((doubted & _STATION_TABLES) | (unreadable & {*_STATION_TABLES, *lists.ALL}))
    ]
    return Incumbents(
        format_version=FORMAT_VERSION,
        transmitters=coverage.transmitters,
        packed_radii=packed(coverage.radii),
        links=certified.links or [],
        base_stations=certified.base_stations or [],
        not_checked=not_checked,
        tiles=sorted(map(tile_name, coverage.ground.tiles)),
        bad_tiles=sorted(map(tile_name, coverage.ground.tiles_with(SUNKEN))),
    )
