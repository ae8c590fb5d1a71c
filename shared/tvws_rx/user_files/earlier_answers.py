"""A list that has been through before gets new answers in place of its old ones, which are never read as input."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from tvws_rx.user_files.tables import Row, Table

ERROR_COLUMN = "error"
# Starts the name of each column that says what a row was answered for.
ANSWERED = "answered_"
# Each command's columns before the error column. One command's answers may be given to another.
RESTRICTION_COLUMNS = ("restricted_channels", "why")
CHANNEL_COLUMNS = ("open_channels", "max_eirp_dbm", "best_channels", "best_eirp_dbm", "why")
_EVERY_COMMANDS_COLUMNS = [RESTRICTION_COLUMNS, CHANNEL_COLUMNS]

_ANSWERED_MEASURES = ("latitude", "longitude", "eirp_w", "uncertainty_m", "height_m", "haat_m", "ground_m")


def without_answers(table: Table) -> Table:
    dropped = _answer_positions(table.header)
    if not dropped:
        return table
    kept = [at for at in range(len(table.header)) if at not in dropped]
    rows = (_narrowed(row, kept) for row in table.rows())
    return replace(table, header=[table.header[at] for at in kept], unread_rows=rows)


def _answer_positions(header: Sequence[str]) -> Collection[int]:
    """A user's own "why" or "error" stays, since it stands before the first answer."""
    found = {at for at, name in enumerate(header) if name in (ANSWERED + each for each in _ANSWERED_MEASURES)}
    for columns in _EVERY_COMMANDS_COLUMNS:
        start = header.index(columns[0]) if columns[0] in header else len(header)
        if ERROR_COLUMN in header[start:]:
            found.update(at for at in range(start, len(header)) if header[at] in (*columns, ERROR_COLUMN))
    return found


def _narrowed(row: Row, kept: Sequence[int]) -> Row:
    unknown = row.unknown and {new: row.unknown[old] for new, old in enumerate(kept) if old in row.unknown}
    return Row(row.number, [row.cells[at] for at in kept], row.fault, unknown)
