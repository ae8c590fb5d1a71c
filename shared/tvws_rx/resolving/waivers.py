"""Which covered stations the waivers setting names."""

from collections.abc import Sequence

from tvws_rx.rules.directory import Directory
from tvws_rx.rules.receive.receptions import Reception
from tvws_rx.settings import Settings


def waived_stations(
    settings: Settings, receptions: Sequence[Reception], directory: Directory
) -> tuple[set[int], list[str]]:
    """Their facility IDs, and a warning if a waiver names none of them."""
    covered = {each.station.facility_id for each in receptions}
    named = {
        **{str(each): directory.with_id(each) for each in settings.waived_facility_ids},
        **{each: directory.with_call_sign(each) for each in settings.waived_call_signs},
    }
    found = {name: each.facility_id for name, each in named.items() if each and each.facility_id in covered}
    idle = ", ".join(name for name in named if name not in found)
    advice = "A waiver names the receiving station, not its source."
    warnings = [f"No covered station has these waived facility IDs or call signs: {idle}. {advice}"] if idle else []
    return set(found.values()), warnings
