"""The templates as a reader sees them in a LibreOffice that lacks RailRisk."""

import math
from xml.etree import ElementTree

import pytest
from openpyxl.utils import get_column_letter

from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.workbooks import TEMPLATES
from tests.calc.driver import SHIPPED, Calc, require_calc
from tests.workbooks.reading import locate, parts

CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
NEVER_RECALCULATE = (
    '<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">'
    '<item oor:path="/org.openoffice.Office.Calc/Formula/Load">'
    '<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>1</value></prop></item></oor:items>'
)


@pytest.fixture(scope="module")
def bare_calc(tmp_path_factory):
    require_calc()
    profile = tmp_path_factory.mktemp("profile")
    (profile / "user").mkdir()
    (profile / "user" / "registrymodifications.xcu").write_text(NEVER_RECALCULATE, "utf-8")
    calc = Calc(profile)
    yield calc
    calc.quit()


def plotted(content):
    """The cells that give the charts their coordinates, as (sheet, row, column)."""
    for name, xml in parts(content).items():
        if name.startswith("xl/charts/chart"):
            for axis in ("xVal", "yVal"):
                for reference in ElementTree.fromstring(xml).iterfind(f".//{CHART}{axis}//{CHART}f"):
                    sheet, left, top, right, bottom = locate(reference.text)
                    for row in range(top, bottom + 1):
                        yield from ((sheet, row, column) for column in range(left, right + 1))


def alike(value, expected):
    if isinstance(value, float) and isinstance(expected, float):
        return math.isclose(value, expected, rel_tol=1e-9)
    # Calc trims stored text.
    return value == (expected.strip() if isinstance(expected, str) else expected) or value == expected


@pytest.mark.parametrize("name", [name for name, template in TEMPLATES.items() if template.stored])
def test_the_sheets_and_the_charts_keep_their_stored_results(bare_calc, name):
    path = SHIPPED / f"{name}.xlsx"
    with bare_calc.open(path) as book:
        assert book["FunctionsAbsent"]
        results = book.results(codes=False)  # asking for each of the errors on Workings takes minutes
    content, lost = path.read_bytes(), {}
    run, charted = recalculate(content), set(plotted(content))
    for (sheet, row, column), value in results.items():
        if sheet != "Workings" or (sheet, row, column) in charted:
            cell = f"{get_column_letter(column)}{row}"
            if not alike(value, expected := run.value(sheet, cell)):
                lost[f"{sheet}!{cell}"] = value, expected
    assert lost == {}
