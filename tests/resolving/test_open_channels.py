"""The open channels on the transmitters of 2014: against brute force, against Google's answers, and as heights grow."""

import json
import random
import re
from collections import Counter

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import tvws_rx
from tests.helpers import read_csv
from tvws_rx.geo.geodesic import GRS80
from tvws_rx.geo.territory import in_us_territory
from tvws_rx.rules.channels import land_mobile, radio_astronomy, tv_distances
from tvws_rx.rules.channels.incumbents import decode_incumbents

LEVELS = np.array([16, 20, 24, 28, 32, 36, 40, 42])
TIERS = np.array([0] * 6 + [1, 2])
BANDS = (range(2, 7), range(7, 14), range(14, 37))
# Nearer than this to a limit, the two ways of measuring may differ.
DOUBT_KM = 0.02


@pytest.fixture(scope="module")
def answers(certified_out):
    return tvws_rx.load(certified_out)


@pytest.fixture(scope="module")
def cfr(data):
    """The cells of each row of each table, by the file."""
    if not (data.parent / "cfr").is_dir():
        pytest.skip("the text of the rules, ../shared/cfr, is not beside this clone")
    texts = {name: (data.parent / f"cfr/{name}.md").read_text() for name in ("15.712", "90.303")}
    return {
        name: [row.split("|") for row in re.findall(r"^\|(.*)\|$", text, re.MULTILINE)] for name, text in texts.items()
    }


def degrees(text):
    return sum(float(each) / 60**at for at, each in enumerate(re.findall(r"[\d.]+", text)))


def test_tables_are_those_of_the_rules_text(cfr):
    by_height = [
        [float(each) for each in row[1:]] for row in cfr["15.712"] if re.fullmatch(r"Less than 3|\d+-\d+", row[0])
    ]
    assert [list(each) for each in tv_distances.CO_CHANNEL_KM.values()] == by_height[:15]
    assert [list(each[1:]) for each in tv_distances.ADJACENT_KM.values()] == by_height[15:30]
    by_power = np.array([row[1:] for row in cfr["15.712"] if "watts EIRP" in row[0]], float).reshape(2, 3, 2, 2)
    tables = [list(each.values()) for each in (land_mobile.FROM_CITY_KM, land_mobile.FROM_STATION_KM)]
    assert np.array(tables).tolist() == by_power.transpose(0, 2, 3, 1).tolist()
    cities = [(degrees(row[1]), degrees(row[2]), row[4]) for row in cfr["90.303"][2:]]
    assert [(degrees(lat), degrees(lon), ", ".join(map(str, on))) for _, lat, lon, on in land_mobile.CITIES] == cities
    observatories = [(degrees(row[1]), -degrees(row[2])) for row in cfr["15.712"] if row[-1].endswith(" W")]
    ours = [(each.latitude, each.longitude) for each in radio_astronomy.OBSERVATORIES.values()]
    assert np.array(ours[2:]) == pytest.approx(np.array(observatories), abs=1e-6)


class BruteForce:
    """Measures everything by geodesics, on a map that is centred on the spot. It has no index."""

    def __init__(self, out):
        stored = decode_incumbents((out / "incumbents.msgpack").read_bytes())
        self.transmitters, self.radii_m = stored.transmitters, stored.radii() * 10.0
        self.keyholes = [
            (each.channel, each.location.latitude, each.location.longitude, each.azimuth_deg, 80)
            for each in stored.links
        ]
        for name in ("stations", "sites"):
            self.keyholes += [
                (
                    each["channel"],
                    each["site"]["latitude"],
                    each["site"]["longitude"],
                    zone["azimuth_deg"] or 0,
                    zone["arc_km"] or 0,
                )
                for receiver in json.loads((out / f"{name}.json").read_text())[name]
                for each in receiver["protections"]
                if (zone := each["zone"])["status"] in ("keyhole", "assumed", "circle")
            ]
        self.mobiles = [
            (each.channel, each.location.latitude, each.location.longitude, land_mobile.FROM_STATION_KM)
            for each in stored.base_stations
        ]
        self.mobiles += [
            (each, degrees(lat), -degrees(lon), land_mobile.FROM_CITY_KM)
            for _, lat, lon, on in land_mobile.CITIES
            for each in on
        ]

    def spares_km(self, lat, lon, haat_m):
        """By channel and level, how much further away the spot is than it must be."""
        spare = np.full((90, len(LEVELS)), np.inf)

        def keep(channel, same, adjacent):
            spare[channel] = np.minimum(spare[channel], same)
            for other in (channel - 1, channel + 1):
                if {channel, other} not in ({4, 5}, {6, 7}, {13, 14}):
                    spare[other] = np.minimum(spare[other], adjacent)

        def away_km(lats, lons):
            return GRS80.inv(np.full(len(lats), lon), np.full(len(lats), lat), np.array(lons), np.array(lats))[2] / 1000

        def gap_km(from_lat, from_lon, bearings_deg, radii_m):
            count = len(bearings_deg)
            lons, lats, _ = GRS80.fwd(np.full(count, from_lon), np.full(count, from_lat), bearings_deg, radii_m)
            azimuths, _, metres = GRS80.inv(np.full(count, lon), np.full(count, lat), lons, lats)
            shape = shapely.Polygon(
                np.column_stack([np.sin(np.radians(azimuths)), np.cos(np.radians(azimuths))]) * metres[:, None] / 1000
            )
            return shape.exterior.distance(shapely.Point(0, 0)) * (-1 if shapely.contains_xy(shape, 0, 0) else 1)

        row = max(each for each in tv_distances.CO_CHANNEL_KM if each <= max(haat_m, 0))
        centres_km = away_km(
            [each.latitude for each in self.transmitters], [each.longitude for each in self.transmitters]
        )
        # No contour is 300 km across, and that is the only short cut.
        for at in np.flatnonzero(centres_km < 400):
            each = self.transmitters[at]
            outside_km = gap_km(each.latitude, each.longitude, np.arange(360.0), self.radii_m[at])
            keep(
                each.channel,
                outside_km - np.array(tv_distances.CO_CHANNEL_KM[row]),
                outside_km - np.array(tv_distances.ADJACENT_KM[row]),
            )
        for (channel, *site, azimuth_deg, arc_km), km in zip(
            self.keyholes, away_km(*list(zip(*self.keyholes, strict=True))[1:3]), strict=True
        ):
            if km < 400:
                bearings = azimuth_deg + np.linspace(-30, 30, 121)
                same, adjacent = (
                    gap_km(*site, np.append(bearings, 0), np.append(np.full(121, 1000 * max(reach_km, 0.001)), 0))
                    for reach_km in (arc_km, min(arc_km, 20))
                )
                keep(
                    channel,
                    np.minimum(same, km - np.array([8, 10.2, 16.6])[TIERS]),
                    np.minimum(adjacent, km - np.array([2, 2.5, 3.5])[TIERS]),
                )
        for (channel, _, _, table), km in zip(
            self.mobiles, away_km(*list(zip(*self.mobiles, strict=True))[1:3]), strict=True
        ):
            keep(channel, *(km - np.array(table[each][haat_m > 250])[TIERS] for each in ("co_channel", "adjacent")))
        places = radio_astronomy.OBSERVATORIES.values()
        return np.minimum(
            spare, away_km([each.latitude for each in places], [each.longitude for each in places]).min() - 2.4
        )

    def powers(self, spares_km, lowest_spares_km, haat_m, height_m, margin_km):
        found = []
        for band in BANDS:
            is_less_congested = 2 * sum(lowest_spares_km[each, 0] >= margin_km for each in band) >= len(band)
            for channel in band:
                allowed = (spares_km[channel] >= margin_km) & (haat_m <= (500 if is_less_congested else 250))
                allowed &= (LEVELS <= 36) | (is_less_congested and channel != 36)
                allowed &= (LEVELS > 16) | (height_m <= 10)
                found.append(int(LEVELS[allowed].max(initial=0)))
        return found


