"""Downloads a dump: LMS with CDBS to fill it in, or CDBS alone; and the contours and updates."""

from collections.abc import Sequence
from datetime import date

from tvws_rx.download.addresses import FCC, addresses_of, is_ftp, without_login
from tvws_rx.download.local_dump import WITHOUT_LMS
from tvws_rx.download.table_downloads import TableDownloads
from tvws_rx.download.transfers import DownloadError, MissingError, NotServedError, OutOfTimeError, UnreachableError
from tvws_rx.fcc import tables
from tvws_rx.manifest import FileVersion
from tvws_rx.model import Database
from tvws_rx.settings import AUTO, StationsSetting

# A table that only one database has comes first, so that a folder of the other is passed over at once.
_LMS = tuple(dict.fromkeys([tables.VERSIONS, *tables.STATION_TABLES["lms"]]))
_CDBS = tuple(dict.fromkeys([tables.ENGINEERING, *tables.STATION_TABLES["cdbs"]]))


class RemoteDump:
    """Gathers `versions` of the tables that are to be had, and `failures` for some that are not."""

    def __init__(self, downloads: TableDownloads, today: date) -> None:
        self.versions: dict[str, FileVersion] = {}
        self.failures: dict[str, DownloadError] = {}
        self._downloads, self._today = downloads, today
        self._warnings: list[str] = []

    def get_stations(self, provider: str, stations: StationsSetting, last_lms_folder: str | None = None) -> Database:
        """Once there is a `last_lms_folder`, `auto` never falls back to CDBS: the caller keeps the LMS that it has."""
        addresses = addresses_of(provider, self._today)
        lms_failure = None if stations == "cdbs" else self._get_lms(addresses.lms, last_lms_folder)
        if lms_failure and (
            stations != AUTO or (last_lms_folder is not None and not isinstance(lms_failure, NotServedError))
        ):
            raise lms_failure
        database: Database = "cdbs" if stations == "cdbs" or (lms_failure and last_lms_folder is None) else "lms"
        if database == "cdbs":
            self._get_cdbs(addresses.cdbs, lms_failure, provider == FCC)
        else:
            self._get_fill_in(addresses.cdbs)
        self._get_if_served(tables.CONTOURS, addresses.contours)
        # A mirror need not have them.
        if provider != FCC:
            self.failures = {name: each for name, each in self.failures.items() if not isinstance(each, MissingError)}
        if lms_failure and database == "lms":
            self._warnings.append(f"LMS is not served today, so the last LMS dump is kept. {lms_failure}")
        return database

    def get_updates(self, provider: str) -> None:
        folders = addresses_of(provider, self._today).updates
        for table in tables.UPDATE_TABLES:
            self._get_if_served(table, folders)

    def warnings(self, kept: Sequence[str] = ()) -> list[str]:
        """`kept` are the tables for which the caller has an earlier copy."""
        consequences = {
            tables.CONTOURS: "There are no published contours, so a zone with no computed one is assumed.",
            tables.FILL_IN_TABLES[0]: "CDBS fills in nothing that LMS lacks.",
            tables.FILL_IN_TABLES[1]: "CDBS fills in none of the sites that LMS lacks.",
        }
        found = [
            f"{f'The last copy of {table} is kept.' if table in kept else consequence} {self.failures[table]}"
            for table, consequence in consequences.items()
            if table in self.failures
        ]
        if by_ftp := [table for table, version in self.versions.items() if is_ftp(version.url)]:
            found.append(
                f"{', '.join(by_ftp)} came by plain FTP, which cannot show that nobody changed them on the way."
            )
        return self._warnings + found

    def _get_lms(self, folders: Sequence[str], last_folder: str | None) -> DownloadError | None:
        addresses = list(map(without_login, folders))
        if last_folder in addresses:
            # A bad morning at the FCC must not bring back a day that is older than the one already fetched.
            folders = folders[: addresses.index(last_folder) + 1]
        try:
            self.versions |= self._downloads.from_one_folder(_LMS, folders)
        except OutOfTimeError:
            raise
        except DownloadError as error:
            others = f" None of the {len(folders) - 1} other folders tried has every table."
            return (
                type(error)(f"{error}{others}", error.table)
                if isinstance(error, MissingError) and folders[1:]
                else error
            )
        return None

    def _get_cdbs(self, folders: Sequence[str], lms_failure: DownloadError | None, lms_expected: bool) -> None:
        # A mirror of CDBS alone has not even the first table of LMS, and that is no news.
        if lms_failure and not lms_expected and lms_failure.table == _LMS[0]:
            lms_failure = None if isinstance(lms_failure, NotServedError | UnreachableError) else lms_failure
        try:
            self.versions |= self._downloads.from_one_folder(_CDBS, folders)
        except DownloadError as error:
            if lms_failure and (lms_expected or lms_failure.table != _LMS[0]):
                raise type(error)(f"{error} LMS failed too: {lms_failure}", error.table) from None
            raise
        if lms_failure:
            self._warnings.append(f"{WITHOUT_LMS} {lms_failure}")

    def _get_fill_in(self, folders: Sequence[str]) -> None:
        """Nothing that is wrong with CDBS stops a day of LMS."""
        lms_address = self.versions[tables.FACILITY].url if tables.FACILITY in self.versions else ""
        others = [each for each in folders if without_login(each) != lms_address.rpartition("/")[0]]
        for table in tables.FILL_IN_TABLES:
            try:
                self.versions |= self._downloads.from_one_folder([table], others)
            except OutOfTimeError:
                raise
            except DownloadError as error:
                self.failures[table] = error

    def _get_if_served(self, table: str, folders: Sequence[str]) -> None:
        try:
            self.versions |= self._downloads.from_one_folder([table], folders)
        except NotServedError as error:
            self.failures[table] = error
