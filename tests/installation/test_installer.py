"""Install, upgrade, failure and uninstall, on a scratch home folder."""

import os
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from railrisk_xl import FileError
from railrisk_xl.hosts import changes
from railrisk_xl.hosts.excel.settings import START_LOG, read_config, write_config
from railrisk_xl.installation import installer, places
from railrisk_xl.installation.environment import LAUNCHERS, Environment, read_record
from railrisk_xl.installation.installer import install
from railrisk_xl.installation.uninstaller import uninstall

pytestmark = pytest.mark.usefixtures("mocked")
STEPS = 8


def run(command, where, **options):
    lines = []
    command(where, lines.append, **options)
    return "\n".join(lines)


def interpreter(windows):
    return Path(read_config(windows.config)["INTERPRETER_WIN"])


@contextmanager
def held(monkeypatch, *paths):
    """As Windows holds the files that a program has loaded."""
    with monkeypatch.context() as patch:
        for module in (places, installer):
            patch.setattr(module, "in_use", lambda path: path in paths)
        yield


def test_install_puts_the_addin_in_xlstart_and_names_a_python_of_its_own(windows, home):
    run(install, windows)
    assert (home / "AppData/Roaming/Microsoft/Excel/XLSTART/RailRisk.xlam").read_bytes() == b"first add-in"
    assert interpreter(windows).is_file()
    assert interpreter(windows).parents[2] == home / ".railrisk"


def test_an_upgrade_keeps_settings_and_removes_the_earlier_environment(windows, mocked):
    run(install, windows, calc=True)
    earlier = interpreter(windows)
    write_config(windows.config, {**read_config(windows.config), "SHOW CONSOLE": "True"})
    mocked.addin = b"second add-in"
    run(install, windows)
    assert windows.addin.read_bytes() == b"second add-in"
    assert read_config(windows.config)["SHOW CONSOLE"] == "True"
    assert list(windows.folder.glob("env-*")) == [interpreter(windows).parents[1]] != [earlier.parents[1]]
    assert interpreter(windows).parents[1].name in (windows.folder / LAUNCHERS[0]).read_text()
    assert mocked.asked[-1] == "calc_install"


def test_an_upgrade_does_not_need_a_libreoffice_that_has_been_removed(windows, mocked):
    run(install, windows, calc=True)
    mocked.answers.update(calc_present=False, calc_install=FileError("LibreOffice was not found."))
    run(install, windows)
    assert (mocked.asked[-1], read_record(windows.record).calc) == ("calc_uninstall", False)


@pytest.mark.parametrize(
    "fault", [FileError("It broke."), OSError(28, "Disk full", "file"), KeyboardInterrupt()], ids=repr
)
@pytest.mark.parametrize("upgrade", [False, True], ids=["first", "upgrade"])
@pytest.mark.parametrize("failing", range(STEPS))
def test_a_failure_at_the_end_of_any_step_leaves_the_earlier_state(
    windows, state, mocked, monkeypatch, failing, upgrade, fault
):
    if upgrade:
        run(install, windows)
    before, mocked.addin = state(), b"second add-in"
    sound = installer._Installation.steps

    def steps(self):
        found = list(sound(self))
        assert len(found) == STEPS
        step = found[failing]

        def fail():
            step.run()
            raise fault

        found[failing] = installer.Step(step.title, fail)
        return found

    monkeypatch.setattr(installer._Installation, "steps", steps)
    with pytest.raises(FileError, match="Nothing was changed"):
        run(install, windows, calc=True)
    assert state() == before


@pytest.mark.parametrize("step", ["check_functions", "check_xlwings", "build_addin", "calc_install"])
def test_a_refusal_from_the_new_environment_is_passed_on(windows, state, mocked, step):
    run(install, windows)
    before, mocked.answers[step] = state(), FileError("Here is why.")
    with pytest.raises(FileError, match="Here is why"):
        run(install, windows, calc=True)
    assert state() == before


def test_a_file_in_the_place_of_xlstart_is_named_and_kept(windows, state):
    windows.addin.parents[1].mkdir(parents=True)
    windows.addin.parent.write_text("not a folder")
    before = state()
    with pytest.raises(FileError, match="XLSTART"):
        run(install, windows)
    assert state() == before


def test_a_failed_undo_is_not_called_unchanged(windows, mocked, monkeypatch):
    def locked(path, content):
        raise FileError(f"{path}: locked.")

    monkeypatch.setattr(changes, "_restore", locked)
    mocked.answers["calc_install"] = FileError("No Calc.")
    with pytest.raises(FileError, match=r"(?s)could not be undone.*RailRisk\.xlam: locked") as raised:
        run(install, windows, calc=True)
    assert "Nothing was changed" not in str(raised.value)


def test_what_a_power_cut_left_is_mended(windows):
    run(install, windows)
    (windows.folder / "env-0123abcd").mkdir()
    (windows.folder / "installing.lock").touch()
    windows.record.write_text('{"version": ')
    windows.config.write_text("my notes, saved as ANSI")
    run(install, windows)
    assert list(windows.folder.glob("env-*")) == [interpreter(windows).parents[1]]
    assert (windows.folder / "railrisk.unreadable").read_text() == "my notes, saved as ANSI"


@pytest.mark.parametrize("command", [install, uninstall])
@pytest.mark.parametrize("file", ["RailRisk.xlam", "xlwings64-*.dll"])
def test_an_open_excel_is_refused_before_any_change(windows, home, state, monkeypatch, command, file):
    run(install, windows)
    before = state()
    with held(monkeypatch, *home.rglob(file)), pytest.raises(FileError, match="close every Excel window"):
        run(command, windows)
    assert state() == before


