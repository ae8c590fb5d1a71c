"""Opens a list, and reads the cells that the lists have in common. No message quotes a cell: it may be a person's."""

from collections.abc import Sequence
from contextlib import closing

from tvws_rx.delimited import columns as shapes
from tvws_rx.delimited.blocks import Row
from tvws_rx.delimited.columns import Column, Columns, content
from tvws_rx.delimited.reader import Table
from tvws_rx.errors import InputError
from tvws_rx.fcc import values
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.model import Point
from tvws_rx.rules import call_signs
from tvws_rx.rules.channel_plan import LAST_CHANNEL_EVER
from tvws_rx.rules.filed_numbers import filed_number

NUMBER, CHANNEL, TEXT = Column(shapes.NUMBER), Column(shapes.WHOLE_NUMBER), Column()
_LONGEST_CALL_SIGN = 60
# Enough to show how long a column's cells are.
_ROWS_TO_JUDGE_BY = 20


def open_list(reader: DumpReader, name: str, columns: Columns) -> tuple[Table, list[Row]]:
    """Refuses a list that is empty, a web page, in other columns, or cut short in a row."""
    file = reader.files[name]
    with closing(file.chunks()) as chunks:
        if next(chunks, b"").lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            raise InputError(f"{file.label} is a web page, and no list.")
    table = reader.open(name, columns, one_row_a_line=True)
    if table.is_empty:
        raise InputError(f"{file.label} is empty: it has no rows.")
    rows = list(table.rows(table.named_positions()))
    if table.unended_line and _stops_in_last_cell(table, rows):
        raise InputError(f"{file.label} is truncated: it stops inside the record at line {table.unended_line}.")
    return table, rows


def place(latitude: str, longitude: str) -> Point:
    north, east = filed_number(latitude), filed_number(longitude)
    if not (north and east and abs(north) <= values.MAX_LATITUDE_DEG and abs(east) <= 180):
        raise ValueError("its coordinates are blank or impossible")
    return Point(round(north, 6), round(east, 6))


def channel(cell: str) -> int:
    number = values.number_or_blank(cell)
    if number is None or not 2 <= number <= LAST_CHANNEL_EVER:
        raise ValueError("its channel is blank or impossible")
    return number


def call_sign(cell: str) -> str | None:
    text = values.text(content(cell))
    return call_signs.normalize(text)[:_LONGEST_CALL_SIGN] if text else None


def _stops_in_last_cell(table: Table, rows: Sequence[Row]) -> bool:
    """Some programs leave out the last line end, so that alone proves nothing."""
    last_column = (table.header or [""])[-1]
    if last_column not in table.columns or len(rows) < _ROWS_TO_JUDGE_BY:
        return False
    position = list(table.columns).index(last_column)
    *others, last = (len(cells[position]) for _, cells in rows)
    return rows[-1][0] != table.unended_line or last < min(others)
