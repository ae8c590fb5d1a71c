"""Every route but the station lookup."""

from tvws_rx.api import artifacts, changes, channels, lists, map_data, pages, restrictions, status
from tvws_rx.api.live import Live
from tvws_rx.api.routing import Routes


def add_routes(routes: Routes, live: Live) -> None:
    for module in (restrictions, channels, lists, changes, artifacts, status, map_data):
        module.add_routes(routes, live)
    pages.add_routes(routes)
