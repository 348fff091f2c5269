"""Each trouble is planted in a sound installation, and must be found with its remedy."""

import pytest

from railrisk_xl import FileError
from railrisk_xl.hosts.excel.settings import write_config
from railrisk_xl.installation.doctor import doctor
from railrisk_xl.installation.installer import install
from railrisk_xl.installation.places import Places

OFFICE = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0"
POLICY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0"


@pytest.fixture
def installed(windows, mocked):
    install(windows, print, calc=True)
    return windows


def examine(places, **options):
    lines = []
    well = doctor(places, lines.append, **options)
    report = "\n".join(lines)
    assert well == ("PROBLEM" not in report)
    return report


def dll(places):
    return next(places.folder.glob("env-*/xlwings64-*.dll"))


def test_a_sound_installation_is_left_alone(installed, state):
    before = state()
    assert "No problem found" in examine(installed, excel=True)
    assert state() == before


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda p: p.addin.unlink(), "RailRisk.xlam is missing. Run the installer again"),
        (lambda p: p.addin.write_bytes(b"a colleague's"), "is not the add-in that was installed"),
        (lambda p: p.addin.with_name("RailRisk (1).xlam").touch(), "(1).xlam is a second copy"),
        (lambda p: p.config.unlink(), "found no interpreter"),
        (lambda p: p.config.write_text("ANSI"), "expected UTF-16"),
        (lambda p: write_config(p.config, {"INTERPRETER_WIN": "pythonw"}), "found pythonw"),
        (lambda p: dll(p).unlink(), "lacks xlwings64-0.37.8.dll. Look in your virus scanner's quarantine"),
        (lambda p: dll(p).write_bytes(b""), "lacks xlwings64-0.37.8.dll"),
        (lambda p: dll(p).rename(dll(p).with_name("xlwings64-0.38.0.dll")), "found xlwings64-0.38.0.dll"),
        (lambda p: p.record.unlink(), "is missing or damaged"),
    ],
)
def test_damaged_files(installed, damage, words):
    damage(installed)
    report = examine(installed)
    assert words in report
    assert "1 problem found" in report


@pytest.mark.parametrize(
    ("step", "answer", "words"),
    [
        ("check_functions", FileError("ImportError: DLL load failed"), "DLL load failed"),
        ("check_xlwings", FileError("Couldn't find 'pywin32'"), "pywin32"),
        ("check_xlwings", "0.38.0", "Expected xlwings 0.37.8, found 0.38.0"),
        ("check_server", FileError("Access is denied"), "ask your IT department"),
        ("calc_diagnose", ["Calc is unwell."], "Calc is unwell."),
        ("stray_processes", [4242], "Process 4242 is left over"),
        ("excel_verdict", "FAIL: FRA_RL", "Expected PASS, found FAIL: FRA_RL"),
        ("excel_verdict", "Not calculated yet.", "Expected PASS"),
        ("excel_verdict", FileError("Invalid class string"), "Excel could not run it"),
    ],
)
def test_what_the_installed_python_reports(installed, mocked, step, answer, words):
    mocked.answers[step] = answer
    report = examine(installed, excel=True)
    assert words in report
    assert "1 problem found" in report


def test_excel_is_started_only_on_request(installed, mocked):
    examine(installed)
    assert "excel_verdict" not in mocked.asked


def test_an_installation_that_onedrive_has_taken_over(installed, home, monkeypatch):
    monkeypatch.setenv("OneDrive", str(home))
    assert "--folder" in examine(installed)


def test_off_windows_the_functions_are_checked_and_excel_is_no_pass(windows):
    elsewhere = Places(windows.config, None)
    assert "ok       Every function" in examine(elsewhere)
    assert "Only Excel for Windows" in examine(elsewhere, excel=True)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({POLICY + r"\Common": {"vbaoff": 1}}, "VBA is turned off. Ask your IT department"),
        ({POLICY + r"\Excel\Security": {"requireaddinsig": 1}}, "must be signed"),
        ({POLICY + r"\Excel\Security\Trusted Locations": {"alllocationsdisabled": 1}}, "XLSTART"),
        ({OFFICE + r"\Excel\Security": {"disablealladdins": 1}}, "Trust Center"),
        ({OFFICE + r"\Excel\Resiliency\DisabledItems": {"1a": b"\1\0\0\0" + "c:\\x\\RAILRISK.xlam".encode("utf-16-le")}}, "Disabled Items"),
        ({OFFICE + r"\Excel\Resiliency\DisabledItems": {"1a": "other.xlam".encode("utf-16-le")}}, "No problem"),
        ({OFFICE + r"\Excel\Security": {"disablealladdins": 1}, POLICY + r"\Excel\Security": {"disablealladdins": 0}}, "No problem"),
    ],
)  # fmt: skip
def test_the_registry(installed, monkeypatch, keys, words):
    monkeypatch.setattr("railrisk_xl.installation.doctor.read_registry", lambda key: keys.get(key, {}))
    assert words in examine(installed)
