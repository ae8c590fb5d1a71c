"""Answers as a person reads them: a short table, and the reason."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import get_args

from tvws_rx.cli.summary import dated
from tvws_rx.cli.terminal import show, table, warn
from tvws_rx.lookups import wording
from tvws_rx.lookups.catalog import Catalog, is_from
from tvws_rx.lookups.points import NOTE, SEE_CHANNELS, PointResult
from tvws_rx.lookups.search import Found
from tvws_rx.manifest import INVENTED, Manifest, age_warnings
from tvws_rx.model import (
    DATABASE_NAMES,
    Input,
    OwnSite,
    Protection,
    Receiver,
    SourceStation,
    Station,
    StationReference,
    Zone,
    ZoneStatus,
    name_of,
)
from tvws_rx.rules.receive.certification import certification
from tvws_rx.rules.receive.changes import Difference, SiteDifference

_NO_ARC = {
    "circle": "circle",
    "inside_contour": "none: inside the contour",
    "too_far": "none: too far",
    "no_site": "none: no site",
}
_ORIGINS = {"sites_file": "one of your own sites", "certified": "a site that the certified database lists"}
_CERTIFIED = {True: "yes", False: "no", None: "not checked"}


def show_station(receiver: Receiver | None, as_source: Sequence[SourceStation], catalog: Catalog) -> None:
    """A translator may be a source as well."""
    if isinstance(receiver, Station):
        _heading(receiver, f"transmits on channel {receiver.channel}" if receiver.channel else None)
    elif receiver:
        show(f"{receiver.name}, {_ORIGINS[receiver.origin]}", bold=True)
    if receiver:
        _show_protections(receiver.protections)
        if isinstance(receiver, Station):
            show(receiver.explanation)
            for filed in receiver.inputs:
                show(_on_file(filed))
        else:
            show(" ".join(certification(receiver.protections)))
        for finding in receiver.findings:
            show(f"{finding.message} ({finding.code})", fg="yellow")
    for source in as_source:
        if not isinstance(receiver, Station):
            _heading(source, None)
        _show_receivers(source, catalog)


def show_found(items: Sequence[Found]) -> None:
    rows = [(each.label, each.facility_id or "", _town(each), each.kind) for each in items]
    show(table(("Call sign", "Facility", "Town", "Kind"), rows) + "\n")
    show("Ask again with a call sign for what that station receives.")


def show_point(result: PointResult) -> None:
    place = f"{result.lat:.5f}, {result.lon:.5f}"
    if result.warning:
        warn(f"{place}: {result.warning}")
    if result.channels:
        channels = " ".join(str(each.channel) for each in result.channels)
        show(f"Restricted at {place} for {result.eirp_w:g} W: {channels}", bold=True)
        rows = [
            (
                each.channel,
                wording.receiver_name(reason),
                "this channel" if reason.relation == "co_channel" else "an adjacent one",
                f"{reason.distance_km:.1f} km",
            )
            for each in result.channels
            for reason in each.reasons
        ]
        show("\n" + table(("Channel", "Station", "It receives", "Away"), rows) + "\n")
    elif not result.warning:
        show(f"{place} at {result.eirp_w:g} W: {wording.NOTHING_RESTRICTED}", bold=True)
    show(f"{NOTE} {SEE_CHANNELS}")


def show_differences(found: Sequence[Difference | SiteDifference]) -> None:
    kinds = Counter(each.kind for each in found)
    show(", ".join(f"{count:,} {kind}" for kind, count in sorted(kinds.items())) or "No protection differs.", bold=True)
    for each in found:
        name = (
            each.name if isinstance(each, SiteDifference) else f"{each.call_sign or ''} (facility {each.facility_id})"
        )
        lines = [f"  - {_protection(old)}" for old in each.before if old not in each.after]
        lines += [f"  + {_protection(new)}" for new in each.after if new not in each.before]
        show("\n".join(["", f"{name}: {each.kind}", *lines]))


def show_data_age(manifest: Manifest, err: bool = False) -> None:
    """An answer is only as good as the dump behind it."""
    today = datetime.now(UTC).date()
    doubts = " The dump has warnings: see manifest.json." if manifest.warnings_but_for_age() else ""
    if manifest.invented:
        warn(f"{INVENTED} For real answers, run `tvws-rx resolve fcc` first.", err=err)
    elif of_age := age_warnings(manifest.database, manifest.newest_record_date, False, today):
        warn(of_age[0] + doubts, err=True)
    else:
        show(f"From {DATABASE_NAMES[manifest.database]}, {dated(manifest)}.{doubts}", err=err, dim=True)


def _show_protections(protections: Sequence[Protection]) -> None:
    header = ("Receives", "From", "At", "Zone", "Certified")
    rows = [
        (each.channel, name_of(each.source), _site(each), _zone(each.zone), _certified(each)) for each in protections
    ]
    show("\n" + table(header, rows) + "\n" if rows else "")


def _certified(protection: Protection) -> str:
    is_needless = protection.zone.status == "inside_contour" and not protection.certified
    return "not needed" if is_needless else _CERTIFIED[protection.certified]


def _on_file(filed: Input) -> str:
    facts = [
        f"On file under {filed.whtspace_id}" + (f" since {filed.filed_on}" if filed.filed_on else ""),
        f"delivery method {filed.delivery_method or 'blank'}",
        *(
            f"{name} {name_of(each)}, channel {each.channel or 'blank'}"
            for name, each in (("source", filed.source), ("programme from", filed.program_origin))
            if each != StationReference()
        ),
        f"antenna at {filed.filed_coordinates_nad27} (NAD27)" if filed.filed_coordinates_nad27 else "",
    ]
    return "; ".join(filter(None, facts)) + "."


def _heading(station: Station | SourceStation, remark: str | None) -> None:
    former = f"formerly {', '.join(station.former_call_signs)}" if station.former_call_signs else ""
    facts = [
        name_of(station),
        _town(station),
        f"facility {station.facility_id}" if station.facility_id else "",
        remark,
        former,
    ]
    show("; ".join(filter(None, facts)), bold=True)


def _show_receivers(source: SourceStation, catalog: Catalog) -> None:
    pairs = [
        (receiver, each) for receiver in catalog.receivers for each in receiver.protections if is_from([source], each)
    ]
    pairs.sort(key=lambda pair: get_args(ZoneStatus).index(pair[1].zone.status))
    rows = [
        (
            *((receiver.name, "") if isinstance(receiver, OwnSite) else (name_of(receiver), _town(receiver))),
            each.channel,
            _zone(each.zone),
        )
        for receiver, each in pairs
    ]
    show("\n" + table(("Received by", "Town", "Channel", "Zone"), rows) + "\n")


def _town(station: Station | SourceStation | Found) -> str:
    return ", ".join(filter(None, (station.city, station.state)))


def _site(protection: Protection) -> str:
    point = protection.site.point
    return f"{point.latitude:.5f}, {point.longitude:.5f}" if point else "unknown"


def _zone(zone: Zone) -> str:
    shape = _NO_ARC.get(zone.status) or f"{zone.status}, {zone.arc_km:g} km at {zone.azimuth_deg:g} deg"
    return f"{shape} ({zone.contour} contour)" if zone.contour else shape


def _protection(each: Protection) -> str:
    return f"channel {each.channel} from {name_of(each.source)} at {_site(each)}; {_zone(each.zone)}"
