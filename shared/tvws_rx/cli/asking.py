"""What the lookup commands share: the folder, the place or list that is asked about, and JSON."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click
import msgspec

from tvws_rx.cli.terminal import options, without_collection
from tvws_rx.rules.receive.separations import ALLOWED_UNCERTAINTY_M

if TYPE_CHECKING:
    from tvws_rx.lookups.folder import Folder

PATH = click.Path(path_type=Path)
# A negative longitude would pass for an option.
TAKES_COORDINATES = {"ignore_unknown_options": True}
_LIST_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".kml", ".kmz", "json", ".gpx")

json_option = click.option("--json", "as_json", is_flag=True, help="Print the API's answer.")
folder_options = options(
    click.option(
        "--data", type=PATH, default="out", metavar="DIR", show_default=True, help="A folder that resolve wrote."
    ),
    json_option,
)
place_options = options(
    click.argument("place", nargs=-1, metavar="[LATITUDE LONGITUDE]"),
    click.option(
        "--file", type=PATH, metavar="FILE", help="Places in CSV, xlsx, KML, KMZ, GeoJSON or GPX, to answer as CSV."
    ),
    click.option("--out", type=PATH, metavar="FILE", help="Write that CSV here instead."),
    click.option("--encoding", metavar="NAME", help="The list's encoding, if it is neither Unicode nor Windows-1252."),
    click.option(
        "--uncertainty-m",
        type=float,
        default=ALLOWED_UNCERTAINTY_M,
        show_default=True,
        help="Of the device's location, in metres.",
    ),
)


def open_folder(path: Path) -> "Folder":
    with without_collection():
        from tvws_rx.lookups.folder import Folder

        return Folder(path)


def print_json(answer: object) -> None:
    click.echo(msgspec.json.format(msgspec.json.encode(answer)))


def check_place_or_file(place: Sequence[str], file: Path | None, has_file_options: bool) -> None:
    if unknown := [each for each in place if each.startswith("--")]:
        known = (name for each in click.get_current_context().command.params for name in each.opts)
        raise click.NoSuchOption(unknown[0], possibilities=[name for name in known if name.startswith(unknown[0][:5])])
    if bool(place) == bool(file) or (has_file_options and not file):
        raise click.UsageError("Give either coordinates, such as 46.6 -109.13, or --file and its options.")
    if len(place) == 1 and place[0].lower().endswith(_LIST_SUFFIXES):
        raise click.UsageError(f"For a list of places, use --file {place[0]}")
