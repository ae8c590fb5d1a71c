"""The open channels as an installer reads them: the best first, then the runs to bond, then why not more."""

from collections import defaultdict
from collections.abc import Sequence

from tvws_rx.cli.terminal import show, table, warn
from tvws_rx.lookups.channel_answers import ChannelPower, ChannelsAnswer
from tvws_rx.lookups.channel_runs import bondable, in_ranges, power_in_words, strongest
from tvws_rx.rules.channel_plan import TV_BANDS

_CHANNEL_MHZ = 6
_MOST_RUNS = 8


def show_channels(answer: ChannelsAnswer, ground_warning: str | None) -> None:
    powers_dbm = {each.channel: each.max_eirp_dbm for each in answer.channels if each.max_eirp_dbm}
    best = _best(powers_dbm)
    show(f"Best: {best}" if best else "No channel is open here.", bold=True)
    # Most radios tune only UHF.
    in_uhf = {channel: dbm for channel, dbm in powers_dbm.items() if channel in TV_BANDS["uhf"]}
    if max(in_uhf.values(), default=0) < max(powers_dbm.values(), default=0):
        show(f"Best in UHF: {_best(in_uhf) or 'none is open'}", bold=True)
    show(f"At {answer.lat:.5f}, {answer.lon:.5f}, for {_device(answer)}.")
    if ground_warning:
        warn(ground_warning)
    runs = [
        (in_ranges(run), f"{_CHANNEL_MHZ * len(run)} MHz", power_in_words(dbm)) for dbm, run in bondable(powers_dbm)
    ]
    _section(("To bond", "Width", "Power"), runs[:_MOST_RUNS])
    limited = _grouped([each for each in answer.channels if each.max_eirp_dbm and each.reasons])
    _section(
        ("Limited", "Power", "Why not more"), [(name, power_in_words(dbm or 0), why) for name, dbm, why in limited]
    )
    closed = _grouped([each for each in answer.channels if not each.max_eirp_dbm])
    _section(("Closed", "Why"), [(name, why) for name, _, why in closed])
    show("")
    if any(each.reasons[0].caveat for each in answer.channels if each.reasons):
        show("* The contour may be larger than the rule needs: --json says why.")
    show(f"Not checked: {'; '.join(answer.not_checked)}.")
    show(answer.note)


def _best(powers_dbm: dict[int, int]) -> str | None:
    most_dbm, channels = strongest(powers_dbm)
    if most_dbm is None:
        return None
    return f"{power_in_words(most_dbm)} on channel{'s' * (len(channels) > 1)} {in_ranges(channels)}"


def _device(answer: ChannelsAnswer) -> str:
    if answer.haat_m is None:
        return "a portable device"
    haat = f"HAAT {answer.haat_m:g} m"
    if answer.haat_source == "given":
        return f"a fixed device at the given {haat}"
    ground = "the terrain's" if answer.haat_source == "terrain" else "the given"
    return f"an antenna {answer.height_m:g} m above {ground} ground of {answer.ground_m:,.0f} m: {haat}"


def _grouped(channels: Sequence[ChannelPower]) -> list[tuple[str, int | None, str]]:
    """Channels with the same power for the same reason share a line. The strongest come first."""
    groups = defaultdict(list)
    for each in channels:
        first, *others = each.reasons
        too_tall = [reason.text for reason in others if reason.kind == "antenna_height"]
        more = f"({len(others) - len(too_tall)} more)" if len(others) > len(too_tall) else None
        why = " ".join(filter(None, [first.text + "*" * bool(first.caveat), more, *too_tall, each.condition]))
        groups[each.max_eirp_dbm, why].append(each.channel)
    ordered = sorted(groups.items(), key=lambda group: -(group[0][0] or 0))
    return [(in_ranges(numbers), dbm, why) for (dbm, why), numbers in ordered]


def _section(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    if rows:
        show("\n" + table(header, rows))
