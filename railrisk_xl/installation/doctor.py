"""Find what is wrong with an installation, and say how to mend it. It changes nothing."""

from __future__ import annotations

import hashlib
import platform
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from railrisk_xl import __version__
from railrisk_xl.errors import FileError
from railrisk_xl.hosts.changes import explained
from railrisk_xl.hosts.excel import settings
from railrisk_xl.installation import policies, worker
from railrisk_xl.installation.environment import DoesNotRunError, Environment, Record, read_record
from railrisk_xl.installation.installer import Say
from railrisk_xl.installation.places import Places, in_onedrive

Check = tuple[str, Callable[[], list[str] | None]]
_AGAIN = "Run the installer again."


def doctor(places: Places, say: Say, excel: bool = False) -> bool:
    """Whether all is well. With `excel`, the self-test must pass in Excel too."""
    record = read_record(places.record)
    say(f"RailRisk {__version__}, Python {platform.python_version()}, {platform.platform()}")
    say(f"Installed: RailRisk {record.version} in {record.location}\n" if record else "Not installed.\n")
    count = 0
    for title, check in _checks(places, record, excel):
        stop = False
        try:
            troubles = check() or []
        except DoesNotRunError as error:
            cause = "The Python that it was made from may have been removed, or programs may not run here."
            troubles, stop = [f"{error}\n{cause} {_AGAIN} Its --folder chooses another place."], True
        except (FileError, OSError) as error:
            troubles = [f"{explained(error)}\n{_AGAIN}"]
        say(f"{'PROBLEM' if troubles else 'ok':<9}{title}")
        for line in "\n".join(troubles).splitlines():
            say(f"{'':<11}{line}")
        count += len(troubles)
        if stop:
            say("The other checks need that Python, and were not run.")
            break
    say(f"\n{count} problem{'s' * (count > 1)} found." if count else "\nNo problem found.")
    if places.addin and not (count or excel):
        say("To try the functions in Excel itself, run: railrisk doctor --excel")
    return not count


def _checks(places: Places, record: Record | None, excel: bool) -> Iterator[Check]:
    if places.addin:
        yield "Excel's settings allow the add-in", lambda: policies.troubles(policies.read_registry)
    if record is None:
        if places.addin or places.record.exists():
            trouble = f"{places.record} is missing or damaged. Run the installer."
            yield "RailRisk is installed", lambda: [trouble]
        else:
            yield "Every function gives its expected result in this Python", _functions_here
    else:
        environment, ask = record.environment, record.environment.ask
        yield "The installation is outside OneDrive", partial(_onedrive, environment)
        if places.addin:
            yield "The add-in is in Excel's start-up folder", partial(_addin, places.addin, record)
            yield "The settings name the installed Python", partial(_config, places.config, environment)
            yield "xlwings' DLLs are there, in the add-in's version", partial(_dlls, record)
        yield "Python starts, and every function gives its expected result", partial(ask, "check_functions")
        if places.addin:
            yield "Python imports what Excel needs", partial(_xlwings, record)
            yield "The COM server starts and answers", partial(_server, environment)
        if record.calc:
            yield "The functions are in LibreOffice Calc", partial(ask, "calc_diagnose")
        yield "No Python process has outlived its spreadsheet", partial(_strays, environment)
    if excel:
        yield "The self-test passes in Excel", partial(_self_test, places.addin, record)


def _functions_here() -> list[str]:
    error = worker.answer("check_functions").get("error")
    return [f"{error}\nRun the installer, which gives RailRisk an environment of its own."] if error else []


def _onedrive(environment: Environment) -> list[str]:
    if not in_onedrive(environment.folder):
        return []
    return ["OneDrive locks and removes program files. Install again, with --folder and a folder outside it."]


def _addin(addin: Path, record: Record) -> list[str]:
    if not addin.is_file():
        return [f"{addin} is missing. {_AGAIN} If it goes again, look in your virus scanner's quarantine."]
    found = []
    if hashlib.sha256(addin.read_bytes()).hexdigest() != record.addin_sha256:
        found.append(f"{addin} is not the add-in that was installed with this Python. {_AGAIN}")
    copies = [*addin.parent.glob(f"{addin.stem}*.xlam"), addin.parents[2] / "AddIns" / addin.name]
    return found + [
        f"{copy} is a second copy, which Excel may load instead. Delete it."
        for copy in copies
        if copy != addin and copy.is_file()
    ]


def _config(config: Path, environment: Environment) -> list[str]:
    try:
        named = settings.read_config(config).get(settings.INTERPRETER)
    except FileError as error:
        return [str(error)]
    if named and Path(named) == environment.excel_python:
        return [] if environment.excel_python.exists() else [f"{named} is missing. {_AGAIN}"]
    return [f"{config}: expected {environment.excel_python}, found {named or 'no interpreter'}. {_AGAIN}"]


def _dlls(record: Record) -> list[str]:
    present = [path.name for path in record.environment.dlls if path.stat().st_size]
    wanted = [f"xlwings{bits}-{record.xlwings}.dll" for bits in (32, 64)]
    missing = " and ".join(name for name in wanted if name not in present)
    if not missing:
        return []
    if others := " and ".join(name for name in present if name not in wanted):
        return [f"{record.location}: expected {missing}, found {others}. {_AGAIN}"]
    return [
        f"{record.location} lacks {missing}. Look in your virus scanner's quarantine, and ask your IT "
        f"department to allow these files. {_AGAIN}"
    ]


def _xlwings(record: Record) -> list[str]:
    found = record.environment.ask("check_xlwings")
    return [] if found == record.xlwings else [f"Expected xlwings {record.xlwings}, found {found}. {_AGAIN}"]


def _server(environment: Environment) -> list[str]:
    try:
        environment.ask("check_server")
    except FileError as error:
        remedy = f"If that does not help, ask your IT department to allow {environment.excel_python}."
        return [f"{error}\n{_AGAIN} {remedy}"]
    return []


def _strays(environment: Environment) -> list[str]:
    command = "taskkill /F /T /PID" if sys.platform == "win32" else "kill"
    return [
        f"Process {process} is left over. End it with: {command} {process}"
        for process in environment.ask("stray_processes")
    ]


def _self_test(addin: Path | None, record: Record | None) -> list[str]:
    by_hand = "Write the self-test with `railrisk new selftest selftest.xlsx`, and open it to see more."
    if addin is None:
        return [f"Only Excel for Windows can be driven this way. {by_hand}"]
    if record is None or not addin.is_file():
        return ["There is no add-in to test. Run the installer."]
    try:
        verdict = record.environment.ask("excel_verdict", str(addin))
    except FileError as error:
        return [f"Excel could not run it: {error}\n{by_hand}"]
    return [] if verdict == "PASS" else [f"Expected PASS, found {verdict}\n{by_hand}"]
