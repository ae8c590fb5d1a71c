"""The reconstructed national dump of 2014, against the export of Google's certified database."""

import json
from collections import Counter

import pyogrio
import pytest
import shapely
from click.testing import CliRunner

from tests.helpers import national_with, read_csv, resolve
from tools.lms_rewrite import read_zip
from tvws_rx.cli import main
from tvws_rx.geo.geodesic import distance_km
from tvws_rx.geo.territory import in_us_territory
from tvws_rx.model import Point


@pytest.fixture(scope="module")
def out(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("national")
    result = CliRunner().invoke(main, ["resolve", str(data / "national-2014"), "--out", str(folder)])
    assert result.exit_code == 0, result.output
    return folder


@pytest.fixture(scope="module")
def stations(out):
    return {each["facility_id"]: each for each in json.loads((out / "stations.json").read_text())["stations"]}


@pytest.fixture(scope="module")
def matches(data, stations):
    """Each reference row, the station's protection nearest to it, and how far apart the two are in metres."""
    found = []
    for row in read_csv(data / "national-2014-reference.csv"):
        site = Point(float(row["latitude"]), float(row["longitude"]))
        apart_m = [
            (1000 * distance_km(site, Point(each["site"]["latitude"], each["site"]["longitude"])), each)
            for each in stations[int(row["facility_id"])]["protections"]
        ]
        found.append((row, *min(apart_m, key=lambda pair: pair[0])[::-1]))
    return found


def test_every_reference_row_has_the_same_channel_source_and_site(matches):
    print(f"site error: worst {max(apart_m for _, _, apart_m in matches):.2f} m")
    assert len(matches) == 615
    for row, protection, apart_m in matches:
        expected = int(row["channel"]), int(row["parent_facility_id"]), True
        assert (protection["channel"], protection["source"]["facility_id"], apart_m <= 2) == expected, row["uid"]


def test_zones_match_where_the_source_has_one_transmitter(data, matches):
    licences = Counter(
        row[21] for row in read_zip(data / "national-2014/tv_eng_data.zip") if (row[19], row[51]) == ("C", "LIC")
    )
    pairs = [(row, each["zone"]) for row, each, _ in matches if licences[row["parent_facility_id"]] == 1]
    azimuth_errors = [abs((zone["azimuth_deg"] - float(row["azimuth"]) + 180) % 360 - 180) for row, zone in pairs]
    uncapped = [
        (float(row["keyhole_radius_meters"]) / 1000, zone)
        for row, zone in pairs
        if row["keyhole_radius_meters"] != "80000"
    ]
    close = sum(abs((zone["arc_km"] or 0) - arc_km) <= 1 for arc_km, zone in uncapped)
    print(f"{len(pairs)} azimuths, worst {max(azimuth_errors):.2f} deg; {close} of {len(uncapped)} arcs within 1 km")
    assert len(pairs) > 590
    assert max(azimuth_errors) <= 0.15
    assert close >= 0.96 * len(uncapped)


def test_exchange_file_has_the_reference_columns_and_licence_details(data, out):
    reference, ours = read_csv(data / "national-2014-reference.csv"), read_csv(out / "tvtranslator.csv")
    assert list(ours[0]) == list(reference[0])
    by_application = {row["application_id"]: row for row in ours}
    shared = [
        (row, by_application[row["application_id"]]) for row in reference if row["application_id"] in by_application
    ]
    assert len(shared) > 600
    for theirs, mine in shared:
        for column in ("uid", "entity_type", "channel", "tx_type", "location_type", "circle_radius_meters"):
            assert mine[column] == theirs[column]
        for column in ("erp_watts", "rcamsl_meters", "antenna_id"):
            assert float(mine[column] or 0) == pytest.approx(float(theirs[column] or 0), abs=0.5)


@pytest.mark.parametrize("name", ["zones.geojson", "zones.kmz"])
def test_gdal_reads_two_valid_polygons_for_each_restricting_zone(out, name):
    _, _, geometries, _ = pyogrio.raw.read(out / name)
    assert len(geometries) == 2 * len(read_csv(out / "tvtranslator.csv")) > 4000
    assert shapely.is_valid(shapely.from_wkb(geometries)).all()


def test_every_transmitter_is_in_us_territory(stations):
    sites = [(each["call_sign"], site) for each in stations.values() for site in each["transmitter_sites"]]
    assert [call_sign for call_sign, site in sites if not in_us_territory(**site)] == []


@pytest.mark.parametrize("facility_zip", ["facility_2020-11-25.zip", "facility_2021-01-26.zip"])
def test_real_facility_tables_resolve_and_report_their_bad_sources(data, tmp_path, facility_zip):
    rows = {row[14]: row for row in read_zip(data / "real" / facility_zip)}
    seen = Counter()
    for station in resolve(national_with(facility_zip, data, tmp_path / "dump")).values():
        source_id = rows[str(station.facility_id)][20]
        if station.basis != "cdbs":
            continue
        if source_id not in rows:
            code = "unknown_source"
        elif source_id == str(station.facility_id):
            code = "self_source"
        elif rows[source_id][10] in ("AM", "FM", "FX", "FL", "FA"):
            code = "source_not_licensed"
        else:
            continue
        seen[code] += 1
        assert (code in [finding.code for finding in station.findings], station.protections) == (True, ())
    assert len(seen) == 3
    assert min(seen.values()) >= 10
