"""`tvws-rx at --file` on long lists."""

import random
from functools import partial
from pathlib import Path

from benchmarks.measuring import COMMAND, in_turns, median_run, report, run_process
from tvws_rx.geo.territory import in_us_territory
from tvws_rx.lookups.folder import Folder


def lists(data: Path, scratch: Path) -> None:
    print("Lists of points within 30 km of a station, whole process, median of 3")
    out, chance = scratch / "out", random.Random(1)
    run_process([COMMAND, "resolve", data / "national", "--terrain", data / "terrain", "--out", out])
    sites = [site for station in Folder(out).catalog.stations for site in station.transmitter_sites]
    near = (
        (site.latitude + chance.uniform(-0.19, 0.19), site.longitude + chance.uniform(-0.19, 0.19))
        for site in chance.choices(sites, k=120_000)
    )
    rows = [f"Tower {at},{lat:.6f},{lon:.6f}\n" for at, (lat, lon) in enumerate(near) if in_us_territory(lat, lon)]
    contenders = {}
    for count in (10_000, 100_000):
        towers = scratch / f"{count}.csv"
        towers.write_text("name,lat,lon\n" + "".join(rows[:count]))
        command = [COMMAND, "at", "--file", towers, "--data", out, "--out", scratch / "answers.csv"]
        contenders[towers.name] = partial(run_process, command)
    short, long = map(median_run, in_turns(contenders, rounds=3).values())
    report("100,000 points", long.seconds, "s")
    report("100,000 points / 10,000", long.seconds / short.seconds, "x", 11)
    report("its peak memory", long.peak_mb, "MB", 300)