def test_brute_force_agrees_on_random_spots_heights_and_uncertainties(answers, certified_out):
    brute, chance, seen = BruteForce(certified_out), random.Random(15_712), Counter()
    # North of the offshore areas, which have a test of their own.
    spots = [at for _ in range(90) if in_us_territory(*(at := (chance.uniform(32.5, 49), chance.uniform(-124, -68))))]
    for lat, lon in spots[:40]:
        haat_m, height_m = chance.choice([chance.uniform(-20, 120), chance.uniform(0, 520)]), chance.choice([5, 30])
        uncertainty_m = chance.choice([0, 50, 400, 9000])
        spares_km, margin_km = (
            [brute.spares_km(lat, lon, each) for each in (haat_m, 0)],
            max(0, uncertainty_m - 50) / 1000,
        )
        least, most = (brute.powers(*spares_km, haat_m, height_m, margin_km + each) for each in (DOUBT_KM, -DOUBT_KM))
        ours = [
            each.max_eirp_dbm or 0
            for each in answers.channels(lat, lon, height_m, haat_m=haat_m, uncertainty_m=uncertainty_m).channels
        ]
        assert [
            (at + 2, *each) for at, each in enumerate(zip(least, ours, most, strict=True)) if sorted(each) != list(each)
        ] == []
        seen.update(dbm for low, dbm, high in zip(least, ours, most, strict=True) if low == high)
    print(f"{seen.total()} of {35 * 40} powers are equal, and the rest are within {DOUBT_KM} km of a limit")
    assert (set(seen), seen.total() > 1350) == ({0, *LEVELS.tolist()}, True)


@given(
    lat=st.floats(36, 44),
    lon=st.floats(-116, -89),
    heights_m=st.lists(st.floats(0, 600), min_size=2, max_size=2).map(sorted),
    uncertainties_m=st.lists(st.floats(0, 30_000), min_size=2, max_size=2).map(sorted),
    has_haat=st.booleans(),
)
def test_more_height_or_uncertainty_never_raises_a_power(answers, lat, lon, heights_m, uncertainties_m, has_haat):
    def powers(height_m, uncertainty_m):
        heights = {"haat_m": height_m} if has_haat else {"height_m": height_m, "haat_m": height_m - 40}
        return np.array(
            [
                each.max_eirp_dbm or 0
                for each in answers.channels(lat, lon, uncertainty_m=uncertainty_m, **heights).channels
            ]
        )

    least = powers(heights_m[0], uncertainties_m[0])
    assert (powers(heights_m[1], uncertainties_m[0]) <= least).all()
    assert (powers(heights_m[0], uncertainties_m[1]) <= least).all()


def test_open_or_closed_agrees_with_googles_answers_of_2015(data, answers):
    verdicts = Counter()
    for row in read_csv(data / "google-2015-channels.csv"):
        theirs = {int(each) for each in f"{row['channels_100mw']} {row['channels_40mw_only']}".split()}
        highest = max((each for each in theirs if each < 37), default=0)
        for each in answers.channels(row["latitude"], row["longitude"], device="portable").channels:
            if 21 <= each.channel <= highest:
                is_open = each.max_eirp_dbm is not None
                verdicts[
                    "agree" if is_open == (each.channel in theirs) else "too open" if is_open else "too closed"
                ] += 1
    print(dict(verdicts))
    assert (verdicts["agree"] >= 0.95 * verdicts.total(), verdicts.total() > 1000) == (True, True)
