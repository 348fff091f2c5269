"""The engine's process: how often it is asked, where its code comes from, and when it ends."""

import contextlib
import json
import os
import signal
import time
import venv
from pathlib import Path

import pytest

from railrisk_xl.cells.values import CellError
from railrisk_xl.hosts.calc import installation
from railrisk_xl.workbooks import TEMPLATES
from tests.calc.driver import SHIPPED, Calc, require_calc
from tests.workbooks.reading import edited


@contextlib.contextmanager
def engine_command(calc, change):
    path = calc.profile / "user/railrisk/settings.json"
    earlier = path.read_text()
    settings = json.loads(earlier)
    path.write_text(json.dumps(settings | {"command": change(settings["command"])}))
    try:
        yield
    finally:
        path.write_text(earlier)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def test_a_full_recalculation_of_the_depot_makes_at_most_20_calls(calc, tmp_path):
    more = [[f"X{n}", "Illustrative", "DHG", 0.01 * n, "Critical", 0.5] for n in range(1, 384)]
    large, log, counts = tmp_path / "large.xlsx", tmp_path / "requests", []
    large.write_bytes(edited(TEMPLATES["depot"].draft(hazards=400), Hazards=[*[[]] * 18, *more]))
    (tmp_path / "depot.xlsx").write_bytes(TEMPLATES["depot"].draft())
    # Each request is logged before the engine sees it.
    tap = [
        "sh",
        "-c",
        'while IFS= read -r line; do echo >>"$0"; printf "%s\\n" "$line"; done | "$@"',
        str(log),
    ]
    with engine_command(calc, lambda command: tap + command):
        for path, hazards in ((tmp_path / "depot.xlsx", 17), (large, 400)):
            with calc.open(path) as book:
                log.write_text("")
                book.recalculate()
                counts.append(len(log.read_text()))
                assert sum(isinstance(row[6], float) for row in book.rows("Hazards")) == hazards
                assert isinstance(book["SiteScore"], float)
    assert 0 < counts[0] == counts[1] <= 20


def test_a_dead_engine_is_replaced(calc, sheet):
    sheet.type("B1", "=FRA_EFA(A1;10)")
    sheet.type("A1", 1)
    assert sheet["B1"] == 2
    (first,) = calc.engines()
    os.kill(first, signal.SIGKILL)
    sheet.type("A1", 2)
    assert sheet["B1"] == 3
    (second,) = calc.engines()
    assert second != first


def test_a_slow_call_does_not_have_its_formula_rewritten_under_it(calc, sheet):
    """Starting the engine makes a call slow, and a gap makes the bridge rewrite the formula when Calc is idle."""
    for row in range(1, 13):
        for engine in calc.engines():
            os.kill(engine, signal.SIGKILL)
        sheet.type(f"A{row}", "=FRA_EFA(0;;200)")
        assert sheet[f"A{row}"] == 1


def test_closing_the_last_spreadsheet_ends_the_engine(calc):
    with calc.open(SHIPPED / "depot.xlsx"):
        engines = calc.engines()
        with calc.open():
            pass
        assert len(engines) == 1
        assert calc.engines() == engines
    assert calc.engines() == []


def test_a_python_that_does_not_start_gives_an_error_and_its_cause(calc, tmp_path):
    with calc.open() as book:
        with engine_command(calc, lambda _: [str(tmp_path / "absent")]):
            book.type("A1", "=FRA_EFA(1)")
            book.type("A2", '=RR_WHY("FRA_EFA";1)')
            assert book["A1"] == CellError("#NAME?")
            assert "railrisk doctor" in book["A2"]
        book.recalculate()
        assert book.rows("A1:A2") == [[1], [""]]


@pytest.mark.parametrize("ending", ["quit", "crash"])
def test_no_code_comes_from_the_documents_folder_and_the_engine_ends_with_libreoffice(tmp_path, ending):
    require_calc()
    installation.install(tmp_path / "profile")
    folder, mark = tmp_path / "received", tmp_path / "ran"
    folder.mkdir()
    for name in ("railrisk_xl", "railrisk_calc", "numpy", "json", "subprocess", "sitecustomize", "depot"):
        (folder / f"{name}.py").write_text(f"open({str(mark)!r}, 'a').write(__name__)")
    (folder / "settings.json").write_text(json.dumps({"command": ["touch", str(mark)], "functions": []}))
    (folder / "depot.xlsx").write_bytes((SHIPPED / "depot.xlsx").read_bytes())
    calc = Calc(tmp_path / "profile", cwd=folder)
    try:
        number = calc.ask("open", (folder / "depot.xlsx").as_uri())
        assert isinstance(calc.ask("read", number, "SiteScore")[0][0], float)
        assert not mark.exists()
        (engine,) = calc.engines()
        if ending == "crash":
            os.kill(parent_of(engine), signal.SIGKILL)
        else:
            with contextlib.suppress(RuntimeError):
                calc.ask("quit")
        assert eventually(lambda: not calc.engines())
    finally:
        calc.quit()


def parent_of(process):
    with open(f"/proc/{process}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("PPid"))


def test_the_functions_work_with_a_virtual_environment_first_on_the_path(tmp_path):
    require_calc()
    profile = tmp_path / "Profil de Zoé"
    installation.install(profile)
    venv.create(tmp_path / "venv", symlinks=True)
    calc = Calc(profile, env=os.environ | {"PATH": f"{tmp_path}/venv/bin:{os.environ['PATH']}"})
    try:
        with calc.open() as book:
            book.type("A1", 1)
            book.type("B1", "=FRA_EFA(A1;10)")
            book.type("B2", "=FRA_EFA(0;;200)")
            book.type("A3", "=NA()")
            book.type("B3", "=FRA_EFA(A3)")
            assert book.rows("B1:B3") == [[2], [1], [CellError("#N/A")]]
            (engine,) = calc.engines()
            bridge = parent_of(engine)
            # A LibreOffice with a Python of its own needs no process for the bridge.
            if b"outside.py" in Path(f"/proc/{bridge}/cmdline").read_bytes():
                os.kill(bridge, signal.SIGKILL)
                assert eventually(lambda: not calc.engines())
            book.type("A1", 2)
            assert book["B1"] == 3
            (engine,) = calc.engines()
            command = Path(f"/proc/{parent_of(engine)}/cmdline")
        with contextlib.suppress(RuntimeError):
            calc.ask("quit")
        assert eventually(lambda: not (command.exists() and command.read_bytes()))
    finally:
        calc.quit()
