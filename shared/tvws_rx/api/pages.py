"""The map, the reference page and their files. No script or style comes from another host."""

from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

from aws_lambda_powertools.event_handler import Response
from xstatic.pkg import leaflet  # type: ignore[import-untyped]

from tvws_rx.api.problems import ApiError
from tvws_rx.api.routing import Routes, json_response
from tvws_rx.api.schema import openapi_schema

_CONTENT_TYPES = {
    "html": "text/html",
    "js": "text/javascript",
    "css": "text/css",
    "json": "application/json",
    "svg": "image/svg+xml",
}
_POLICY = (
    "default-src 'self'; img-src 'self' data: https://tile.openstreetmap.org; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; frame-ancestors 'none'"
)


def add_routes(routes: Routes) -> None:
    @routes.add("GET", "/", public=False, validate=False)
    def get_map() -> Response[str]:
        return _file_response("index.html")

    @routes.add("GET", "/docs", public=False, validate=False)
    def get_reference_page() -> Response[str]:
        return _file_response("docs.html")

    @routes.add("GET", "/static/<name>", public=False, validate=False)
    def get_static_file(name: str) -> Response[str]:
        return _file_response(name)

    @routes.add("GET", "/openapi.json", public=False, validate=False)
    def get_schema() -> Response[str]:
        return json_response(openapi_schema(routes))


@cache
def _static_files() -> dict[str, Traversable]:
    swagger = files("aws_lambda_powertools.event_handler.openapi.swagger_ui")
    return {
        **{file.name: file for file in (files("tvws_rx.api") / "static").iterdir()},
        **{name: files(leaflet) / "data" / name for name in ("leaflet.js", "leaflet.css")},
        **{name: swagger / name for name in ("swagger-ui-bundle.min.js", "swagger-ui.min.css")},
    }


def _file_response(name: str) -> Response[str]:
    if name not in _static_files():
        raise ApiError(404, "There is no such file.")
    content_type = f"{_CONTENT_TYPES[name.rpartition('.')[2]]}; charset=utf-8"
    headers = {"Content-Security-Policy": _POLICY, "Cache-Control": "max-age=300"}
    return Response(200, content_type, _static_files()[name].read_text("utf-8"), headers, compress=True)