def test_an_earlier_python_that_still_runs_is_left_whole_until_next_time(windows, monkeypatch):
    run(install, windows)
    earlier = interpreter(windows)
    with held(monkeypatch, earlier):
        assert "is in use" in run(install, windows)
    assert earlier.exists()
    run(install, windows)
    assert not earlier.exists()


@pytest.mark.parametrize("command", [install, uninstall])
def test_a_second_double_click_is_turned_away(windows, state, command):
    run(install, windows)
    before = state()
    with changes.alone(windows.folder), pytest.raises(FileError, match="Another RailRisk installer"):
        run(command, windows)
    assert state() == before


def test_a_dry_run_lists_the_real_steps_and_changes_nothing(windows, state, mocked):
    before = state()
    listed = run(install, windows, calc=True, dry_run=True)
    assert (state(), mocked.asked) == (before, [])
    done = run(install, windows, calc=True).splitlines()[1:STEPS]
    assert [line.strip() for line in listed.splitlines()[2:-1]] == done
    before = state()
    assert f"Remove {windows.addin}" in run(uninstall, windows, dry_run=True)
    assert "Remove the earlier environment" in run(install, windows, dry_run=True)
    assert state() == before


def test_uninstall_removes_only_what_was_installed(windows, state, mocked):
    windows.addin.parent.mkdir(parents=True)
    (windows.addin.parent / "PERSONAL.XLSB").write_text("macros")
    before = state()
    run(install, windows, calc=True)
    (windows.folder / START_LOG).touch()
    run(uninstall, windows)
    assert (state(), mocked.asked[-1]) == (before, "calc_uninstall")
    assert "not installed" in run(uninstall, windows)


def test_uninstall_keeps_the_users_settings_and_files(windows):
    run(install, windows)
    write_config(windows.config, {**read_config(windows.config), "SHOW CONSOLE": "True"})
    (windows.folder / "env-of-my-own").mkdir()
    run(uninstall, windows)
    assert sorted(path.name for path in windows.folder.iterdir()) == ["env-of-my-own", "railrisk.conf"]
    assert read_config(windows.config) == {"SHOW CONSOLE": "True"}


@pytest.mark.parametrize("text", ["", "[]", '{"version": "1", "location": 3, "calc": false}'])
def test_uninstall_needs_no_sound_record(windows, text):
    run(install, windows)
    windows.record.write_text(text)
    run(uninstall, windows)
    assert not windows.folder.exists()
    assert not windows.addin.exists()


def test_a_refusal_from_calc_stops_the_uninstall_at_once(windows, state, mocked):
    run(install, windows, calc=True)
    before, mocked.answers["calc_uninstall"] = state(), FileError("Close LibreOffice.")
    with pytest.raises(FileError, match="Close LibreOffice"):
        run(uninstall, windows)
    assert state() == before


def test_the_record_of_the_first_release_is_read(tmp_path):
    path = tmp_path / "installation.json"
    path.write_text(
        '{"version": "0.1.0", "location": "/x/env-0123abcd", "calc": true, "addin": "", "later": 1}'
    )
    assert (read_record(path).environment.folder, read_record(path).calc) == (Path("/x/env-0123abcd"), True)


def test_a_chosen_folder_is_remembered_moved_and_removed(windows, home):
    first, second = home / "Approved" / "RailRisk", home / "Other"
    run(install, windows, folder=first)
    run(install, windows)
    assert interpreter(windows).parents[2] == first
    run(install, windows, folder=second)
    assert (interpreter(windows).parents[2], first.exists()) == (second, False)
    run(uninstall, windows)
    assert not second.exists()


@pytest.mark.parametrize(
    ("option", "folder", "message"),
    [
        ("folder", "OneDrive - Rail & Co/RailRisk", "is in OneDrive"),
        ("folder", "Synced/RailRisk", "is in OneDrive"),
        ("folder", "Documents", "holds other files"),
        ("folder", "Documents/depot.xlsx", "depot.xlsx"),
        ("wheels", "Documents", "found none"),
        ("wheels", "Nowhere", "found none"),
    ],
)
def test_unfit_folders_are_refused(windows, home, state, monkeypatch, option, folder, message):
    monkeypatch.setenv("OneDrive", str(home / "Synced"))
    before = state()
    with pytest.raises(FileError, match=message):
        run(install, windows, **{option: home / folder})
    assert state() == before


def test_too_old_a_python_is_refused_only_for_excel(windows, monkeypatch):
    monkeypatch.setattr(installer, "OLDEST_PYTHON_FOR_EXCEL", (3, sys.version_info.minor + 1))
    with pytest.raises(FileError, match="needs Python"):
        run(install, windows)
    assert "is installed" in run(install, places.Places(windows.config, None))
    assert not windows.addin.exists()


@pytest.mark.skipif(os.name == "nt", reason="a link stands in for Windows' redirection")
def test_an_addin_that_the_stores_python_would_hide_is_refused(windows, home):
    private = home / "AppData/Local/Packages/PythonSoftwareFoundation.Python.3.12/LocalCache/Roaming"
    private.mkdir(parents=True)
    (home / "AppData/Roaming").symlink_to(private)
    with pytest.raises(FileError, match="Microsoft Store"):
        run(install, windows)
    assert list(private.iterdir()) == Environment.all_in(windows.folder) == []
