"""Runs the real `tvws-rx serve` command."""

import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

COMMAND = str(Path(sys.executable).with_name("tvws-rx"))


class Server(NamedTuple):
    url: str
    output: str


@contextmanager
def running_server(*arguments):
    command = [COMMAND, "serve", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            output = ""
            while not (serving := re.search(r"Serving on (\S+)", output)):
                line = process.stdout.readline()
                assert line, output
                output += line
            yield Server(serving[1], output)
        finally:
            process.terminate()
            process.communicate()
    assert process.returncode == 0
