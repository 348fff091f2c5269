"""The xlsx package's own surface, and its quick ways of reading against the general ones."""

import datetime as dt
import io
import re

import openpyxl
import pytest

from railrisk_xl import FileError
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.xlsx import Area, Package, PackageEdit, named_area, read_book, reader, sheet_reader
from railrisk_xl.xlsx.package_edit import MAIN
from tests.embedded.building import SHEET, Spill, calculated, edited, parts, with_rows, workbook
from tests.frozen.samples import Sample

TEXTS = ["a", " a ", "<&>\"'", "&amp;", "é\U0001f600", "a\nb", "_x000D_", "\x01", "007"]
ODD_ROWS = [
    '<row r="2"/><row r="3" hidden="1"><c r="A3" /><c r="B3" t="str"><v></v></c><c r="C3"><v> </v></c></row>',
    '<row r="2"><c r="A2" t="inlineStr"><is><t>&#233;&#x20AC;&#128;&lt;</t></is></c></row>',
    '<row r="2"><c r="A2" t="str"><v>a\r\nb</v></c></row><row r="3"><c r="A3"><v>3</v></c></row>',
    '<row r="2"><c r="A2"><f t="shared" ref="A2:B2" si="0">A1&amp;1</f><v>x</v></c>'
    '<c r="B2"><f t="shared" si="0"/></c></row>',
    '<row r="2"><!-- <c r="A2"><v>9</v></c></row> --><c r="B2"><v>2</v></c></row>',
    '<row r="2"><c r="A2"><v>inf</v></c><c r="B2" t="e"><v>#N/A</v></c><c r="C2" t="b"><v>1</v></c></row>',
    '<row r="2"><c r="A2"><v>2</v></c><c><v>3</v></c></row>',
    '<row r="2"><c r="A2"><v>x</v></c></row>',
    '<row r="2"><c r="A2" t="s"><v>7</v></c></row>',
    '<row r="2"><c r="A3"><v>2</v></c></row>',
    '<row r="2"><c r="XFE2"><v>2</v></c></row>',
    '<row r="1"><c r="B1"><v>2</v></c></row>',
    '<row r="2"><c r="A2" t="str"><v>a & b</v></c></row>',
    '<row r="2"><c r="A2"><v>2</v></c>',
    '<row r="2"><c r="A2" t="str"><v>a\x01</v></c></row>',
    '<row r="2"><c r="A2" t="str"><v>a]]>b</v></c></row>',
    '<row r="2"><c r="A2" t="str"><v>&nbsp;</v></c></row>',
    '<row r="2"><c r="A2"><f>1&2</f><v>2</v></c></row>',
    '<row r="2"><c r="A2"><v>2</f></c></row>',
    '<row r="2"><c r="A2" t="n" t="n"><v>2</v></c></row>',
    '<row r="2" r="3"><c r="A2"><v>2</v></c></row>',
    '<row r="2"><c r="A2" r="B2"><v>2</v></c></row>',
    '<row r="2"><c r="A\0"><v>2</v></c></row>',
    '<row r="2"><c r="A2"><v>2</v></c><c r="A2"><v>3</v></c></row>',
    '<row r="2"><c r="A2"><v>2</v></c>3<c r="B2" t="str"/><c r="C2"><v></v></c></row>',
    '<row r="2"><c r="A2" s="12"><f t="array" ref="A2:B12">1</f><v>2</v></c></row>',
    '<row r="2"><c r="A2"><f t="array" ref="A2:B12">1</f></c></row>'
    '<row r="3"><c r="A3"><f t="array" ref="A3:B13">2</f></c></row><row r="4"><c r="A14"/></row>',
]


def described(content):
    try:
        book = read_book(content, "book")
    except FileError as error:
        return str(error)
    for sheet in book.sheets.values():
        layout, xml = sheet.layout, book.package.xml(sheet.part)
        layout.cells = layout.starts = {row: layout.cell_starts(xml, row) for row in layout.cells}
    return ascii(
        [
            (sheet, sheet.columns, [type(v) for cells in sheet.columns.values() for v in cells.values()])
            for sheet in book.sheets.values()
        ]
    )


def assert_read_alike(monkeypatch, content):
    quick = described(content)
    monkeypatch.setattr(sheet_reader, "_USUAL_ROW", re.compile(b"(?!)"))
    monkeypatch.setattr(reader, "_USUAL_STRING", re.compile(b"(?!)"))
    assert quick == described(content)


@pytest.mark.parametrize("rows", ODD_ROWS)
def test_odd_rows_after_a_usual_one_are_read_or_refused_as_by_the_parser(monkeypatch, rows):
    assert_read_alike(monkeypatch, with_rows('<row r="1"><c r="A1"><v>1</v></c></row>' + rows))


