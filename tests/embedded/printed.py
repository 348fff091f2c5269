"""A workbook that stands for a template, for the tests of printing in every host."""

import io

import xlsxwriter

from railrisk_xl.workbooks.formats import FORMAT_PROPERTY, FORMAT_VERSION

# Every sheet has its headings in row 4, and at first prints A1:C50.
LAST_ROWS = {
    "Typed": 12,
    "Calculated": 20,
    "Error": 9,
    "Past the end": 70,
    "Empty": 7,
    "Wide": 10,
    "Chart": 24,
    "No headings": 50,
    "Own": 50,
}


def lists(version=FORMAT_VERSION):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        if version:
            book.set_custom_property(FORMAT_PROPERTY, version)
        sheets = {name: book.add_worksheet(name) for name in LAST_ROWS}
        for number, (name, sheet) in enumerate(sheets.items(), 1):
            sheet.print_area("A1:C50")
            sheet.write_row("A4", ["ID", "Value", "Result"])
            sheet.write("E60", "A note beside the printed columns")
            for row in range(5, 51):
                sheet.write_formula(f"C{row}", f'=IF(B{row}="","",1/B{row})', None, "")
            if name != "No headings":
                sheet.repeat_rows(3)
            if name != "Own":
                book.define_name(f"_RailRisk_formula_{number}_abcdef", f"='{name}'!$C$5:$C$50")
        sheets["Typed"].write("A12", "H1")
        sheets["Typed"].write_formula("E1", "=RR_VERSION()")
        sheets["Calculated"].write_formula("B20", "=1-1", None, 0)
        sheets["Error"].write_formula("C9", "=NA()", None, "#N/A")
        sheets["Past the end"].write("A70", "H1")
        sheets["Wide"].write("A10", "H1")
        sheets["Wide"].repeat_columns(0)
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Chart!$B$5:$B$6"})
        chart.set_size({"width": 150, "height": 290})  # 14.5 rows of 20 pixels
        sheets["Chart"].insert_chart("A10", chart)
    return stream.getvalue()
