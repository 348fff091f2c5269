"""The steps that run inside an installed environment. The last line printed is the answer, as JSON."""

import base64
import json
import os
import sys
from importlib import import_module, metadata
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from railrisk_xl.errors import FileError
from railrisk_xl.hosts.excel.settings import UDF_MODULE

# Each is imported when it is asked for. A later release asks this one by these names, so only add to them.
STEPS = {
    "check_functions": "installation.worker:check_functions",
    "check_xlwings": "installation.worker:check_xlwings",
    "build_addin": "hosts.excel.build:build_addin",
    "calc_install": "hosts.calc.installation:install",
    "calc_present": "hosts.calc.installation:is_present",
    "calc_uninstall": "hosts.calc.installation:uninstall",
    "calc_diagnose": "hosts.calc.installation:diagnose",
    "stray_processes": "installation.processes:strays",
    "check_server": "installation.processes:start_server",
    "excel_verdict": "installation.processes:self_test",
}


def check_functions() -> None:
    """Calculate the self-test workbook with no spreadsheet program."""
    from railrisk_xl.hosts.embedded import recalculate
    from railrisk_xl.workbooks import build

    verdict = recalculate(build("selftest")).named("Verdict")
    if verdict != "PASS":
        raise FileError(f"The self-test gives {verdict}")


def check_xlwings() -> str:
    """Import what Excel will import. Gives xlwings' version."""
    version = metadata.version("xlwings")
    import_module(UDF_MODULE)
    if sys.platform == "win32":
        import_module("xlwings.com_server")  # xlwings itself passes over a broken pywin32
        for name in (f"xlwings32-{version}.dll", f"xlwings64-{version}.dll"):
            if not (Path(sys.prefix) / name).is_file():
                raise FileError(f"{Path(sys.prefix) / name} is missing. A virus scanner may have taken it.")
    return version


def answer(step: str, *arguments: str) -> dict[str, Any]:
    try:
        result = resolve_name(f"railrisk_xl.{STEPS[step]}")(*arguments)
        return {"result": base64.b64encode(result).decode() if isinstance(result, bytes) else result}
    except FileError as error:
        return {"error": str(error)}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


if __name__ == "__main__":
    try:
        print(f"\n{json.dumps(answer(*sys.argv[1:]))}", flush=True)
    finally:
        # After Ctrl+C too: on Windows, xlwings' exit handler kills every Excel that shows no workbook.
        os._exit(0)
