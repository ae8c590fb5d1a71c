"""Which channels are open at a spot. What this needs is slow to import, so that waits for its first request."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

import msgspec
from aws_lambda_powertools.event_handler import Response
from aws_lambda_powertools.event_handler.openapi.params import Query

from tvws_rx.api.live import Live
from tvws_rx.api.problems import ApiError
from tvws_rx.api.restrictions import LatitudeQuery, LongitudeQuery, UncertaintyQuery
from tvws_rx.api.routing import Routes, json_response
from tvws_rx.errors import NoContoursError, QuestionError
from tvws_rx.lookups.channel_answers import ChannelsAnswer, Question
from tvws_rx.lookups.points import DEFAULT_UNCERTAINTY_M
from tvws_rx.rules.channels.device_limits import DeviceKind

if TYPE_CHECKING:
    from tvws_rx.lookups.channels import ChannelFinder, Outcome

Height = Annotated[float | None, Query(allow_inf_nan=False, description="The antenna above the ground, in metres")]
Haat = Annotated[float | None, Query(allow_inf_nan=False, description="Or its height above average terrain, in metres")]
Ground = Annotated[float | None, Query(allow_inf_nan=False, description="Metres above the sea, in place of the tiles'")]
Device = Annotated[DeviceKind, Query(description="A portable device is Mode II, and needs no height")]


def add_routes(routes: Routes, live: Live) -> None:
    def load_finder(location: str) -> "ChannelFinder":
        from tvws_rx.api.channel_data import channel_finder

        return channel_finder(live.store, location)

    def outcome_of(question: Question) -> tuple["ChannelFinder", "Outcome"]:
        try:
            finder = live.loaded(live.snapshot(), load_finder)
            return finder, finder.outcome(question)
        except NoContoursError as error:
            raise ApiError(409, str(error)) from None
        except QuestionError as error:
            raise ApiError(422, str(error), error.parameter) from None

    @routes.add("GET", "/v1/channels", answer=ChannelsAnswer)
    def get_channels(
        lat: LatitudeQuery,
        lon: LongitudeQuery,
        height_m: Height = None,
        haat_m: Haat = None,
        ground_m: Ground = None,
        device: Device = "fixed",
        uncertainty_m: UncertaintyQuery = DEFAULT_UNCERTAINTY_M,
    ) -> Response[str]:
        """Each of channels 2 to 36 at a spot, with its highest power and what stops the next.

        A fixed device must give `height_m` or `haat_m`. It is a planning answer.
        """
        routes.refuse_unknown_parameters()
        finder, outcome = outcome_of(Question(lat, lon, height_m, haat_m, ground_m, device, uncertainty_m))
        return json_response(finder.answer(outcome, datetime.now(UTC).date()))

    @routes.add("GET", "/map/limits/<channel>", public=False, validate=False)
    def get_map_limits(channel: str) -> Response[str]:
        """The outlines of what limits one channel. It takes the parameters of /v1/channels."""
        from tvws_rx.api.channel_data import limit_outlines

        try:
            question = msgspec.convert(routes.resolver.current_event.query_string_parameters, Question, strict=False)
        except msgspec.ValidationError as error:
            raise ApiError(422, f"{error}.") from None
        finder, outcome = outcome_of(question)
        verdicts = (each for each in outcome.verdicts if str(each.channel) == channel)
        return json_response({"items": [item for each in verdicts for item in limit_outlines(each, finder, question)]})
