"""Open channels as an installer thinks of them: by power, and in runs that a radio can bond."""

from collections.abc import Iterable, Mapping

from tvws_rx.rules.channel_plan import adjacent_channels
from tvws_rx.rules.channels.separation import LEVELS_DBM

_WATTS = dict(zip(LEVELS_DBM, (0.04, 0.1, 0.25, 0.625, 1.6, 4, 10, 16), strict=True))


def runs_of(channels: Iterable[int]) -> list[list[int]]:
    """Neighbours in frequency. 4 and 5, 6 and 7, and 13 and 14 are not."""
    runs: list[list[int]] = []
    for channel in sorted(channels):
        if runs and runs[-1][-1] in adjacent_channels(channel):
            runs[-1].append(channel)
        else:
            runs.append([channel])
    return runs


def bondable(powers_dbm: Mapping[int, int]) -> list[tuple[int, list[int]]]:
    """Each longest run at each power, strongest first. A run's power is that of its weakest channel."""
    return [
        (level, run)
        for level in sorted(set(powers_dbm.values()), reverse=True)
        for run in sorted(runs_of(each for each in powers_dbm if powers_dbm[each] >= level), key=len, reverse=True)
        if len(run) > 1 and min(powers_dbm[each] for each in run) == level
    ]


def in_ranges(channels: Iterable[int]) -> str:
    """Such as 2-4, 7."""
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs_of(channels))


def power_in_words(level_dbm: int) -> str:
    """The watts are the rule's own round numbers."""
    return f"{level_dbm} dBm ({_WATTS[level_dbm]:g} W)"


def strongest(powers_dbm: Mapping[int, int]) -> tuple[int | None, list[int]]:
    """The most power that any channel has, and the channels that have it."""
    most_dbm = max(powers_dbm.values(), default=None)
    return most_dbm, [channel for channel, dbm in powers_dbm.items() if dbm == most_dbm]
