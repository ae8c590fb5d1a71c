"""The lists of places that are protected: receive sites, cable headends, links and land mobile stations."""

import re
from collections.abc import Callable
from typing import TypeVar

from tvws_rx.certified import lists, rows
from tvws_rx.certified.rows import CHANNEL, NUMBER, TEXT
from tvws_rx.delimited.columns import Column, Columns
from tvws_rx.errors import InputError
from tvws_rx.fcc import values
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.geo.geodesic import geodesic_between
from tvws_rx.model import Point
from tvws_rx.rules.channel_plan import is_tv_channel
from tvws_rx.rules.records import BaseStation, Link, ListedSite

T = TypeVar("T")

_RECEIVER = {"callsign": TEXT, "channel_number": CHANNEL, "receiver_latitude": NUMBER, "receiver_longitude": NUMBER}
_RECEIVE_SITE = {
    **_RECEIVER,
    "retransmitted_callsign": TEXT,
    "retransmitted_latitude": NUMBER,
    "retransmitted_longitude": NUMBER,
}
# The company is read only to tell a waiver. The contact columns are never read.
_HEADEND = {**_RECEIVER, "registration_id": TEXT, "cable_company_name": Column(required=False)}
_LINK = {**_RECEIVER, "transmitter_latitude": NUMBER, "transmitter_longitude": NUMBER}
_BASE_STATION = {"callsign": TEXT, "channel_number": CHANNEL, "latitude": NUMBER, "longitude": NUMBER}
_WAIVER = "FCC WAIVER"
# The public fills in the headends' form, so a cell is used only if it has the shape of what it should be.
_REGISTRATION_ID = re.compile(r"\d{6}[A-Z]{2,6}\d{1,10}")
_CALL_SIGN = re.compile(r"[A-Z][A-Z0-9]{2,6}(-[A-Z0-9]{1,4}){0,2}")


def read_receive_sites(reader: DumpReader) -> tuple[list[ListedSite], str]:
    """Also the text in which the call signs of the rows that cannot be read are to be found."""
    sites, unread = _read(reader, lists.RECEIVE_SITES, _RECEIVE_SITE, _receive_site)
    return sites, " ".join(unread).upper()


def read_headends(reader: DumpReader) -> list[ListedSite]:
    return _read(reader, lists.HEADENDS, _HEADEND, _headend)[0]


def read_links(reader: DumpReader) -> list[Link]:
    return _read(reader, lists.LINKS, _LINK, _link)[0]


def read_base_stations(reader: DumpReader) -> list[BaseStation]:
    return _read(reader, lists.BASE_STATIONS, _BASE_STATION, BaseStation)[0]


def _read(reader: DumpReader, name: str, columns: Columns, make: Callable[..., T]) -> tuple[list[T], list[str]]:
    """Each list's columns start with a call sign, a channel and a place, which `make` is given ready."""
    table, lines = rows.open_list(reader, name, columns)
    found, unread = [], []
    for line, (call_sign, channel, latitude, longitude, *rest) in lines:
        try:
            found.append(make(rows.call_sign(call_sign), rows.channel(channel), rows.place(latitude, longitude), *rest))
        except ValueError as error:
            table.reject(line, str(error))
            unread.append(call_sign)
    if not found:
        raise InputError(f"{table.file.label} has no row that can be read.")
    return sorted(found, key=repr), [*unread, *(cell for row in table.misshapen_rows for cell in row)]


def _receive_site(call_sign: str | None, channel: int, place: Point, source: str, *source_place: str) -> ListedSite:
    _check_received(channel)
    try:
        source_location = rows.place(*source_place)
    except ValueError:
        source_location = None
    return ListedSite(
        call_sign or _named_by("Receive site", place), place, channel, rows.call_sign(source), source_location
    )


def _headend(source: str | None, channel: int, place: Point, registration_id: str, company: str) -> ListedSite:
    _check_received(channel)
    key = values.code(registration_id)
    return ListedSite(
        name=key if _REGISTRATION_ID.fullmatch(key) else _named_by("Headend", place),
        location=place,
        channel=channel,
        source_call_sign=source if _CALL_SIGN.fullmatch(source or "") else None,
        is_headend=True,
        is_waived=values.code(company) == _WAIVER,
    )


def _link(call_sign: str | None, channel: int, receiver: Point, *transmitter: str) -> Link:
    return Link(
        call_sign, channel, receiver, round(geodesic_between(receiver, rows.place(*transmitter)).azimuth_deg, 2)
    )


def _check_received(channel: int) -> None:
    if not is_tv_channel(channel):
        raise ValueError("its channel is outside 2 to 36 and 38 to 51")


def _named_by(kind: str, place: Point) -> str:
    return f"{kind} at {place.latitude:.4f} {place.longitude:.4f}"