@pytest.mark.parametrize("name", ["faulttree-1", "fmeca-2"])
def test_a_template_is_read_as_by_the_parser(monkeypatch, name):
    assert_read_alike(monkeypatch, Sample(name).path.read_bytes())


def test_every_kind_of_cell_is_read_with_no_call_from_the_parser(monkeypatch):
    cells = {"A1": TEXTS, "B1": [1, -2.5e-9, True, dt.date(2020, 1, 2)], "C1": '=A1&"<"', "D1:D2": "{=B1:B2}"}
    content = workbook(cells | {"E1": Spill("=B1:B2")}, options={"default_date_format": "yyyy-mm-dd"})
    with monkeypatch.context() as patch:
        patch.delattr(sheet_reader._SheetReader, "_start_cell")
        patch.delattr(reader, "_text")
        book = read_book(content, "book")
    assert book.rows(Area("S", 1, 1, len(TEXTS), 1)) == [[text] for text in TEXTS]
    assert book.rows(Area("S", 2, 2, 5, 2)) == [[-2.5e-9], [True], [dt.datetime(2020, 1, 2)], [None]]
    assert_read_alike(monkeypatch, content)


def test_a_name_gives_its_cells_only_if_it_is_a_plain_range():
    names = {"List": "=S!$A$2:$B$3", "T!List": "=T!$C$1", "Sum": "=1+1", "Lost": "=#REF!", "Far": "=U!$A$1"}
    book = read_book(workbook({"T!A1": 1}, names), "book")
    assert named_area(book, "list") == Area("S", 2, 1, 3, 2)
    assert named_area(book, "List", "T") == Area("T", 1, 3, 1, 3)
    assert [named_area(book, name) for name in ("Sum", "Lost", "Far", "Absent")] == [None] * 4


@pytest.mark.parametrize("written", ["Criteria", "_xlnm.Criteria"])
def test_criteria_is_found_under_excels_prefix(written):
    content = workbook({"A1": [2, 3], "B1": f"=SUM({written})"}, {"Criteria": "=S!$A$1:$A$2"})
    content = edited(content, lambda xml: xml.replace(b'"Criteria"', b'"_xlnm.Criteria"'), "xl/workbook.xml")
    result = recalculate(content)
    assert (result.value("S", "B1"), result.named("Criteria")) == (5, [[2], [3]])
    assert read_book(content, "book").spellings == {("", "criteria"): "Criteria"}


def test_the_criteria_of_a_sheets_filter_stay_apart_from_the_workbooks():
    names = {"Criteria": "=S!$A$1", "T!_xlnm.Criteria": "=T!$A$1"}
    result = calculated({"A1": 2, "B1": "=Criteria", "T!A1": 3, "T!B1": "=Criteria"}, names=names)
    assert (result.value("S", "B1"), result.value("T", "B1"), result.named("Criteria")) == (2, 3, 2)


def test_parts_are_changed_added_and_removed_and_the_rest_keep_their_order():
    content = workbook({"A1": 1})
    changes = {SHEET.upper(): b"<a/>", "extra.xml": b"<b/>", "docProps/app.xml": None}
    expected = parts(content) | {SHEET: b"<a/>", "extra.xml": b"<b/>"}
    del expected["docProps/app.xml"]
    assert list(parts(Package(content, "book").replaced(changes)).items()) == list(expected.items())


def test_added_sheets_open_in_another_reader():
    edit = PackageEdit(Package(workbook({"A1": 1}), "book"))
    for name in ('R&D "1"', "Last"):
        edit.add_sheet(name, f'<worksheet xmlns="{MAIN}"><sheetData/></worksheet>'.encode())
    assert openpyxl.load_workbook(io.BytesIO(edit.content())).sheetnames == ["S", 'R&D "1"', "Last"]
    assert re.findall(rb'sheetId="(\d+)"', edit.xml("xl/workbook.xml")) == [b"1", b"2", b"3"]


@pytest.mark.parametrize("kind", ["control", "oleObject"])
def test_a_sheet_with_a_form_control_or_an_embedded_object_opens(kind):
    drawing = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
    corner = "<from><xdr:col>1</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>2</xdr:row></from>"
    held = f'<{kind}s xmlns:xdr="{drawing}"><{kind} shapeId="1"><anchor>{corner}</anchor></{kind}></{kind}s>'
    end = held.encode() + b"</worksheet>"
    result = recalculate(
        edited(workbook({"A1": 2, "B1": "=A1*3"}), lambda x: x.replace(b"</worksheet>", end))
    )
    assert result.value("S", "B1") == 6
    assert end in parts(result.content)[SHEET]
