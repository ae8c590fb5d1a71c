"""A snapshot in a few lines, for a terminal."""

from collections.abc import Mapping

from tvws_rx.manifest import Manifest


def summary_lines(manifest: Manifest) -> list[str]:
    counts = manifest.counts
    width = max(map(len, manifest.inputs))
    lines = [
        f"Snapshot {manifest.snapshot} from {manifest.database.upper()}, "
        f"newest record {manifest.newest_record_date or 'undated'}",
        *(f"  {table:<{width}} {each.rows:>9,} rows  {each.layout}" for table, each in manifest.inputs.items()),
        _total("Stations", counts.stations, counts.stations_by_basis),
        _total("Protections", counts.protections, counts.zones_by_status),
        _total("Findings", counts.findings, counts.findings_by_code),
    ]
    if assumed := counts.zones_by_status.get("assumed"):
        lines.append(f"Zones assumed for want of the source's contour: {assumed:,}")
    return lines


def _total(name: str, total: int, parts: Mapping[str, int]) -> str:
    largest_first = sorted(parts.items(), key=lambda part: -part[1])
    return f"{name:<12}{total:>7,}  {', '.join(f'{count:,} {part}' for part, count in largest_first)}".rstrip()
