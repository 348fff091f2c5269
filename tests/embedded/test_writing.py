"""What is written, and what is kept."""

import datetime as dt
import io
import re

import openpyxl
import pytest

from railrisk_xl import FileError
from railrisk_xl.cells.values import CellError
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.xlsx import set_cells
from tests.embedded.building import SHEET, Spill, edited, parts, saved, with_rows, workbook

CHART = "xl/charts/chart1.xml"


def _furnish(book, sheet):
    chart = book.add_chart({"type": "bar"})
    chart.add_series({"categories": "=S!$C$1:$C$2", "values": "=S!$B$1:$B$2"})
    sheet.insert_chart("E1", chart)
    sheet.write_comment("A1", "Checked")
    sheet.data_validation("A1", {"validate": "list", "source": [1, 2]})
    sheet.conditional_format("B1:B2", {"type": "data_bar"})


def _furnished():
    cells = {"A1": [1, 2], "B1:B2": "{=FRA_EFA(A1:A2,5)}", "C1": '="<"&A1', "C2": "b", "T!A1": 1}
    return workbook(cells, then=_furnish)


def test_only_results_and_chart_values_change():
    before, after = parts(content := _furnished()), parts(recalculate(content).content)
    assert list(before) == list(after)
    assert {name for name in before if before[name] != after[name]} == {SHEET, CHART}
    results = re.compile(rb'<v>[^<]*</v>| t="str"')
    assert results.sub(b"", before[SHEET]) == results.sub(b"", after[SHEET])


def test_a_chart_follows_the_results():
    book = openpyxl.load_workbook(io.BytesIO(recalculate(_furnished()).content))
    (series,) = book["S"]._charts[0].series
    assert [float(point.v) for point in series.val.numRef.numCache.pt] == [1.5, 2.5]
    assert re.search(rb"&lt;1.*>b<", parts(recalculate(_furnished()).content)[CHART])


def test_the_bytes_are_the_same_each_time():
    once = recalculate(content := _furnished()).content
    assert recalculate(content).content == once == recalculate(once).content


def test_a_file_from_openpyxl_gains_its_results():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append([2, "=A1*2", '=B1&"x"', "=B1>1", "=Z9"])
    book.save(buffer)
    assert saved(recalculate(buffer.getvalue()).content, "A1:E1") == [2, 4, "4x", True, 0]


def _prefixed(xml):
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b'xmlns="', b'xmlns:x="')


def _utf16(xml):
    return xml.decode().replace("UTF-8", "UTF-16").encode("utf-16")


@pytest.mark.parametrize("part", [SHEET, "xl/workbook.xml", "xl/sharedStrings.xml"])
@pytest.mark.parametrize(
    "respell",
    [
        _prefixed,
        _utf16,
        lambda xml: b"\xef\xbb\xbf" + xml.replace(b'"', b"'"),
        lambda x: x.replace(b"><", b">\n <"),
    ],
)
def test_other_spellings_of_the_xml(part, respell):
    content = workbook({"A1": "é", "A3": 1, "C3": 2, "B1": Spill("=A1&SEQUENCE(4)")})
    result = recalculate(edited(content, respell, part))
    assert saved(result.content, "B1:B4") == ["é1", "é2", "é3", "é4"]
    assert saved(result.content, "A3:C3") == [1, "é3", 2]


def test_inline_rich_and_escaped_text_in_cells_with_no_address():
    rows = """<row><c t="inlineStr"><is><r><t>a</t></r><r><t xml:space="preserve"> b_x000D_</t></r>
        <rPh><t>no</t></rPh></is></c><c><f>LEN(A1)</f></c><c><f>A1&amp;"_x005F_x0041_"</f></c></row>"""
    result = recalculate(with_rows(rows))
    assert result.value("S", "B1:C1") == [[4, "a b\r_x0041_"]]
    assert b"<v>a b_x000D__x005F_x0041_</v>" in parts(result.content)[SHEET]


def test_new_cells_go_into_empty_and_missing_rows_in_order():
    rows = '<row r="1"><c r="A1"><f t="array" ref="A1:B4">ROW(A1:A4)</f></c></row><row r="3" ht="30"/>'
    content = recalculate(with_rows(rows)).content
    assert re.findall(rb'<c r="(\w+)"', parts(content)[SHEET]) == b"A1 B1 A2 B2 A3 B3 A4 B4".split()
    sheet = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)["S"]
    assert list(sheet.values) == [(1, 1), (2, 2), (3, 3), (4, 4)]


def test_set_cells_types_each_kind_of_value():
    values = [1.5, "=1+1 & <b> ", True, None, dt.datetime(2024, 6, 4), CellError("#N/A"), "007"]
    content = workbook({"A2": [1, 2, 3]})
    typed = set_cells(content, {f"s!A{row}": value for row, value in enumerate(values, 1)})
    assert saved(typed, "A1:A7") == [*values[:5], "#N/A", "007"]
    changed = {name for name, data in parts(content).items() if parts(typed)[name] != data}
    assert changed == {SHEET, "xl/styles.xml"}


def test_set_cells_keeps_formats_and_fills_an_empty_sheet():
    def formats(book, sheet):
        sheet.set_column("B:B", 9, book.add_format({"num_format": "0.0"}))
        sheet.write("A1", 1, book.add_format({"bold": True}))

    typed = set_cells(workbook({"My T!A1": None}, then=formats), {"S!A1": 2, "S!B7": 3, "'My T'!C3": 4})
    book = openpyxl.load_workbook(io.BytesIO(typed))
    assert (book["S"]["A1"].font.b, book["S"]["B7"].number_format, book["My T"]["C3"].value) == (
        True,
        "0.0",
        4,
    )


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("S!B2", "formula"),
        ("S!C1", "formula"),
        ("X!A1", "no sheet"),
        ("S!A0", "outside"),
        ("S!A1:A2", "one cell"),
    ],
)
def test_set_cells_refuses(address, cause):
    with pytest.raises(FileError, match=cause):
        set_cells(_furnished(), {address: 1})
