"""Find what is wrong with an installation, and say how to mend it. It changes nothing."""

import hashlib
import platform
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from railrisk_xl import __version__
from railrisk_xl.errors import FileError
from railrisk_xl.hosts.changes import explained
from railrisk_xl.hosts.excel import settings
from railrisk_xl.installation import worker
from railrisk_xl.installation.environment import DoesNotRunError, Environment, Record, read_record
from railrisk_xl.installation.installer import Say
from railrisk_xl.installation.places import Places, in_onedrive

Check = tuple[str, Callable[[], Iterable[str] | None]]  # a title, and what gives the troubles
_AGAIN = "Run the installer again."
# The Windows and Office settings that stop the add-in. Excel 2016 to 365 all use the key 16.0.
_OWN = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0"
_POLICIES = (
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
)
_BLOCKS = (
    ("Common", "VBAOff", "VBA is turned off."),
    (r"Excel\Security", "DisableAllAddins", "All add-ins are disabled."),
    (r"Excel\Security", "RequireAddinSig", "Add-ins must be signed, and this one is not."),
    (r"Common\Security", "RequireAlwaysOnMacroSig", "Start-up macros must be signed, and these are not."),
    (r"Excel\Security\Trusted Locations", "AllLocationsDisabled", "Trusted locations, XLSTART too, are off."),
)
_TRUST_CENTER = "Change this in Excel: File, Options, Trust Center, Trust Center Settings."


def doctor(places: Places, say: Say, excel: bool = False) -> bool:
    """Whether all is well. With `excel`, the self-test must pass in Excel too."""
    record = read_record(places.record)
    say(f"RailRisk {__version__}, Python {platform.python_version()}, {platform.platform()}")
    say(f"Installed: RailRisk {record.version} in {record.location}\n" if record else "Not installed.\n")
    count = 0
    for title, check in _checks(places, record, excel):
        stop = False
        try:
            troubles = list(check() or ())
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
        yield "Excel's settings allow the add-in", _policies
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


def _functions_here() -> Iterator[str]:
    if error := worker.answer("check_functions").get("error"):
        yield f"{error}\nRun the installer, which gives RailRisk an environment of its own."


def _onedrive(environment: Environment) -> Iterator[str]:
    if in_onedrive(environment.folder):
        yield "OneDrive locks and removes program files. Install again, with --folder and a folder outside it."


def _addin(addin: Path, record: Record) -> Iterator[str]:
    if not addin.is_file():
        yield f"{addin} is missing. {_AGAIN} If it goes again, look in your virus scanner's quarantine."
        return
    if hashlib.sha256(addin.read_bytes()).hexdigest() != record.addin_sha256:
        yield f"{addin} is not the add-in that was installed with this Python. {_AGAIN}"
    for copy in (*addin.parent.glob(f"{addin.stem}*.xlam"), addin.parents[2] / "AddIns" / addin.name):
        if copy != addin and copy.is_file():
            yield f"{copy} is a second copy, which Excel may load instead. Delete it."


def _config(config: Path, environment: Environment) -> list[str]:
    try:
        named = settings.read_config(config).get(settings.INTERPRETER)
    except FileError as error:
        return [str(error)]
    if named and Path(named) == environment.excel_python:
        return [] if environment.excel_python.exists() else [f"{named} is missing. {_AGAIN}"]
    return [f"{config}: expected {environment.excel_python}, found {named or 'no interpreter'}. {_AGAIN}"]


def _dlls(record: Record) -> Iterator[str]:
    present = [path.name for path in record.environment.dlls if path.stat().st_size]
    wanted = [f"xlwings{bits}-{record.xlwings}.dll" for bits in (32, 64)]
    missing = " and ".join(name for name in wanted if name not in present)
    if missing and (others := " and ".join(name for name in present if name not in wanted)):
        yield f"{record.location}: expected {missing}, found {others}. {_AGAIN}"
    elif missing:
        remedy = "Look in your virus scanner's quarantine, and ask your IT department to allow these files."
        yield f"{record.location} lacks {missing}. {remedy} {_AGAIN}"


def _xlwings(record: Record) -> Iterator[str]:
    if (found := record.environment.ask("check_xlwings")) != record.xlwings:
        yield f"Expected xlwings {record.xlwings}, found {found}. {_AGAIN}"


def _server(environment: Environment) -> Iterator[str]:
    try:
        environment.ask("check_server")
    except FileError as error:
        remedy = f"If that does not help, ask your IT department to allow {environment.excel_python}."
        yield f"{error}\n{_AGAIN} {remedy}"


def _strays(environment: Environment) -> Iterator[str]:
    command = "taskkill /F /T /PID" if sys.platform == "win32" else "kill"
    for process in environment.ask("stray_processes"):
        yield f"Process {process} is left over. End it with: {command} {process}"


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


def read_registry(key: str) -> dict[str, object]:
    """A key's values by their names in lower case. Empty where there is no such key."""
    if sys.platform == "win32":
        import winreg

        root, _, path = key.partition("\\")
        with suppress(OSError), winreg.OpenKey(getattr(winreg, root), path) as opened:
            entries = (winreg.EnumValue(opened, index) for index in range(winreg.QueryInfoKey(opened)[1]))
            return {name.lower(): value for name, value, _ in entries}
    return {}


def _policies() -> Iterator[str]:
    for key, name, effect in _BLOCKS:
        for root in (*_POLICIES, _OWN):
            value = read_registry(rf"{root}\{key}").get(name.lower())
            if value is None:
                continue
            if value == 1:
                policy = rf"Ask your IT department about the policy {root}\{key}\{name}."
                yield f"{effect} {_TRUST_CENTER if root == _OWN else policy}"
            break
    disabled = read_registry(rf"{_OWN}\Excel\Resiliency\DisabledItems").values()
    ours = settings.ADDIN_NAME.lower().encode("utf-16-le")
    if any(isinstance(item, bytes) and ours in item.lower() for item in disabled):
        remedy = "Enable it in File, Options, Add-ins, Manage: Disabled Items."
        yield f"Excel disabled the add-in after a crash. {remedy}"
