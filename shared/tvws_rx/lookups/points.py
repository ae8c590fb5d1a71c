"""Which channels are restricted at a point."""

from msgspec import Struct
from msgspec.structs import astuple

from tvws_rx import limits
from tvws_rx.errors import InputError, QuestionError
from tvws_rx.geo.territory import in_us_territory
from tvws_rx.rules.receive import separations
from tvws_rx.rules.receive.restrictions import RestrictedChannel, Restrictions

NOTE = "Only translator receive sites are considered. A channel that is not listed may still be unavailable."
SEE_CHANNELS = "TV stations close far more: `tvws-rx channels` says which channels are open."
MAX_EIRP_W = separations.HIGHEST_TIER.max_eirp_w
DEFAULT_EIRP_W = float(separations.LOWEST_TIER.max_eirp_w)
DEFAULT_UNCERTAINTY_M = float(separations.ALLOWED_UNCERTAINTY_M)

_OUTSIDE = "This point is outside US territory, or far out on open water. Check the coordinates."


class PointResult(Struct, gc=False):
    lat: float
    lon: float
    eirp_w: float
    uncertainty_m: float
    in_us_territory: bool
    warning: str | None
    channels: list[RestrictedChannel]


class PointAnswer(PointResult):
    snapshot: str
    note: str

    @classmethod
    def of(cls, result: PointResult, snapshot_id: str) -> "PointAnswer":
        return cls(*astuple(result), snapshot_id, NOTE)  # type: ignore[call-arg]


def result_at(index: Restrictions, lat: float, lon: float, eirp_w: float, uncertainty_m: float) -> PointResult:
    warning = outside_warning(lat, lon)
    return PointResult(lat, lon, eirp_w, uncertainty_m, not warning, warning, index.at(lat, lon, eirp_w, uncertainty_m))


def outside_warning(lat: float, lon: float) -> str | None:
    if in_us_territory(lat, lon):
        return None
    if lon > 0 and in_us_territory(lat, -lon):
        return f"{_OUTSIDE} Did the longitude lose its minus sign?"
    return f"{_OUTSIDE} Are the latitude and longitude swapped?" if in_us_territory(lon, lat) else _OUTSIDE


def check_device(eirp_w: float, uncertainty_m: float) -> None:
    if not 0 < eirp_w <= MAX_EIRP_W:
        hint = f" {eirp_w:g} dBm would be {10 ** (eirp_w / 10 - 3):.3g} W." if MAX_EIRP_W < eirp_w < 50 else ""
        raise InputError(f"The power must be above 0 and at most {MAX_EIRP_W:g} W EIRP, not {eirp_w:g} W.{hint}")
    check_uncertainty(uncertainty_m)


def check_uncertainty(uncertainty_m: float) -> None:
    if not 0 <= uncertainty_m <= limits.UNCERTAINTY_M:
        raise QuestionError(f"The uncertainty must be from 0 to {limits.UNCERTAINTY_M:,} m, not {uncertainty_m:g} m.")


def check_place(lat: float, lon: float) -> None:
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise QuestionError(f"{lat:g}, {lon:g} is nowhere. The latitude comes first, from -90 to 90; then -180 to 180.")
