"""`tvws-rx channels` beside `tvws-rx at`."""

from functools import partial
from pathlib import Path

from benchmarks.measuring import COMMAND, in_turns, median_run, report, run_process
from benchmarks.point_lists import places_near_stations
from tools.list_writer import FORMATS
from tvws_rx.lookups.folder import Folder
from tvws_rx.propagation.terrain import tile_name, tiles_under


def channels(data: Path, scratch: Path) -> None:
    print("channels beside at, on national with the lists of 2014, whole process")
    out, towers, terrain = scratch / "out", scratch / "towers.csv", data / "terrain"
    run_process(
        [
            COMMAND,
            "resolve",
            data / "national",
            "--certified",
            data / "certified-2014",
            "--terrain",
            terrain,
            "--out",
            out,
        ]
    )
    places = (
        each
        for each in places_near_stations(Folder(out))[:15_000]
        if all((terrain / tile_name(index)).exists() for index in tiles_under(each.latitude, each.longitude))
    )
    towers.write_bytes(FORMATS["CSV"](list(places)[:10_000]))
    of_list = ["--file", towers, "--out", scratch / "answers.csv"]
    questions: dict[str, tuple[list[object], list[object], int, float]] = {
        "one spot": ([40.76, -111.89], ["--height-m", 30], 11, 3),
        "10,000 towers": (list(of_list), [], 5, 8),
    }
    for what, (question, height, rounds, target) in questions.items():
        contenders = {
            "at": partial(run_process, [COMMAND, "at", *question, "--data", out]),
            "channels": partial(run_process, [COMMAND, "channels", *question, *height, "--data", out]),
        }
        at, open_channels = map(median_run, in_turns(contenders, rounds).values())
        report(f"{what}, median of {rounds}", open_channels.seconds, "s")
        report("channels / at", open_channels.seconds / at.seconds, "x", target)
        report("its peak memory", open_channels.peak_mb, "MB")
