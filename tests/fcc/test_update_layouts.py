"""The three layouts of the ws_* tables, and the search for the FCC's unknown columns."""

import random
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import codes, received, resolution_of, resolve
from tools.dump_builder import COORDINATES, HOME, INPUT_COLUMNS, TRANSLATOR_COLUMNS, away
from tools.make_sample import sample
from tvws_rx import InputError

INPUTS, TRANSLATORS = "ws_translator_input_channels", "ws_translator_data"
KNOWN_POSITIONS = (2, 4, 5, 6, 7, 8, 9, 11, 12, 13)


@pytest.fixture(scope="module")
def expected():
    return list(resolve(sample()).values())


def reordered(order, header=False, table=INPUTS, dump=None):
    dump, names = dump or sample(), INPUT_COLUMNS if table == INPUTS else TRANSLATOR_COLUMNS
    rows = [[dict(zip(names, row, strict=True)).get(name, "") for name in order] for row in dump.rows[table]]
    dump.rows[table] = [[name.title() for name in order], *rows] if header else rows
    return dump


def test_fcc_order(expected, tmp_path):
    resolution = resolution_of(sample().write(tmp_path))
    assert [resolution.inputs[table].layout for table in (INPUTS, TRANSLATORS)] == ["FCC order"] * 2
    assert sum(each.site.kind == "receive" for station in expected for each in station.protections) == 3


def test_notice_order(expected, tmp_path):
    dump = reordered(sorted(TRANSLATOR_COLUMNS), table=TRANSLATORS, dump=reordered(sorted(INPUT_COLUMNS)))
    resolution = resolution_of(dump.write(tmp_path))
    assert [resolution.inputs[table].layout for table in (INPUTS, TRANSLATORS)] == ["notice order"] * 2
    assert resolution.stations == expected


def test_header_row_in_any_order_and_case(expected, tmp_path):
    resolution = resolution_of(reordered(INPUT_COLUMNS[::-1], header=True).write(tmp_path))
    assert (resolution.inputs[INPUTS].layout, resolution.stations) == ("header row", expected)


@settings(max_examples=30)
@given(st.sampled_from([(3, 0, 1, 2), (0, 3, 1, 2), (0, 1, 2, 3)]), st.integers(0, 2**32))
def test_unknown_columns_are_found_wherever_they_are(expected, arrangement, seed):
    blocks = [[COORDINATES[start + offset] for offset in arrangement] for start in (0, 4)]
    singles = [name for at, name in enumerate(INPUT_COLUMNS) if at not in KNOWN_POSITIONS and name not in COORDINATES]
    chance = random.Random(seed)
    chance.shuffle(singles)
    order = [name if at in KNOWN_POSITIONS else singles.pop() for at, name in enumerate(INPUT_COLUMNS[:14])]
    tail = [*blocks, *([name] for name in singles), ["added_later"]]
    chance.shuffle(tail)
    assert list(resolve(reordered(order + [name for block in tail for name in block])).values()) == expected


def test_file_may_have_no_modification_column():
    assert resolve(reordered(INPUT_COLUMNS[:-1]))["Q14CA-D"].basis == "update"


def test_coordinates_are_found_when_every_hemisphere_is_blank(dump):
    dump.translator("K20AA").update("K20AA", "v", "KBBB", receive_at=away(HOME, 9, 9), rx_lat_dir="", rx_lon_dir="")
    assert [each.site.kind for each in resolve(dump)["K20AA"].protections] == ["receive"]


def test_coordinates_far_from_their_stations_are_not_believed(dump, tmp_path):
    dump.translator("K20AA").update("K20AA", "v", "KBBB", receive_at=away(HOME, 9, 300))
    resolution = resolution_of(dump.write(tmp_path))
    (station,) = resolution.stations
    assert (received(station), station.protections[0].site.kind) == ([(31, "KBBB")], "transmitter")
    assert codes(station) == ["bad_receive_site"]
    assert [warning[:40] for warning in resolution.warnings] == ["SEPARATE RECEIVE SITES COULD NOT BE READ"]


