"""The question of which channels are open, and its answer. Neither needs a heavy library."""

from typing import Literal, get_args

from msgspec import Struct

from tvws_rx.errors import QuestionError
from tvws_rx.lookups.points import DEFAULT_UNCERTAINTY_M, check_uncertainty
from tvws_rx.rules.channels.device_limits import CapKind, DeviceKind
from tvws_rx.rules.channels.separation import ProtectedKind
from tvws_rx.rules.receive.separations import Relation

NOTE = "This is a planning answer. A radio may take its channels only from a certified database."
HaatSource = Literal["given", "terrain", "terrain_and_given_ground"]
# From the floor of Death Valley to above the top of Denali, and well over the tallest mast.
_POSSIBLE_M = {"height_m": ("height", 0, 1000), "haat_m": ("HAAT", -3000, 6500), "ground_m": ("ground", -100, 6500)}


class Question(Struct, frozen=True):
    """`height_m` is above the ground, `haat_m` above average terrain, and `ground_m` above the sea."""

    lat: float
    lon: float
    height_m: float | None = None
    haat_m: float | None = None
    ground_m: float | None = None
    device: DeviceKind = "fixed"
    uncertainty_m: float = DEFAULT_UNCERTAINTY_M


def check_device(question: Question) -> None:
    check_uncertainty(question.uncertainty_m)
    if question.device not in get_args(DeviceKind):
        raise QuestionError(f"The device must be fixed or portable, not {question.device!r}.", "device")
    for parameter, (what, least_m, most_m) in _POSSIBLE_M.items():
        if (value_m := getattr(question, parameter)) is not None and not least_m <= value_m <= most_m:
            raise QuestionError(f"The {what} must be from {least_m:,} to {most_m:,} m, not {value_m:g} m.", parameter)


class ChannelReason(Struct, frozen=True, gc=False):
    """What stops the next power level. A limit on the device itself has only `kind` and `text`.

    `distance_km` is 0 inside a contour or an area. `required_km` is for that next level, with any uncertainty.
    """

    kind: ProtectedKind | CapKind
    text: str
    name: str | None = None
    facility_id: int | None = None
    channel: int | None = None
    relation: Relation | None = None
    distance_km: float | None = None
    required_km: float | None = None
    caveat: str | None = None


class ChannelPower(Struct, frozen=True, gc=False):
    """`max_eirp_dbm` is null if the channel is closed. `condition` must hold for that power to be allowed."""

    channel: int
    max_eirp_dbm: int | None
    condition: str | None
    reasons: list[ChannelReason]


class ChannelsAnswer(Struct, frozen=True):
    """`height_m` is above the ground, `ground_m` above the sea, and `haat_m` above average terrain."""

    lat: float
    lon: float
    device: DeviceKind
    uncertainty_m: float
    height_m: float | None
    ground_m: float | None
    haat_m: float | None
    haat_source: HaatSource | None
    less_congested: dict[str, bool]
    channels: list[ChannelPower]
    not_checked: list[str]
    warnings: list[str]
    snapshot: str
    note: str
