"""LMS's shared_channel: a guest is broadcast by its host's transmitters."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from tvws_rx.delimited import columns as shapes
from tvws_rx.delimited.columns import Column
from tvws_rx.fcc import tables, values
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.fcc.lms.licences import Pointers
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.records import StationRecords, Transmitter

_COLUMNS = {
    "application_id": Column(shapes.TOKEN, key=True),
    "facility_id": Column(shapes.WHOLE_NUMBER),
    "host_ind": Column(shapes.LETTER),
}


def with_hosts_transmitters(
    reader: DumpReader, records: StationRecords, pointers: Mapping[int, Pointers]
) -> StationRecords:
    """The table also holds agreements that have ended. One counts if anything shows that it still stands."""
    agreements: list[tuple[str, int, int]] = []
    if tables.SHARED_CHANNELS in reader.files:
        with reader.doing_without(tables.SHARED_CHANNELS, "so channel-sharing guests are not given their hosts' sites"):
            agreements = sorted(_agreements(reader))
    directory = Directory(records)
    best: dict[int, tuple[tuple[bool, ...], list[Transmitter]]] = {}
    for application_id, guest_id, host_id in agreements:
        if guest_id not in pointers or host_id not in pointers:
            continue
        guest, host = records.facilities[guest_id], records.facilities[host_id]
        own, hosts = directory.transmitters(guest), directory.main_transmitters(host)
        current = {
            pointers[guest_id].latest_id,
            pointers[host_id].latest_id,
            *(each.application_id for each in (*own, *hosts)),
        }
        evidence = (application_id in current, directory.licensed_channel(host) == guest.channel, not own)
        if hosts and evidence > best.get(guest_id, ((False,) * 3, hosts))[0]:
            best[guest_id] = evidence, [replace(each, low_power=guest.low_power) for each in hosts]
    return replace(records, transmitters={**records.transmitters, **{key: hosts for key, (_, hosts) in best.items()}})


def _agreements(reader: DumpReader) -> Iterator[tuple[str, int, int]]:
    """Each application ID, guest and host."""
    table = reader.open(tables.SHARED_CHANNELS, _COLUMNS)
    hosts: defaultdict[str, set[int]] = defaultdict(set)
    guests: defaultdict[str, set[int]] = defaultdict(set)
    for line, (application_id, field, is_host) in table.rows({} if table.is_empty else table.named_positions()):
        if facility_id := table.value(line, "facility_id", values.facility_id, field):
            (hosts if values.code(is_host) == "Y" else guests)[application_id.strip()].add(facility_id)
    return ((key, guest, host) for key in hosts for host in hosts[key] for guest in guests[key] - hosts[key])
