"""Which stations are covered, and where they transmit."""

import pytest

from tests.helpers import codes, received, resolve
from tools.dump_builder import HOME, away


@pytest.mark.parametrize("service", ["LD", "TX", "DC", "CA"])
@pytest.mark.parametrize("status", ["LICEN", "LICSL", "LICRP", "CPOFF"])
def test_licensed_low_power_stations_are_covered(dump, service, status):
    assert list(resolve(dump.translator("K20AA", service=service, status=status))) == ["K20AA"]


def test_other_stations_are_not_covered(dump):
    dump.translator("K20AA", status="LICAN").translator("DK20BB").translator("K20CC", at=None, status="CPOFF")
    assert resolve(dump.translator("K20DD", service="FX")) == {}


def test_auxiliary_is_no_transmitter(dump):
    dump.translator("K20AA", cdbs_source="KBBB").transmitter("KBBB", away(HOME, 180, 30), service="DX")
    assert resolve(dump)["K20AA"].protections[0].zone.azimuth_deg == 0


def test_transmitters_are_current_licences_and_pending_licence_applications(dump):
    dump.translator("K20AA", cdbs_source="KBBB")
    for distance_km, record in enumerate(
        [("P", "APP"), ("P", "LIC"), ("A", "LIC"), ("C", "CP"), ("C", "STA"), ("C", "APP")], 1
    ):
        dump.transmitter("K20AA", away(HOME, 0, 11.115 * distance_km), record=record)
    assert [round(each.site.latitude, 2) for each in resolve(dump)["K20AA"].protections] == [46.0, 46.1, 46.2]


def test_two_licences_at_one_place_are_one_site(dump):
    dump.translator("K20AA", cdbs_source="KBBB").transmitter("K20AA", HOME, service="TX")
    assert received(resolve(dump)["K20AA"]) == [(31, "KBBB")]


def test_site_zero_of_a_distributed_system_is_no_transmitter(dump):
    dump.station("KDDD", 27, None).transmitter("KDDD", away(HOME, 0, 10), service="DD", site_number=0)
    dump.transmitter("KDDD", away(HOME, 180, 40), service="DD", site_number=1)
    (protection,) = resolve(dump.translator("K20AA", cdbs_source="KDDD"))["K20AA"].protections
    assert protection.zone.azimuth_deg == 180


def test_station_without_a_transmitter_keeps_its_channel(dump):
    station = resolve(dump.translator("K20AA", None, "KBBB"))["K20AA"]
    assert (received(station), codes(station)) == ([(31, "KBBB")], ["no_transmitter_site"])
    assert (station.protections[0].zone.status, station.protections[0].site.latitude) == ("no_site", None)


def test_sources_temporary_authorization_is_a_transmitter_but_does_not_move_its_channel(dump):
    dump.transmitter("KBBB", away(HOME, 180, 40), service="DS", record=("C", "STA"))
    dump.transmitter("KBBB", away(HOME, 270, 10), channel=9, service="DS", record=("C", "STA"))
    (protection,) = resolve(dump.translator("K20AA", cdbs_source="KBBB"))["K20AA"].protections
    assert (protection.channel, protection.zone.azimuth_deg) == (31, 180)
