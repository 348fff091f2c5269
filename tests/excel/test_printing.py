"""A template's list prints all its used rows and no empty pages."""

import pytest
from pyopenvba.apps.excel import Workbook, Worksheet
from pyopenvba.interpreter._values import error

from railrisk_xl.workbooks.formats import FORMAT_PROPERTY, FORMAT_VERSION
from tests.embedded.printed import LAST_ROWS, lists
from tests.excel.excel import Thing


@pytest.fixture
def printed(excel, tmp_path, monkeypatch):
    """The print areas after an event. The model has neither page set-ups nor document properties."""

    def after(version, event, *arguments):
        (tmp_path / "lists.xlsx").write_bytes(lists(version))
        book = excel.model.open_workbook(tmp_path / "lists.xlsx")
        setups = {
            name: Thing(PrintArea="$A$1:$C$50", PrintTitleRows="" if name == "No headings" else "$4:$4")
            for name in LAST_ROWS
        }

        def of_sheet(sheet, name, *rest, read=Worksheet.vba_get):
            return setups[read(sheet, "Name")] if name == "PageSetup" else read(sheet, name, *rest)

        def of_book(name, given=(), *rest):
            if name != "CustomDocumentProperties":
                return Workbook.vba_get(book, name, given, *rest)
            if not version or list(given) != [FORMAT_PROPERTY]:
                raise error(5)
            return Thing(Value=version)

        monkeypatch.setattr(Worksheet, "vba_get", of_sheet)
        book.vba_get = of_book
        excel.run(f"ExcelApp_Workbook{event}", book, *arguments, module="Events")
        return {name: setup.members.PrintArea for name, setup in setups.items()}

    return after


@pytest.mark.parametrize("event", [("BeforePrint", False), ("BeforeSave", False, False)])
def test_each_list_ends_at_its_last_entry(printed, event):
    assert printed(FORMAT_VERSION, *event) == {name: f"$A$1:$C${row}" for name, row in LAST_ROWS.items()}


@pytest.mark.parametrize("version", [None, 2])
def test_other_workbooks_keep_their_print_areas(printed, version):
    assert set(printed(version, "BeforePrint", False).values()) == {"$A$1:$C$50"}
