"""`station`, `at`, `channels` and `diff`: questions to a folder that `resolve` wrote."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any, get_args

import click

from tvws_rx.cli.asking import (
    PATH,
    TAKES_COORDINATES,
    check_place_or_file,
    folder_options,
    json_option,
    open_folder,
    place_options,
    print_json,
)
from tvws_rx.cli.terminal import without_collection
from tvws_rx.rules.channels.device_limits import DeviceKind
from tvws_rx.rules.receive.separations import LOWEST_TIER


@click.command()
@click.argument("name", nargs=-1, required=True)
@folder_options
def station(name: tuple[str, ...], data: Path, as_json: bool) -> None:
    """What a station receives, where and why.

    NAME is a call sign, a former one or a facility ID. For a source it says who receives it, and for a town which
    stations are there.
    """
    from tvws_rx.cli import reports
    from tvws_rx.lookups.page import Page
    from tvws_rx.lookups.stations import StationAnswer

    folder, key = open_folder(data), " ".join(name).strip()
    catalog, snapshot = folder.catalog, folder.manifest.snapshot
    found, sources, site = catalog.station(key), catalog.sources_named(key), catalog.site(key)
    if found and as_json:
        print_json(StationAnswer.of(found, snapshot))
    elif sources and as_json:
        print_json(Page(snapshot, catalog.receiving(catalog.stations, key), None))
    elif site and as_json:
        print_json(site)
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


@click.command(context_settings=TAKES_COORDINATES)
@place_options
@click.option(
    "--eirp-w",
    type=float,
    default=LOWEST_TIER.max_eirp_w,
    show_default=True,
    help="The device's EIRP in watts, up to 16.",
)
@folder_options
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
    or is outside US territory. For the channels that are open, use `channels`.
    """
    from tvws_rx.cli import reports
    from tvws_rx.geo.typed_coordinates import read_point
    from tvws_rx.lookups import points

    check_place_or_file(place, file, bool(out or encoding))
    points.check_device(eirp_w, uncertainty_m)
    if file:
        from tvws_rx.cli.list_answering import answer_list
        from tvws_rx.cli.restrictions_question import restrictions_question

        folder = open_folder(data)
        question = restrictions_question(folder.index, eirp_w, uncertainty_m)
        complete = answer_list(question, folder.manifest, file, encoding, out, as_json)
    else:
        point, folder = read_point(" ".join(place)), open_folder(data)
        result = points.result_at(
            folder.index_near(point.latitude), point.latitude, point.longitude, eirp_w, uncertainty_m
        )
        complete = result.in_us_territory
        if as_json:
            print_json(points.PointAnswer.of(result, folder.manifest.snapshot))
        else:
            reports.show_point(result)
            reports.show_data_age(folder.manifest)
    if not complete:
        raise SystemExit(1)


@click.command(context_settings=TAKES_COORDINATES)
@place_options
@click.option(
    "--height-m", type=float, help="The antenna's height above the ground. A fixed device must give a height."
)
@click.option("--haat-m", type=float, help="Or its height above average terrain, which needs no terrain tiles.")
@click.option("--ground-m", type=float, help="The ground's height above the sea, in place of the tiles'.")
@click.option(
    "--device", type=click.Choice(get_args(DeviceKind), case_sensitive=False), default="fixed", show_default=True
)
@click.option("--terrain", metavar="DIR|URL|aws", help="The tiles, if they are no longer where resolve found them.")
@folder_options
def channels(
    place: tuple[str, ...],
    file: Path | None,
    out: Path | None,
    encoding: str | None,
    terrain: str | None,
    data: Path,
    as_json: bool,
    **device: Any,
) -> None:
    """Which channels are open at a place, or at each in a list, at what power, and why not.

    It is a planning answer: a radio may take its channels only from a certified database.
    """
    from tvws_rx.cli import reports
    from tvws_rx.download.device_terrain import tiles_at
    from tvws_rx.geo.typed_coordinates import read_point
    from tvws_rx.lookups.channel_answers import Question, check_device

    check_place_or_file(place, file, bool(out or encoding))
    check_device(given := Question(0, 0, **device))
    today = datetime.now(UTC).date()
    if file:
        from tvws_rx.cli.channels_question import channels_question
        from tvws_rx.cli.list_answering import answer_list

        folder = open_folder(data)
        with without_collection():
            question = channels_question(folder.channel_finder(tiles_at, terrain), given, as_json, today)
        if not answer_list(question, folder.manifest, file, encoding, out, as_json):
            raise SystemExit(1)
        return
    point, folder = read_point(" ".join(place)), open_folder(data)
    with without_collection():
        finder = folder.channel_finder(tiles_at, terrain, point.latitude)
    outcome = finder.outcome(Question(point.latitude, point.longitude, **device))
    if as_json:
        print_json(finder.answer(outcome, today))
    else:
        from tvws_rx.cli.channel_report import show_channels

        show_channels(finder.answer(outcome, today), outcome.haat.warning if outcome.haat else None)
        reports.show_data_age(folder.manifest)


@click.command()
@click.argument("old_dir", type=PATH)
@click.argument("new_dir", type=PATH)
@json_option
def diff(old_dir: Path, new_dir: Path, as_json: bool) -> None:
    """Whose protections differ between two folders."""
    from tvws_rx.cli import reports
    from tvws_rx.rules.receive.changes import differences, site_differences

    old, new = open_folder(old_dir), open_folder(new_dir)
    stations = differences(old.catalog.stations, new.catalog.stations)
    sites = site_differences(old.catalog.sites, new.catalog.sites)
    if as_json:
        ids = {"snapshot": new.manifest.snapshot, "previous_snapshot": old.manifest.snapshot}
        print_json({**ids, "items": stations, "sites": sites, "next_cursor": None})
    else:
        reports.show_differences([*stations, *sites])


COMMANDS = [station, at, channels, diff]
