"""Errors as RFC 9457 problem details."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

import msgspec
from aws_lambda_powertools.event_handler import Response
from msgspec import Struct

PROBLEM_JSON = "application/problem+json"
_MOST_PARAMETERS_NAMED = 10


class Problem(Struct):
    type: str
    title: str
    status: int
    detail: str
    parameter: str | None
    snapshot: str | None


class ApiError(Exception):
    def __init__(
        self, status: int, detail: str, parameter: str | None = None, headers: dict[str, str] | None = None
    ) -> None:
        super().__init__(detail)
        self.status, self.parameter, self.headers = status, parameter, headers

    def response(self, snapshot_id: str | None) -> Response[str]:
        # Both may quote the request, whose text need not be valid Unicode.
        detail, parameter = (each.encode(errors="replace").decode() for each in (str(self), self.parameter or ""))
        problem = Problem(
            "about:blank", HTTPStatus(self.status).phrase, self.status, detail, parameter or None, snapshot_id
        )
        return Response(self.status, PROBLEM_JSON, msgspec.json.encode(problem).decode(), self.headers)


def bad_parameter(parameter: str, cause: str) -> ApiError:
    return ApiError(422, f"{parameter}: {cause}.", parameter)


def bad_parameters(errors: Sequence[Mapping[str, Any]]) -> ApiError:
    """From Powertools' validation errors, whose `loc` is the place and then the name."""
    causes = [f"{error['loc'][1]}: {error.get('msg', error['type'])}." for error in errors[:_MOST_PARAMETERS_NAMED]]
    return ApiError(422, " ".join(causes), str(errors[0]["loc"][1]))
