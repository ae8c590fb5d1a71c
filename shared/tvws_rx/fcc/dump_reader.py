"""One read of a dump: its files, the tables opened so far, and what there is to say about them."""

from collections.abc import Mapping
from datetime import date

from tvws_rx.delimited import dates
from tvws_rx.delimited.columns import Columns
from tvws_rx.delimited.files import TableFile
from tvws_rx.delimited.reader import Table
from tvws_rx.errors import InputError
from tvws_rx.fcc import tables
from tvws_rx.manifest import InputSummary
from tvws_rx.model import PlacedFinding
from tvws_rx.progress import Progress


class DumpReader:
    def __init__(self, files: Mapping[str, TableFile], progress: Progress) -> None:
        self.files = files
        self._progress = progress
        self._tables: dict[str, Table] = {}
        self._date_fields: dict[str, set[str]] = {}
        self._warnings: list[PlacedFinding] = []

    def open(self, name: str, columns: Columns, starts_with_text: bool = False) -> Table:
        file = self.files[name]
        self._progress(f"Reading {file.label}")
        table = self._tables[name] = Table(file, columns, starts_with_text)
        if table.is_empty and name == tables.FACILITY:
            raise InputError(f"{file.label} is empty: it has no rows.")
        if table.is_empty and (name in tables.REQUIRED or name == tables.CONTOURS):
            self.warn("empty_table", name, f"{name} has no rows.")
        return table

    def give_up_on(self, name: str, error: InputError) -> None:
        """For a table that no protection depends on."""
        self._tables.pop(name, None)
        self.warn("table_ignored", name, f"{error} It is ignored, and no protection depends on it.")

    def warn(self, code: str, table: str, message: str) -> None:
        self._warnings.append(PlacedFinding(code, message, table=table))

    def record_dates(self, table: Table) -> set[str]:
        """Where a reader puts the table's last-changed fields."""
        return self._date_fields.setdefault(table.file.table, set())

    def newest_record_date(self, today: date) -> date | None:
        return max(filter(None, (dates.newest(fields, today) for fields in self._date_fields.values())), default=None)

    def summaries(self) -> dict[str, InputSummary]:
        return {name: table.summary(name in tables.REQUIRED) for name, table in sorted(self._tables.items())}

    def findings(self) -> list[PlacedFinding]:
        return self._warnings + [
            each
            for table in self._tables.values()
            for each in sorted(table.findings, key=lambda finding: finding.line or 0)
        ]

    def warnings(self) -> list[str]:
        return [warning.message for warning in self._warnings]
