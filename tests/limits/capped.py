"""Running many commands, each in a process of its own under a cap on memory and processor time."""

import faulthandler
import importlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path
from typing import NamedTuple

MEGABYTES, SECONDS = 500, 20
# The cap counts memory that is only reserved, as oxidd's stack of 1 GB is.
SPARING = {"OPENBLAS_NUM_THREADS": "1", "OXIDD_STACK_SIZE": str(2**24)}
# Imported once, before the processes are forked.
WARM = (
    "audit.diff",
    "audit.report",
    "audit.verifying",
    "exchange.openpsa.reader",
    "survey.collecting",
    "pictures.embedding",
    "intake.filling",
)


class Outcome(NamedTuple):
    """A negative `status` is the signal that ended the process."""

    status: int
    said: str
    seconds: float
    megabytes: int


def run_capped(commands, folder):
    """Each command's outcome, by its key. A command is the list of `railrisk`'s arguments."""
    done = subprocess.run(
        [sys.executable, __file__],
        input=json.dumps([list(map(str, command)) for command in commands.values()]),
        cwd=folder,
        env=os.environ | SPARING,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return {key: Outcome(*found) for key, found in zip(commands, json.loads(done.stdout), strict=True)}


def _child(main, arguments, output):
    import resource

    status = 70
    try:
        held = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_DATA, (held + MEGABYTES * 2**20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS + 1))
        faulthandler.register(signal.SIGXCPU, output, chain=True)  # says where the time went
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
        main(arguments)
    except SystemExit as end:
        status = end.code
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        os._exit(status)


def _serve():
    from railrisk_xl.cli import main

    for module in WARM:
        importlib.import_module(f"railrisk_xl.{module}")
    outcomes = []
    for arguments in json.load(sys.stdin):
        with tempfile.TemporaryFile() as output:
            if not (child := os.fork()):
                _child(main, arguments, output)
            _, status, used = os.wait4(child, 0)
            output.seek(0)
            said = output.read(10**6).decode(errors="replace")
        seconds = used.ru_utime + used.ru_stime
        outcomes.append((os.waitstatus_to_exitcode(status), said, seconds, used.ru_maxrss // 1024))
    json.dump(outcomes, sys.stdout)


if __name__ == "__main__":
    _serve()
