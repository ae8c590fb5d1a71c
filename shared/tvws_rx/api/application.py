"""One request in, one response out."""

import json
from contextlib import suppress
from typing import Any

from aws_lambda_powertools import Logger
from aws_lambda_powertools.event_handler import Response
from aws_lambda_powertools.event_handler.exceptions import NotFoundError as NoRouteError
from aws_lambda_powertools.event_handler.openapi.exceptions import RequestValidationError
from aws_lambda_powertools.utilities.typing import LambdaContext
from botocore.exceptions import BotoCoreError, ClientError

from tvws_rx import limits
from tvws_rx.api.cors import Cors
from tvws_rx.api.live import Live
from tvws_rx.api.problems import ApiError, bad_parameter, bad_parameters
from tvws_rx.api.route_groups import RouteGroups
from tvws_rx.api.routing import Routes
from tvws_rx.errors import NotFoundError
from tvws_rx.store.connection import Store


class Application:
    def __init__(self, store: Store, live_cache_s: float, allowed_origins: str, logger: Logger) -> None:
        self._live, self._routes, self._logger = Live(store, live_cache_s), Routes(), logger
        self._cors, self._groups = Cors(allowed_origins), RouteGroups(self._routes, self._live)
        errors = [NoRouteError, RequestValidationError, Exception]
        self._routes.resolver.exception_handler(errors)(self._problem)

    def handle(self, event: dict[str, Any], context: LambdaContext) -> dict[str, Any]:
        self._groups.set_up_for(event["rawPath"])
        self._live.answering_from = None
        method = self._routes.method_asked = event["requestContext"]["http"]["method"]
        allowed = self._routes.methods_for(event["rawPath"]) if method == "OPTIONS" else ""
        response = _plain(204, {"Allow": allowed}, "") if allowed else self._answer(event, context)
        headers = response["headers"]
        headers |= self._cors.headers((event.get("headers") or {}).get("origin"), allowed)
        headers["X-Content-Type-Options"] = "nosniff"
        if self._live.answering_from:
            headers["X-Snapshot"] = self._live.answering_from
        return {**response, "body": "", "isBase64Encoded": False} if method == "HEAD" else response

    def _answer(self, event: dict[str, Any], context: LambdaContext) -> dict[str, Any]:
        try:
            response = self._routes.resolver.resolve(self._tidied(event), context)
            _check_size(response["body"])
        except ApiError as error:
            problem = self._problem(error)
            return _plain(error.status, dict(problem.headers), problem.body or "")
        return response

    def _tidied(self, event: dict[str, Any]) -> dict[str, Any]:
        """A blank parameter, as a form sends, is an absent one."""
        if len(event.get("body") or "") * (3 if event.get("isBase64Encoded") else 4) > 4 * limits.REQUEST_BODY_BYTES:
            raise ApiError(413, f"body: too large. The limit is {limits.in_mib(limits.REQUEST_BODY_BYTES)}.", "body")
        if self._routes.method_asked == "HEAD":
            about = event["requestContext"]
            event = {**event, "requestContext": {**about, "http": {**about["http"], "method": "GET"}}}
        parameters = event.get("queryStringParameters")
        if not parameters or not event["rawPath"].startswith("/v1/"):
            return event
        for name, value in parameters.items():
            # Powertools would keep what comes before the comma, and so read 38,9 as 38.
            if "," in value and any(
                name in each.parameters and name != each.free_text
                for each in self._routes.at(event["rawPath"].rstrip("/"))
            ):
                raise bad_parameter(name, "takes one value, with no comma in it")
        return {**event, "queryStringParameters": {name: value for name, value in parameters.items() if value}}

    def _problem(self, error: Exception) -> Response[str]:
        resolver = self._routes.resolver
        if isinstance(error, NoRouteError):
            error = self._no_such_route(resolver.current_event.path)
        elif isinstance(error, NotFoundError):
            error = ApiError(404, str(error), "station")
        elif isinstance(error, RequestValidationError):
            error = bad_parameters(error.errors())
        if not isinstance(error, ApiError):
            request_id = resolver.current_event.request_context.request_id
            self._logger.error("request failed", exc_info=error, request_id=request_id)
            return ApiError(500, f"Request {request_id} failed. The function's log has the cause.").response(None)
        if self._live.answering_from is None:
            # Only to name the snapshot: the client's mistake is the news, whether or not the table can be read.
            with suppress(BotoCoreError, ClientError):
                self._live.control()
        return error.response(self._live.answering_from)

    def _no_such_route(self, path: str) -> ApiError:
        allowed = self._routes.methods_for(path)
        if allowed and self._routes.resolver.current_event.http_method not in allowed:
            return ApiError(405, f"This route takes {allowed}.", headers={"Allow": allowed})
        return ApiError(404, "There is no such route or station. /docs lists the routes.")


def _plain(status: int, headers: dict[str, Any], body: str) -> dict[str, Any]:
    return {"statusCode": status, "headers": headers, "body": body, "isBase64Encoded": False}


def _check_size(body: str) -> None:
    """Lambda measures the body as it stands, escaped, inside the response's JSON."""
    most_growth = 2 if body.isascii() else 12
    if most_growth * len(body) > limits.RESPONSE_BYTES and len(json.dumps(body)) > limits.RESPONSE_BYTES:
        detail = (
            "The answer is over Lambda's 6 MB. Send Accept-Encoding: gzip, or ask for fewer points or a lower limit."
        )
        raise ApiError(422, detail)
