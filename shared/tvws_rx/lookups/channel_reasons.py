"""Why a channel has no more power, as fields and as a sentence."""

from tvws_rx.lookups.channel_answers import ChannelReason
from tvws_rx.rules.channels.powers import Verdict
from tvws_rx.rules.channels.separation import LEVELS_DBM, ProtectedKind, Separation

# What the distance is measured to.
_SUBJECTS: dict[ProtectedKind, str] = {
    "tv_station": "the contour of {}",
    "foreign_tv_station": "the contour of {}",
    "receive_site": "the receive site of {}",
    "broadcast_link": "the broadcast link {}",
    "land_mobile": "land mobile radio at {}",
    "offshore": "the area of {}",
    "radio_astronomy": "the {} observatory",
    "hawaii": "{}",
}


def reasons_of(verdict: Verdict, margin_km: float) -> list[ChannelReason]:
    found = [_reason(each, verdict.next_level, margin_km) for each in verdict.separations]
    # A station with several transmitters may give the same reason several times.
    return [*dict.fromkeys(found), *(ChannelReason(each.kind, each.text) for each in verdict.caps)]


def _reason(separation: Separation, level: int, margin_km: float) -> ChannelReason:
    who, distance_km = separation.protected, max(0.0, separation.distance_km)
    required_km = separation.required_km[level] + margin_km
    subject = _SUBJECTS[who.kind].format(who.name)
    if separation.relation == "adjacent":
        subject += f" on adjacent channel {who.channel}"
    if separation.distance_km < 0:
        text = f"Inside {subject}."
    else:
        text = f"{distance_km:.1f} km from {subject}; {LEVELS_DBM[level]} dBm needs {required_km:.1f} km."
    numbers = round(distance_km, 3), round(required_km, 3)
    return ChannelReason(
        who.kind, text, who.name, who.facility_id, who.channel, separation.relation, *numbers, who.caveat
    )
