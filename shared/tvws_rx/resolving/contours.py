"""Finds the contour of each source transmitter, from the terrain, the pattern tables and the contour file."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from tvws_rx.fcc import tables
from tvws_rx.fcc.contours import read_contours
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.fcc.patterns import read_patterns
from tvws_rx.manifest import TerrainSummary
from tvws_rx.progress import Progress
from tvws_rx.rules.protected_contours import Contours, tiles_needed
from tvws_rx.rules.records import StationRecords, Transmitter

if TYPE_CHECKING:
    from tvws_rx.download.terrain_tiles import TileSupply


def find_contours(
    reader: DumpReader,
    records: StationRecords,
    transmitters: Collection[Transmitter],
    supply: "TileSupply | None",
    progress: Progress,
) -> tuple[Contours, TerrainSummary | None]:
    contours = Contours()
    terrain = _compute(contours, reader, transmitters, supply, progress) if supply else None
    others = [each for each in transmitters if each not in contours.known]
    contours.fill_in(others, read_contours(reader, records, {key for each in others for key in each.application_ids}))
    return contours, terrain


def _compute(
    contours: Contours,
    reader: DumpReader,
    transmitters: Collection[Transmitter],
    supply: "TileSupply",
    progress: Progress,
) -> TerrainSummary:
    from tvws_rx.download.terrain_tiles import load_terrain  # A run with no terrain need not import Pillow.

    patterns = read_patterns(reader, {each.antenna.pattern_id for each in transmitters} - {""})
    emissions = contours.emissions(transmitters, patterns)
    _check_inputs(reader, transmitters, emissions)
    terrain, summary = load_terrain(supply, tiles_needed(emissions.values()), progress)
    with progress.counting("Computing contours", len(emissions), " contours") as advance:
        contours.compute(emissions, terrain, advance)
    if lost := len(emissions) - len(contours.known):
        cause = f" The last download failed because {supply.last_failure}." if supply.last_failure else ""
        reader.warn(
            "terrain_incomplete",
            None,
            f"{lost:,} of {len(emissions):,} contours could not be computed for want of terrain, so published "
            f"ones are used where there are any. Tiles missing from {supply.place}: {summary.missing_tiles:,}. "
            f"Damaged, or not downloaded: {summary.failed_tiles:,}.{cause}",
        )
    return summary


def _check_inputs(reader: DumpReader, transmitters: Collection[Transmitter], usable: Collection[Transmitter]) -> None:
    from_lms = any(each.database == "lms" for each in transmitters)
    table = tables.LMS_PATTERNS if from_lms else tables.CDBS_PATTERNS
    reader.checks.count("sources_without_antenna", table, (each not in usable for each in transmitters))
