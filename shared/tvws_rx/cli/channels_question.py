"""What `channels --file` asks of each tower."""

from contextlib import suppress
from datetime import date

from msgspec.structs import replace

from tvws_rx.cli.list_answering import Answer, ListQuestion
from tvws_rx.errors import InputError, QuestionError
from tvws_rx.lookups.channel_answers import NOTE, Question
from tvws_rx.lookups.channel_runs import strongest
from tvws_rx.lookups.channels import ChannelFinder, Outcome
from tvws_rx.rules.channels.device_limits import LOW_ANTENNA_CONDITION
from tvws_rx.rules.channels.powers import Verdict
from tvws_rx.rules.channels.separation import LEVELS_DBM
from tvws_rx.user_files.columns.heights import Heights
from tvws_rx.user_files.columns.measures import Device
from tvws_rx.user_files.columns.uncertainty import Uncertainty
from tvws_rx.user_files.earlier_answers import CHANNEL_COLUMNS
from tvws_rx.user_files.tower_lists import Tower


def channels_question(finder: ChannelFinder, options: Question, as_json: bool, today: date) -> ListQuestion:
    """`options` has the device, and the heights and uncertainty for rows that give none."""

    def answer(tower: Tower) -> Answer:
        place = {"lat": tower.point.latitude, "lon": tower.point.longitude, "uncertainty_m": tower.uncertainty_m}
        heights = {"height_m": tower.height_m, "haat_m": tower.haat_m, "ground_m": tower.ground_m}
        outcome = _outcome(finder, replace(options, **place, **heights), options)
        haat = outcome.haat
        if haat and haat.warning:
            # In a long list a warning would be missed, and too low a ground makes channels look open.
            raise InputError(f"{haat.warning} If it is right, give the HAAT too.")
        measures = (tower.height_m, haat.haat_m, haat.ground_m) if haat else (None, None, None)
        return Answer(_cells(outcome), measures, finder.answer(outcome, today) if as_json else None)

    return ListQuestion(
        uses=(Heights, Uncertainty) if options.device == "fixed" else (Uncertainty,),
        defaults=Device(
            height_m=options.height_m,
            haat_m=options.haat_m,
            ground_m=options.ground_m,
            uncertainty_m=options.uncertainty_m,
        ),
        columns=CHANNEL_COLUMNS,
        measures=("height_m", "haat_m", "ground_m"),
        note=f"Not checked: {'; '.join(finder.not_checked)}. {NOTE}",
        answer=answer,
        is_slow=True,
    )


def _outcome(finder: ChannelFinder, question: Question, options: Question) -> Outcome:
    """The option's HAAT must not put a tower lower than its own height does."""
    if options.haat_m is not None and question.haat_m == options.haat_m and question.height_m != options.height_m:
        # With no tile, the option is all there is.
        with suppress(QuestionError):
            own = finder.outcome(replace(question, haat_m=None))
            if own.haat and own.haat.haat_m > options.haat_m:
                return own
    return finder.outcome(question)


def _cells(outcome: Outcome) -> tuple[object, ...]:
    """Spaces, and no colons or hyphens, so that a spreadsheet takes no list of channels for a time or a date."""
    powers_dbm = {each.channel: each.max_eirp_dbm for each in outcome.verdicts if each.max_eirp_dbm}
    best_dbm, best_channels = strongest(powers_dbm)
    why = [f"{each.channel} {_cause(each)}" for each in outcome.verdicts if not each.max_eirp_dbm]
    sentences = [f"Closed: {'; '.join(why)}."] if why else []
    if any(outcome.condition_of(each) for each in outcome.verdicts if each.max_eirp_dbm == LEVELS_DBM[0]):
        sentences.append(f"16 dBm: {LOW_ANTENNA_CONDITION}")
    return (
        " ".join(map(str, powers_dbm)) or "none",
        " ".join(f"{channel}={dbm}" for channel, dbm in powers_dbm.items()),
        " ".join(map(str, best_channels)),
        best_dbm,
        " ".join(sentences),
    )


def _cause(verdict: Verdict) -> str:
    if not verdict.separations:
        return f"({verdict.caps[0].kind.replace('_', ' ')})"
    first = verdict.separations[0]
    return first.protected.name + " adjacent" * (first.relation == "adjacent")
