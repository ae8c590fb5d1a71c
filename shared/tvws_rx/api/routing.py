"""Registers routes with Powertools, and builds their JSON responses."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import msgspec
from aws_lambda_powertools.event_handler import APIGatewayHttpResolver, Response
from msgspec import Struct

Handler = TypeVar("Handler", bound=Callable[..., Any])

# Smaller bodies gain too little from gzip to pay for it, and larger ones are near Lambda's limit.
_COMPRESS_OVER_CHARS = 200_000


class Route(Struct, frozen=True):
    """`answer` and `body` are the types that the OpenAPI schema gives. With `public` false it is left out."""

    method: str
    rule: str
    public: bool
    answer: Any = None
    body: Any = None


class Routes:
    def __init__(self) -> None:
        self.resolver = APIGatewayHttpResolver()
        self.all: list[Route] = []

    def add(
        self,
        method: str,
        rule: str,
        *,
        answer: Any = None,
        body: Any = None,
        public: bool = True,
        validate: bool = True,
    ) -> Callable[[Handler], Handler]:
        """The first line of the function's docstring is its summary, and the rest its description."""

        def register(function: Handler) -> Handler:
            self.all.append(Route(method, rule, public, answer, body))
            summary, _, description = (function.__doc__ or "").partition("\n")
            return self.resolver.route(
                rule,
                method,
                summary=summary.rstrip("."),
                description=" ".join(description.split()) or None,
                operation_id=function.__name__,
                include_in_schema=public,
                enable_validation=validate,
            )(function)

        return register

    def methods_for(self, path: str) -> list[str]:
        return [route.method for route in self.all if re.fullmatch(re.sub(r"<\w+>", "[^/]+", route.rule), path)]


def json_response(answer: object) -> Response[str]:
    body = msgspec.json.encode(answer).decode()
    return Response(200, "application/json", body, compress=len(body) > _COMPRESS_OVER_CHARS)
