"""Installing in a scratch profile."""

import json
import shutil
from xml.etree import ElementTree

import pytest

from railrisk_xl.errors import FileError
from railrisk_xl.hosts import changes
from railrisk_xl.hosts.calc import office
from railrisk_xl.hosts.calc.installation import diagnose, install, is_installed, uninstall
from tests.calc.driver import SHIPPED, Calc, require_calc

OWN_EVENT = (
    '<item oor:path="/org.openoffice.Office.Events/ApplicationEvents/Bindings"><node oor:name="OnStartApp" oor:op="replace">'
    '<prop oor:name="BindingURL" oor:op="fuse"><value>vnd.sun.star.script:Standard.Module1.Main?language=Basic&amp;location=application</value></prop></node></item>\n'
)


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def replace(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    require_calc()
    profile = tmp_path_factory.mktemp("pristine")
    office.create_profile(office.find_program(), profile)
    return profile


@pytest.fixture
def profile(pristine, tmp_path):
    return shutil.copytree(pristine, tmp_path / "Données & co")


def test_install_twice_then_uninstall_twice(profile):
    before = snapshot(profile)
    assert not is_installed(profile)
    assert "not installed" in diagnose(profile)[0]
    install(profile)
    assert (is_installed(profile), diagnose(profile)) == (True, [])
    installed = snapshot(profile)
    install(profile)
    assert snapshot(profile) == installed
    for _ in range(2):
        uninstall(profile)
        assert snapshot(profile) == before


def test_uninstalling_makes_no_profile(tmp_path):
    uninstall(tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_the_users_macros_and_events_go_on_working(profile, tmp_path):
    settings = profile / "user/registrymodifications.xcu"
    replace(settings, "</oor:items>", OWN_EVENT + "</oor:items>")
    module = profile / "user/basic/Standard/Module1.xba"
    replace(module, "End Sub", "End Sub\nFunction TWICE(x)\nTWICE = 2 * x\nEnd Function")
    code = module.read_bytes()
    install(profile)
    calc = Calc(profile)
    try:
        with calc.open(SHIPPED / "selftest.xlsx") as book:
            assert book["Verdict"] == "PASS"
        with calc.open() as book:
            book.type("A1", "=FRA_EFA(TWICE(3))")
            assert book["A1"] == 6
        with pytest.raises(FileError, match="LibreOffice is running"):
            uninstall(profile)
    finally:
        calc.quit()
    # LibreOffice has now written its settings again, in its own way.
    assert diagnose(profile) == []
    uninstall(profile)
    assert "RailRisk" not in settings.read_text() + module.with_name("script.xlb").read_text()
    assert "Standard.Module1.Main" in ElementTree.tostring(ElementTree.parse(settings).getroot()).decode()
    assert module.read_bytes() == code
    assert not (profile / "user/railrisk").exists()


def test_a_users_module_of_the_same_name_is_kept(profile):
    shutil.copy(profile / "user/basic/Standard/Module1.xba", profile / "user/basic/Standard/RailRisk.xba")
    before = snapshot(profile)
    with pytest.raises(FileError, match="you have a Basic module named RailRisk"):
        install(profile)
    uninstall(profile)
    assert snapshot(profile) == before


def test_an_upgrade_replaces_old_code(profile):
    install(profile)
    current = snapshot(profile)
    replace(profile / "user/basic/Standard/RailRiskFunctions.xba", "FRA_RL", "FRA_OLD")
    (profile / "user/railrisk/retired.py").write_text("")
    assert "out of date" in diagnose(profile)[0]
    install(profile)
    assert snapshot(profile) == current


@pytest.mark.parametrize("upgrade", [False, True])
def test_a_failure_at_the_last_step_leaves_the_earlier_state(profile, monkeypatch, upgrade):
    if upgrade:
        settings = (profile / "user/registrymodifications.xcu").read_bytes()
        install(profile)
        (profile / "user/registrymodifications.xcu").write_bytes(settings)
        (profile / "user/railrisk/component.py").write_text("older")
        (profile / "user/railrisk/retired.py").write_text("older")
    before, write = snapshot(profile), changes.write_atomically

    def failing(path, content):
        if path.suffix == ".xcu":
            raise FileError(f"{path}: cannot be written: No space left on device.")
        write(path, content)

    monkeypatch.setattr(changes, "write_atomically", failing)
    with pytest.raises(FileError, match="No space"):
        install(profile)
    assert snapshot(profile) == before


def test_a_damaged_library_is_named_and_not_touched(profile):
    (profile / "user/basic/Standard/script.xlb").write_text("<?xml")
    before = snapshot(profile)
    with pytest.raises(FileError, match=r"script\.xlb: the file is damaged"):
        install(profile)
    assert snapshot(profile) == before


def test_diagnose_finds_a_python_that_has_gone(profile):
    install(profile)
    path = profile / "user/railrisk/settings.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"command": [str(profile / "gone")]}))
    (trouble,) = diagnose(profile)
    assert "gone, does not start" in trouble
    assert "railrisk install --calc" in trouble


def test_without_libreoffice(tmp_path, monkeypatch):
    monkeypatch.setattr(office, "find_program", lambda: None)
    with pytest.raises(FileError, match="LibreOffice was not found"):
        install(tmp_path)
    assert "LibreOffice was not found" in diagnose(tmp_path)[0]
    assert list(tmp_path.iterdir()) == []
