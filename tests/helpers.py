"""Short ways to run the product on a dump."""

import csv
import shutil
import tempfile
import warnings
from datetime import date
from pathlib import Path

import tvws_rx
from tools.dump_builder import HOME, DumpBuilder, away
from tvws_rx.download.providers import open_dump
from tvws_rx.pipeline.resolution import resolve_dump
from tvws_rx.progress import quiet
from tvws_rx.settings import Settings

ROOT = Path(__file__).parents[1]
TODAY = date(2013, 7, 20)


def resolve(source, **options):
    """Stations by call sign, from a DumpBuilder or a path."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", tvws_rx.DataWarning)
        path = source.write(Path(folder)) if isinstance(source, DumpBuilder) else source
        return {station.call_sign: station for station in tvws_rx.resolve(path, **options)}


def resolution_of(path, today=TODAY, **settings):
    with open_dump(str(path), None, "source", today, quiet) as dump:
        return resolve_dump(dump, Settings(**settings), today, quiet)


def received(station):
    return [(protection.channel, protection.source.call_sign) for protection in station.protections]


def codes(station):
    return [finding.code for finding in station.findings]


def row_findings(resolution):
    return [(finding.code, finding.table, finding.line) for finding in resolution.findings if finding.line]


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def translators(count, channel=20, without_source=0, updates=0):
    """A dump in which K02A00, K02A01, ... receive KAAA-TV."""
    dump = DumpBuilder().station("KAAA-TV", channel, away(HOME, 90, 100))
    for number in range(count):
        call_sign = f"K02A{number:02}"
        dump.translator(call_sign, away(HOME, 0, 3 * number), None if number < without_source else "KAAA-TV")
        if number >= count - updates:
            dump.update(call_sign, "v", "KAAA-TV")
    return dump


def national_with(facility_zip, data, folder):
    folder.mkdir()
    for path in (data / "national-2014").iterdir():
        shutil.copyfile(data / "real" / facility_zip if path.name == "facility.zip" else path, folder / path.name)
    return folder
