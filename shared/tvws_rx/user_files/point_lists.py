"""A user's list of places in, and the same list out with its restricted channels."""

from collections.abc import Iterator
from pathlib import Path

from tvws_rx import limits
from tvws_rx.errors import InputError
from tvws_rx.lookups import points
from tvws_rx.lookups.points import PointResult
from tvws_rx.lookups.wording import in_brief
from tvws_rx.rules.receive.restrictions import Restrictions
from tvws_rx.user_files.device_columns import DeviceColumns
from tvws_rx.user_files.headers import CoordinateColumns, coordinate_score
from tvws_rx.user_files.sheets import SheetLimits, SheetRow, open_sheet

ADDED_COLUMNS = ["restricted_channels", "why", "error"]
# A blank would pass for "nothing is restricted".
_UNKNOWN = "unknown"


class PointList:
    def __init__(self, path: Path, eirp_w: float, uncertainty_m: float, encoding: str | None) -> None:
        """The power and uncertainty are for rows that give none."""
        label, sizes = path.name, SheetLimits(limits.POINT_LIST_BYTES, limits.POINT_LIST_ROWS)
        sheet = open_sheet(path, label, coordinate_score, sizes, encoding)
        if sheet is None:
            raise InputError(f"{label} has no header row that names a latitude and a longitude, such as name,lat,lon.")
        self._sheet, self.most_rows = sheet, sheet.most_rows
        self._coordinates = CoordinateColumns(sheet.header, label)
        self.device = DeviceColumns(sheet.header, label, eirp_w, uncertainty_m)
        self.unread_powers = self.device.unread_powers(self._coordinates.positions)
        # A list that has been through before gets new answers in place of its old ones.
        has_answers = sheet.header[-len(ADDED_COLUMNS) :] == ADDED_COLUMNS
        self._width = len(sheet.header) - has_answers * len(ADDED_COLUMNS)
        self.header = [*sheet.header[: self._width], *ADDED_COLUMNS]

    def answered(self, index: Restrictions) -> Iterator[tuple[list[str], PointResult | None]]:
        """Each row with the added cells, of which the last is its error; and its result, if it could be read."""
        for row in self._sheet.rows:
            try:
                result = self._result(row, index)
            except InputError as error:
                yield [*row.cells[: self._width], _UNKNOWN, "", f"Line {row.line}: {error}"], None
                continue
            channels = " ".join(str(each.channel) for each in result.channels)
            if result.warning:
                added = [
                    channels or _UNKNOWN,
                    in_brief(result) if channels else "",
                    f"Line {row.line}: {result.warning}",
                ]
            else:
                added = [channels, in_brief(result), ""]
            yield [*row.cells[: self._width], *added], result

    def _result(self, row: SheetRow, index: Restrictions) -> PointResult:
        if row.fault:
            raise InputError(row.fault)
        point = self._coordinates.read(row.cells)
        eirp_w, uncertainty_m = self.device.eirp_w(row.cells), self.device.uncertainty_m(row.cells)
        points.check_device(eirp_w, uncertainty_m)
        return points.result_at(index, point.latitude, point.longitude, eirp_w, uncertainty_m)
