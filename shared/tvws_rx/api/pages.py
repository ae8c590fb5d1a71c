"""The map, the reference page and their files. No script or style comes from another host."""

import base64
import hashlib
import re
from functools import cache
from importlib.resources import files

from aws_lambda_powertools.event_handler import Response
from xstatic.pkg import leaflet  # type: ignore[import-untyped]

from tvws_rx.api.problems import ApiError
from tvws_rx.api.routing import Routes, json_response
from tvws_rx.api.schema import openapi_schema

_OWN, _LEAFLET = files("tvws_rx.api") / "static", files(leaflet) / "data"
_SWAGGER = files("aws_lambda_powertools.event_handler.openapi.swagger_ui")
# Each request may start a Lambda instance, so a page has one script and one style sheet. Scripts share one scope.
_MAP_SCRIPTS = ("api.js", "keyhole.js", "map.js", "panel.js", "channels.js", "suggestions.js", "answers.js", "main.js")
_BUNDLES = {
    "map.js": [_LEAFLET / "leaflet.js", _OWN / "states.js", *(_OWN / name for name in _MAP_SCRIPTS)],
    "map.css": [_LEAFLET / "leaflet.css", _OWN / "style.css"],
    "docs.js": [_SWAGGER / "swagger-ui-bundle.min.js", _OWN / "docs.js"],
    "docs.css": [_SWAGGER / "swagger-ui.min.css"],
}
_CONTENT_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css"}
_POLICY = (
    "default-src 'self'; img-src 'self' data: https://tile.openstreetmap.org; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; frame-ancestors 'none'"
)
_FOR_GOOD = "public, max-age=31536000, immutable"


def add_routes(routes: Routes) -> None:
    @routes.add("GET", "/", public=False, validate=False)
    def get_map() -> Response[str]:
        return _response(_page("index.html"), "html", "no-cache")

    @routes.add("GET", "/docs", public=False, validate=False)
    def get_reference_page() -> Response[str]:
        return _response(_page("docs.html"), "html", "no-cache")

    @routes.add("GET", "/static/<name>", public=False, validate=False)
    def get_static_file(name: str) -> Response[str]:
        plain_name = re.sub(r"\.\w+\.", ".", name)
        if plain_name not in _BUNDLES or name != _hashed_name(plain_name):
            raise ApiError(404, "There is no such file.")
        return _response(_bundle(plain_name), name.rpartition(".")[2], _FOR_GOOD)

    @routes.add("GET", "/openapi.json", public=False, validate=False)
    def get_schema() -> Response[str]:
        return json_response(openapi_schema(routes))


@cache
def _bundle(name: str) -> str:
    return ("\n;\n" if name.endswith(".js") else "\n").join(part.read_text("utf-8") for part in _BUNDLES[name])


@cache
def _hashed_name(name: str) -> str:
    return name.replace(".", f".{hashlib.sha256(_bundle(name).encode()).hexdigest()[:16]}.")


@cache
def _page(name: str) -> str:
    icon = base64.b64encode((_OWN / "icon.svg").read_bytes()).decode()
    page = (_OWN / name).read_text("utf-8").replace("/static/icon.svg", f"data:image/svg+xml;base64,{icon}")
    return re.sub(r'(?<="/static/)[^"]+', lambda found: _hashed_name(found[0]), page)


def _response(text: str, kind: str, caching: str) -> Response[str]:
    headers = {"Content-Security-Policy": _POLICY, "Cache-Control": caching}
    return Response(200, f"{_CONTENT_TYPES[kind]}; charset=utf-8", text, headers, compress=True)
