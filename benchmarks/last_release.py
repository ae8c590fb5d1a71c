"""`resolve` beside release 1.1.0, which is taken from git."""

import compileall
import subprocess
import sys
from functools import partial
from pathlib import Path

from benchmarks.measuring import COMMAND, in_turns, median_run, report, run_process
from tvws_rx.local.template import STACK_FOLDER

RELEASE_COMMIT = "bd2aded"


def checked_out(folder: Path) -> Path:
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE_COMMIT], cwd=STACK_FOLDER)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    compileall.compile_dir(folder / "shared", quiet=1)
    return folder


def release(data: Path, scratch: Path) -> None:
    print("resolve on national beside release 1.1.0, whole process, median of 11")
    package = checked_out(scratch / "release") / "shared"
    old: list[object] = [
        sys.executable,
        "-c",
        f"import sys; sys.path.insert(0, {str(package)!r}); from tvws_rx.cli import main; main()",
    ]
    for what, terrain, target in (("without terrain", "none", 1.1), ("with terrain", data / "terrain", 2.5)):
        arguments = ["resolve", data / "national", "--terrain", terrain, "--out", scratch / "out"]
        contenders = {
            "old": partial(run_process, [*old, *arguments]),
            "new": partial(run_process, [COMMAND, *arguments]),
        }
        before, now = map(median_run, in_turns(contenders, rounds=11).values())
        report(what, now.seconds, "s")
        report(f"{what} / release 1.1.0", now.seconds / before.seconds, "x", target)
        report("its peak memory", now.peak_mb, "MB", 600)
