"""Timing a `railrisk` command or openpyxl in the same way: in a new process, from its start to the work's end."""

import json
import os
import subprocess
import sys
import time
from typing import NamedTuple

from tests.benchmarks.measure import duration, process_megabytes, report


class Run(NamedTuple):
    """`seconds` are the processor's, and `clock` those on the wall."""

    seconds: float
    clock: float
    megabytes: float


def command(*arguments):
    """`railrisk` and its arguments, which must exit with 0; or `openpyxl` or `openpyxl-read-only`, and files."""
    start = time.perf_counter()
    line = [sys.executable, "-m", "tests.benchmarks.commands", *arguments]
    done = subprocess.run(line, stdout=subprocess.PIPE, text=True, errors="replace", check=False)
    clock = time.perf_counter() - start
    assert done.returncode == 0, done.stdout
    seconds, megabytes = json.loads(done.stdout.splitlines()[-1])
    return Run(seconds, clock, megabytes)


def beside(what, ours, peer, goal=""):
    report(what, duration(ours.seconds), duration(peer.seconds), ours.seconds / peer.seconds, goal)


def _work(program, *arguments):
    status = 0
    if program == "railrisk":
        from railrisk_xl.cli import main

        try:
            status = main(arguments, standalone_mode=False) or 0
        except SystemExit as ending:
            status = ending.code
    else:
        import openpyxl

        for path in arguments:
            book = openpyxl.load_workbook(path, read_only=program == "openpyxl-read-only")
            for sheet in book if book.read_only else ():
                list(sheet.values)
    print(json.dumps([time.process_time(), process_megabytes()]), flush=True)
    os._exit(status)  # freeing openpyxl's cells is no part of loading them


if __name__ == "__main__":
    _work(*sys.argv[1:])
