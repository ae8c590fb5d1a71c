"""A snapshot in a few lines: first what it protects and what is doubtful, then what it was made from."""

from collections.abc import Mapping

from tvws_rx.cli.terminal import show, table, warn
from tvws_rx.manifest import Manifest
from tvws_rx.model import RESTRICTING_STATUSES

INVENTED = "Every station in the sample is invented."
# With its label and total, a line then fits in 100 columns.
_MOST_PARTS_CHARS = 78


def show_summary(manifest: Manifest) -> None:
    counts, statuses = manifest.counts, manifest.counts.zones_by_status
    restricting = sum(statuses.get(each, 0) for each in RESTRICTING_STATUSES)
    sites = f" and {counts.sites:,} of your own sites" if counts.sites else ""
    show(f"{restricting:,} zones restrict white space devices, from {counts.stations:,} stations{sites}.", bold=True)
    filled_in = " with CDBS filling in" if any(name.startswith("cdbs/") for name in manifest.inputs) else ""
    newest = manifest.newest_record_date or "undated"
    show(f"Snapshot {manifest.snapshot} from {manifest.database.upper()}{filled_in}, newest record {newest}")
    if manifest.invented:
        show(INVENTED)
    for warning in manifest.warnings:
        warn(warning)

    totals = [
        ("Stations", counts.stations, counts.stations_by_basis),
        ("Protections", counts.protections, statuses),
        ("Contours", sum(counts.zones_by_contour.values()), counts.zones_by_contour),
        ("Findings", counts.findings, counts.findings_by_code),
    ]
    lines = [f"{name:<12}{total:>7,}  {_largest_first(parts)}".rstrip() for name, total, parts in totals]
    if assumed := statuses.get("assumed"):
        lines.append(f"Zones assumed for want of the source's contour: {assumed:,}")
    checks = ((name, f"{each.share:>6.1%}", f"{each.limit:>4.0%}") for name, each in manifest.checks.items())
    inputs = ((name, f"{each.rows:>9,}", each.layout) for name, each in manifest.inputs.items())
    show("\n".join(["", *lines, ""]))
    show(table(("Check", " Share", "Limit"), checks) + "\n", dim=True)
    show(table(("Table", "     Rows", "Layout"), inputs) + "\n", dim=True)


def _largest_first(parts: Mapping[str, int]) -> str:
    ordered = [f"{count:,} {part}" for part, count in sorted(parts.items(), key=lambda part: -part[1])]
    while len(", ".join(ordered)) > _MOST_PARTS_CHARS and len(ordered) > 2:
        ordered[-2:] = ["and others"]
    return ", ".join(ordered)