def test_file_with_no_coordinates_raises_no_warning(dump, tmp_path):
    assert resolution_of(dump.translator("K20AA").update("K20AA", "s").write(tmp_path)).warnings == []


def test_file_in_no_known_order_is_refused_until_the_setting_lists_it(expected):
    order = INPUT_COLUMNS[::-1]
    with pytest.raises(InputError, match=f"{INPUTS}.zip fits no known layout.*--columns"):
        resolve(reordered(order))
    assert list(resolve(reordered(order), columns={INPUTS: order}).values()) == expected
    skipping = ["" if name in ("counter", "source_id") else name for name in order]
    assert list(resolve(reordered(order), columns={INPUTS: skipping}).values()) == expected


@pytest.mark.parametrize(("table", "names"), [(INPUTS, INPUT_COLUMNS), (TRANSLATORS, TRANSLATOR_COLUMNS)])
@pytest.mark.parametrize("shift", [1, 2, -1])
def test_shifted_columns_are_refused(table, names, shift):
    with pytest.raises(InputError, match=f"{table}.zip fits no known layout"):
        resolve(reordered(names[shift:] + names[:shift], table=table))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({INPUTS: INPUT_COLUMNS[1:]}, "lists 25 columns, but its rows have 26"),
        ({INPUTS: ["" if name == "prim_channel" else name for name in INPUT_COLUMNS]}, "has no column prim_channel"),
        (
            {INPUTS: [name.replace("collocated", "colocated") for name in INPUT_COLUMNS]},
            "lists 'colocated_rec_ant'.* Did you mean collocated_rec_ant",
        ),
        ({"facility": ["a"]}, "names 'facility'"),
    ],
)
def test_wrong_columns_setting_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        resolve(sample(), columns=columns)


def test_history_table_in_no_known_order_is_a_warning(expected, tmp_path):
    dump = sample()
    dump.rows["ws_history_input_channels"] = [["what", "is", "this", "table"]]
    resolution = resolution_of(dump.write(tmp_path))
    assert (resolution.stations, resolution.findings[0].code) == (expected, "table_ignored")


@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_row_order_and_repeated_rows_never_matter(expected, seed):
    dump, chance = sample(), random.Random(seed)
    for table, rows in dump.rows.items():
        header = rows[: table.startswith("TV")]
        body = rows[len(header) :] + chance.choices(rows[len(header) :], k=2)
        dump.rows[table] = header + chance.sample(body, len(body))
    assert list(resolve(dump).values()) == expected


@settings(max_examples=25)
@given(st.lists(st.tuples(st.sampled_from(list(sample().ids)), st.sampled_from("vtmsx"), st.booleans()), max_size=6))
def test_history_tables_never_matter(expected, filings):
    dump = sample()
    for call_sign, method, deleted in filings:
        change = "deleted" if deleted else "added"
        dump.update(call_sign, method, "QCCC", receive_at=HOME, history=True, modification_type=change)
    assert list(resolve(dump).values()) == expected


@pytest.mark.parametrize("unknown", list(permutations(["counter", "frn", "inserted_date_stamp", "updated_date_stamp"])))
def test_translator_table_is_read_wherever_its_unknown_columns_are(expected, unknown):
    order = [unknown[0], "whtspace_id", unknown[1], "translator_facility_id", "translator_call_sign", *unknown[2:]]
    assert list(resolve(reordered(order, table=TRANSLATORS)).values()) == expected


def test_null_is_a_blank_and_a_whtspace_id_may_have_spaces(dump):
    clean = resolve(dump.translator("K20AA", cdbs_source="KBBB").update("K20AA", "s", whtspace_id="WS 1"))
    dump.rows[INPUTS] = [[field or "NULL" for field in row] for row in dump.rows[INPUTS]]
    assert (resolve(dump), clean["K20AA"].basis) == (clean, "update")
