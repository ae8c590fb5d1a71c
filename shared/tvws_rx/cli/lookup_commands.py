"""`station`, `at` and `diff`: questions to a folder that `resolve` wrote."""

from pathlib import Path
from typing import TYPE_CHECKING

import click
import msgspec

from tvws_rx.cli.terminal import without_collection

if TYPE_CHECKING:
    from tvws_rx.lookups.folder import Folder

_PATH = click.Path(path_type=Path)
_data_option = click.option(
    "--data", type=_PATH, default="out", metavar="DIR", show_default=True, help="A folder that resolve wrote."
)
_json_option = click.option("--json", "as_json", is_flag=True, help="Print the API's answer.")


def _open(path: Path) -> "Folder":
    with without_collection():
        from tvws_rx.lookups.folder import Folder

        return Folder(path)


def _print_json(answer: object) -> None:
    click.echo(msgspec.json.format(msgspec.json.encode(answer)))


@click.command()
@click.argument("name", nargs=-1, required=True)
@_data_option
@_json_option
def station(name: tuple[str, ...], data: Path, as_json: bool) -> None:
    """What a station receives, where and why.

    NAME is a call sign, a former one or a facility ID. For a source it says who receives it, and for a town which
    stations are there.
    """
    from tvws_rx.cli import reports
    from tvws_rx.lookups.page import Page
    from tvws_rx.lookups.stations import StationAnswer

    folder, key = _open(data), " ".join(name).strip()
    catalog, snapshot = folder.catalog, folder.manifest.snapshot
    found, sources, site = catalog.station(key), catalog.sources_named(key), catalog.site(key)
    if found and as_json:
        _print_json(StationAnswer.of(found, snapshot))
    elif sources and as_json:
        _print_json(Page(snapshot, catalog.receiving(catalog.stations, key), None))
    elif site and as_json:
        _print_json(site)
    elif found or sources or site:
        reports.show_station(
            found or site, catalog.sources_named(str(found.facility_id)) if found else sources, catalog
        )
    elif not as_json and (
        items := [each for each in catalog.search_index.find(key, 200) if each.match.startswith("town")]
    ):
        reports.show_found(items)
    else:
        reports.show_data_age(folder.manifest, err=True)
        raise catalog.not_found(key, "")
    if not as_json:
        reports.show_data_age(folder.manifest)


# A negative longitude would pass for an option.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("place", nargs=-1, metavar="[LATITUDE LONGITUDE]")
@click.option(
    "--file", type=_PATH, metavar="FILE", help="Places in CSV, xlsx, KML, KMZ, GeoJSON or GPX, to answer as CSV."
)
@click.option("--out", type=_PATH, metavar="FILE", help="Write that CSV here instead.")
@click.option("--encoding", metavar="NAME", help="The list's encoding, if it is neither Unicode nor Windows-1252.")
@click.option("--eirp-w", type=float, default=4, show_default=True, help="The device's EIRP in watts, up to 16.")
@click.option("--uncertainty-m", type=float, default=50, show_default=True, help="Of the device's location, in metres.")
@_data_option
@_json_option
def at(
    place: tuple[str, ...],
    file: Path | None,
    out: Path | None,
    encoding: str | None,
    eirp_w: float,
    uncertainty_m: float,
    data: Path,
    as_json: bool,
) -> None:
    """Which channels translators restrict at a place, or at each in a list.

    Coordinates are decimal degrees, or degrees, minutes and seconds. The exit status is 1 if a place cannot be read
    or is outside US territory.
    """
    from tvws_rx.cli import reports
    from tvws_rx.geo.typed_coordinates import read_point
    from tvws_rx.lookups import points

    if unknown := [each for each in place if each.startswith("--")]:
        raise click.NoSuchOption(
            unknown[0],
            possibilities=[name for each in at.params for name in each.opts if name.startswith(unknown[0][:5])],
        )
    if bool(place) == bool(file) or ((out or encoding) and not file):
        raise click.UsageError("Give either coordinates, such as 46.6 -109.13, or --file and its options.")
    if len(place) == 1 and place[0].lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".kml", ".kmz", "json", ".gpx")):
        raise click.UsageError(f"For a list of places, use --file {place[0]}")
    points.check_device(eirp_w, uncertainty_m)
    if file:
        from tvws_rx.cli.list_answering import answer_list
        from tvws_rx.cli.restrictions_question import restrictions_question

        folder = _open(data)
        question = restrictions_question(folder.index, eirp_w, uncertainty_m)
        complete = answer_list(question, folder.manifest, file, encoding, out, as_json)
    else:
        point, folder = read_point(" ".join(place)), _open(data)
        result = points.result_at(
            folder.index_near(point.latitude), point.latitude, point.longitude, eirp_w, uncertainty_m
        )
        complete = result.in_us_territory
        if as_json:
            _print_json(points.PointAnswer.of(result, folder.manifest.snapshot))
        else:
            reports.show_point(result)
            reports.show_data_age(folder.manifest)
    if not complete:
        raise SystemExit(1)


@click.command()
@click.argument("old_dir", type=_PATH)
@click.argument("new_dir", type=_PATH)
@_json_option
def diff(old_dir: Path, new_dir: Path, as_json: bool) -> None:
    """Whose protections differ between two folders."""
    from tvws_rx.cli import reports
    from tvws_rx.rules.receive.changes import differences, site_differences

    old, new = _open(old_dir), _open(new_dir)
    stations = differences(old.catalog.stations, new.catalog.stations)
    sites = site_differences(old.catalog.sites, new.catalog.sites)
    if as_json:
        ids = {"snapshot": new.manifest.snapshot, "previous_snapshot": old.manifest.snapshot}
        _print_json({**ids, "items": stations, "sites": sites, "next_cursor": None})
    else:
        reports.show_differences([*stations, *sites])


COMMANDS = [station, at, diff]
