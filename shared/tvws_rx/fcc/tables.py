"""The tables that make up a dump."""

from tvws_rx import limits
from tvws_rx.model import Database

FACILITY = "facility"
ENGINEERING = "tv_eng_data"

FILING_VERSIONS = "license_filing_version"
FILING_FACILITIES = "application_facility"
LOCATIONS = "app_location"
ANTENNAS = "app_antenna"
FREQUENCIES = "app_antenna_frequency"

TRANSLATORS = "ws_translator_data"
INPUTS = "ws_translator_input_channels"
DELIVERY_METHODS = "ws_delivery_method"
TRANSLATOR_HISTORY = "ws_history_translator_data"
INPUT_HISTORY = "ws_history_input_channels"

CONTOURS = "TV_service_contour_current"

_LMS_FILINGS = (FILING_VERSIONS, FILING_FACILITIES, LOCATIONS, ANTENNAS, FREQUENCIES)
STATION_TABLES: dict[Database, tuple[str, ...]] = {"cdbs": (FACILITY, ENGINEERING), "lms": (FACILITY, *_LMS_FILINGS)}
UPDATE_TABLES = (TRANSLATORS, INPUTS, DELIVERY_METHODS, TRANSLATOR_HISTORY, INPUT_HISTORY)
ALL = (FACILITY, ENGINEERING, *_LMS_FILINGS, *UPDATE_TABLES, CONTOURS)
REQUIRED = frozenset({FACILITY, ENGINEERING, FILING_VERSIONS, FILING_FACILITIES, LOCATIONS, TRANSLATORS, INPUTS})

UPDATES_ADVICE = (
    "Without the ws_* tables, operators' updates would be lost. Use the updates setting (--updates, or the Updates "
    "parameter of the stack) to say where they are, or set it to 'none' to run without them."
)


def unzipped_limit_bytes(table: str) -> int:
    if table in UPDATE_TABLES:
        return limits.UNZIPPED_UPDATE_BYTES
    return limits.UNZIPPED_LMS_FILING_BYTES if table in _LMS_FILINGS else limits.UNZIPPED_BYTES
