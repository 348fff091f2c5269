"""The commands as a user runs them, with real environments and processes but no download."""

import os
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

from railrisk_xl import FileError, __version__, cli
from railrisk_xl.hosts.excel.settings import read_config
from railrisk_xl.installation import source
from railrisk_xl.installation.environment import Environment, read_record
from railrisk_xl.installation.installer import install
from railrisk_xl.installation.places import Places

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(os.name == "nt", reason="uses links and shell scripts")


def call(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def bootstrap(*arguments, root=ROOT):
    """With -S, Python has only its standard library."""
    return call(sys.executable, "-I", "-S", root / "install" / "bootstrap.py", *arguments)


@pytest.fixture
def environment(home, linked):
    install(Places.here(), print)
    return read_record(Places.here().record).environment


def test_the_installed_command_checks_repairs_and_removes_itself(home, state, linked):
    before = state()
    install(Places.here(), print)
    railrisk, environments = home / ".railrisk/railrisk", Environment.all_in(home / ".railrisk")
    assert call(railrisk, "--version") == (0, f"railrisk, version {__version__}\n")
    status, report = call(railrisk, "doctor")
    assert status == 0, report
    assert call(railrisk, "install")[0] == 0
    assert Environment.all_in(home / ".railrisk") == environments
    assert call(railrisk, "uninstall")[0] == 0
    for _ in range(300):
        if not (home / ".railrisk").exists():
            break
        time.sleep(0.1)
    assert state() == before


@pytest.mark.skipif(sys.version_info < (3, 11), reason="xlwings needs Python 3.11")
def test_the_real_addin_is_installed(windows, linked):
    from railrisk_xl.hosts.excel.build import build_addin

    install(windows, print)
    assert windows.addin.read_bytes() == build_addin()
    assert call(read_config(windows.config)["INTERPRETER_WIN"], "-c", "import railrisk_xl")[0] == 0


def test_doctor_finds_a_failed_import_then_a_removed_python_and_uninstall_still_works(environment, home):
    (next(environment.folder.rglob("site-packages")) / "numpy.py").write_text(
        "raise ImportError('DLL load failed')"
    )
    status, report = bootstrap("doctor")
    assert (status, "ImportError: DLL load failed" in report) == (1, True)
    environment.python.unlink()
    status, report = bootstrap("doctor")
    assert (status, "may have been removed" in report) == (1, True)
    assert bootstrap("uninstall")[0] == 0
    assert not (home / ".railrisk").exists()


def test_a_server_is_stray_only_without_its_spreadsheet(environment, tmp_path):
    server = [str(environment.python), "-c", "print(flush=True); input()", "railrisk_xl.hosts.calc.server"]
    (tmp_path / "soffice.bin").symlink_to(shutil.which("sh"))
    commands = [
        server,
        [tmp_path / "soffice.bin", "-c", '"$@"; true', "sh", *server],
        [sys.executable, *server[1:]],
    ]
    processes = [subprocess.Popen(c, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for c in commands]
    try:
        for process in processes:
            process.stdout.readline()
        assert environment.ask("stray_processes") == [processes[0].pid]
    finally:
        for process in processes:
            process.communicate(b"\n")


def test_a_dry_run_from_a_download_changes_neither_it_nor_the_home(home, state):
    download = home / "OneDrive - Rail & Co" / "RailRisk"
    for name in ("install", "railrisk_xl"):
        shutil.copytree(ROOT / name, download / name, ignore=shutil.ignore_patterns("__pycache__"))
    (download / "wheels").mkdir()
    (download / "wheels" / "numpy.whl").touch()
    before = state()
    status, listed = bootstrap("install", "--dry-run", "--calc", root=download)
    assert (status, state()) == (0, before)
    assert all(
        words in listed for words in ("XLSTART", "LibreOffice", f"packages from {download / 'wheels'}")
    )


def test_real_pip_with_too_few_wheels_says_so_and_leaves_nothing(home, state, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("RUSTUP_HOME", str(tmp_path / "rust"))  # pip runs rustc, where there is one
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.delenv("PIP_FIND_LINKS", raising=False)
    (home / "wheels").mkdir()
    (home / "wheels" / "other-1.0-py3-none-any.whl").touch()
    before = state()
    status, said = bootstrap("install", "--wheels", home / "wheels")
    assert (status, state()) == (2, before)
    assert all(words in said for words in ("hatchling", "must hold every wheel", "Nothing was changed"))


@pytest.mark.parametrize(
    "command", [cli.install, cli.uninstall, cli.doctor], ids=lambda command: command.name
)
def test_bootstrap_has_the_commands_flags(command):
    usage = bootstrap(command.name, "--help")[1]
    assert [option.opts[0] for option in command.params if option.opts[0] not in usage] == []


def test_an_installed_package_is_packed_again_for_pip(monkeypatch, tmp_path):
    monkeypatch.setattr(source, "download", lambda: None)
    with zipfile.ZipFile(source.installable(tmp_path)) as wheel:
        assert wheel.read("railrisk_xl/errors.py") == (ROOT / "railrisk_xl/errors.py").read_bytes()
        assert b"Requires-Dist: numpy" in wheel.read(f"railrisk_xl-{__version__}.dist-info/METADATA")
        listed = wheel.read(f"railrisk_xl-{__version__}.dist-info/RECORD").decode().splitlines()
        assert [line.split(",")[0] for line in listed] == wheel.namelist()


def test_a_folder_that_cannot_hold_an_environment_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(FileError, match="could not make a Python environment"):
        Environment.new(tmp_path / "file").create()
