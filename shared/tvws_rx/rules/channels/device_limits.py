"""What a device may not do wherever it is: 47 CFR 15.703, 15.707, 15.709 and 15.713(e)(6)."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from tvws_rx.rules.channel_plan import TV_BANDS

DeviceKind = Literal["fixed", "portable"]
CapKind = Literal["portable", "haat", "congested_band", "channel_36", "antenna_height"]

PORTABLE_DBM, CONGESTED_DBM = 20, 36
HIGHEST_HAAT_M, HIGHEST_LESS_CONGESTED_HAAT_M = 250, 500
# Above this height over the ground, 15.709(g) does not allow the lowest level.
LOW_ANTENNA_M = 10
LOW_ANTENNA_CONDITION = f"Only with the antenna at most {LOW_ANTENNA_M} m above the ground."
NEXT_TO_37 = 36


class Device(NamedTuple):
    """`height_m` is above the ground, if that is known. A portable device counts as being at the lowest HAAT."""

    kind: DeviceKind
    haat_m: float
    height_m: float | None

    @property
    def may_use_lowest_level(self) -> bool:
        return self.kind == "portable" or self.height_m is None or self.height_m <= LOW_ANTENNA_M


class Cap(NamedTuple):
    """The most power that is allowed, which is None if the channel is closed."""

    kind: CapKind
    most_dbm: int | None
    text: str


TOO_TALL = Cap("antenna_height", None, f"16 dBm is open up to {LOW_ANTENNA_M} m above ground.")
CHANNEL_36 = Cap("channel_36", CONGESTED_DBM, f"Channel 36 is never allowed over {CONGESTED_DBM} dBm.")
_CONGESTED = Cap(
    "congested_band", CONGESTED_DBM, f"Over {CONGESTED_DBM} dBm needs half of this band's channels to be unused."
)
_PORTABLE = Cap("portable", PORTABLE_DBM, f"A portable device is never allowed over {PORTABLE_DBM} dBm.")
_PORTABLE_VHF = Cap("portable", None, "A portable device may use only channels 14 to 36.")


def less_congested_bands(used: set[int]) -> dict[str, bool]:
    """15.703: at least half of a band's channels are unused."""
    return {band: 2 * len(used.intersection(channels)) <= len(channels) for band, channels in TV_BANDS.items()}


def band_caps(device: Device, band: str, is_less_congested: bool) -> Iterator[Cap]:
    if device.kind == "portable":
        yield _PORTABLE if band == "uhf" else _PORTABLE_VHF
        return
    if device.haat_m > (most_m := HIGHEST_LESS_CONGESTED_HAAT_M if is_less_congested else HIGHEST_HAAT_M):
        yield Cap("haat", None, f"The HAAT is {device.haat_m:g} m, and the most for this band here is {most_m} m.")
    if not is_less_congested:
        yield _CONGESTED
