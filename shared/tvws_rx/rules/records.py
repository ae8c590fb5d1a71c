"""What the FCC's files say, in one shape whichever database they came from. Coordinates are NAD83."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto

from msgspec import Struct

from tvws_rx.model import Database, Input, Point, StationReference


class Standing(Enum):
    LICENSED = auto()
    PERMIT = auto()
    UNLICENSED = auto()


class Facility(Struct, frozen=True, gc=False):
    """A TV station, in any state of its life."""

    facility_id: int
    call_sign: str | None
    service: str
    low_power: bool
    standing: Standing
    channel: int | None
    city: str | None
    state: str | None
    source: StationReference | None


class Antenna(Struct, frozen=True, order=True):
    """Engineering details, as filed. No rule uses them: they only pass through to tvtranslator.csv."""

    antenna_id: str = ""
    erp_kw: str = ""
    rotation_deg: str = ""
    above_sea_m: str = ""
    above_ground_m: str = ""
    above_terrain_m: str = ""


class Transmitter(Struct, frozen=True):
    """One site of a licence."""

    application_id: str
    site_number: int
    service: str
    low_power: bool
    channel: int | None
    location: Point | None
    antenna: Antenna


class StationRecords(Struct, frozen=True):
    """CDBS or LMS. `facilities` are TV stations; `services` has a code for radio stations too, where they are read."""

    database: Database
    facilities: Mapping[int, Facility]
    transmitters: Mapping[int, Sequence[Transmitter]]
    services: Mapping[int, str]


class Updates(Struct, frozen=True):
    """The current ws_* tables. `facility_ids` is keyed by whtspace_id; deleted input rows are already gone."""

    facility_ids: Mapping[str, set[int]]
    inputs: Sequence[Input]
