"""Where each table is served: at the FCC, or under one base URL."""

from datetime import date, timedelta

from msgspec import Struct

from tvws_rx.errors import InputError
from tvws_rx.model import Database

FCC = "fcc"
LMS_DAYS_BACK = 14


class Addresses(Struct, frozen=True):
    """Each is a list of folders, in the order to try them."""

    cdbs: tuple[str, ...]
    lms_root: str
    contours: tuple[str, ...]

    def station_folders(self, database: Database, today: date) -> tuple[str, ...]:
        """LMS has a folder for each day, and today's may not exist yet. A mirror may have no dated folders at all."""
        if database == "cdbs":
            return self.cdbs
        days = (today - timedelta(days=back) for back in range(LMS_DAYS_BACK + 1))
        return (*(f"{self.lms_root}/{day:%m-%d-%Y}" for day in days), self.lms_root)


def is_remote(source: str) -> bool:
    return source == FCC or source.lower().startswith(("http://", "https://"))


def addresses_of(source: str) -> Addresses:
    if source == FCC:
        return Addresses(
            cdbs=(
                "https://transition.fcc.gov/ftp/Bureaus/MB/Databases/cdbs",
                "https://transition.fcc.gov/Bureaus/MB/Databases/cdbs",
            ),
            lms_root="https://enterpriseefiling.fcc.gov/dataentry/api/download/dbfile",
            contours=("https://transition.fcc.gov/bureaus/mb/databases/map",),
        )
    if not is_remote(source):
        raise InputError(f"{source!r} is neither '{FCC}' nor a base URL that starts with http:// or https://.")
    base = source.rstrip("/")
    return Addresses((base,), base, (base,))
