"""Which rows of a sheet are printed."""

import re
from collections.abc import Mapping

from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.book import Book

_DEFINED = re.compile(rb"<((?:\w+:)?definedName)" + markup.ATTRIBUTES + rb"\s*>[^<]*</\1>")
# Repeated columns come first. Calc writes the rows with their columns, as $A$4:$XFD$4.
_TITLE_ROWS = re.compile(r"!(?:\$A)?\$\d+:(?:\$(?:AMJ|XFD))?\$(\d+)(?:,|$)")


def last_title_row(book: Book, sheet: str) -> int:
    """The last of the rows that are repeated on every page, or 0."""
    found = _TITLE_ROWS.search(book.names.get((sheet, "_xlnm.print_titles"), ""))
    return int(found[1]) if found else 0


def with_last_rows(workbook: bytes, last_rows: Mapping[str, int]) -> bytes:
    """The workbook's own part, with the print areas of these sheets ending in these rows."""
    titles = [markup.decode(item.get("name", "")) for item in markup.parse(workbook).iter("sheet")]

    def ended(found: re.Match[bytes]) -> bytes:
        name = markup.parse(found[0])
        row = name.get("name") == "_xlnm.Print_Area" and last_rows.get(
            titles[int(name.get("localSheetId", 0))]
        )
        return re.sub(rb"(:\$[A-Z]+\$)\d+(?=</)", rb"\g<1>%d" % row, found[0]) if row else found[0]

    return _DEFINED.sub(ended, workbook)
