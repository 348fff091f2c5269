"""Workbooks and ranges that claim more cells than the limits allow, found before work is spent on them."""

from railrisk_xl import limits
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Book, Kind

MOST_CELLS = 20_000_000
VAST = 1_000_000  # a range of more cells is likely to be nearly empty


def held(book: Book, area: Area) -> Area:
    """A named list or a Table, which if vast ends where the file's cells do. Raises TooLarge."""
    if area.height * area.width <= VAST:
        return area
    stored = book.sheets[area.sheet].layout.cells
    rows = [row for row, columns in stored.items() if columns and area.top <= row <= area.bottom]
    right = max([area.left, *(max(stored[row]) for row in rows)])
    found = area._replace(bottom=max(rows, default=area.top), right=min(right, area.right))
    if (cells := found.height * found.width) > MOST_CELLS:
        advice = "Delete the cells that lie far outside the list, or give its name a smaller range."
        raise limits.TooLarge(f"{book.package.name}: {area}", f"{MOST_CELLS:,} cells", f"{cells:,}", advice)
    return found


def check_cells(book: Book) -> None:
    """Counts the tags, before the sheets are read. Raises TooLarge."""
    parts = [sheet.part for sheet in book.sheets.values()]
    if len(set(parts)) < len(parts):
        with book.package.reading(book.package.main):
            raise ValueError("two sheets are stored in one part")
    sheets = list(map(book.package.xml, parts))
    if sum(map(len, sheets)) > len(b"<c/>") * limits.WORKBOOK_CELLS:
        cells = sum(xml.count(tag) for xml in sheets for tag in (b"<c ", b"<c>", b"<c/", b":c "))
        if cells > limits.WORKBOOK_CELLS:
            raise limits.TooLarge(book.package.name, f"{limits.WORKBOOK_CELLS:,} cells", f"{cells:,}")


def check_arrays(book: Book) -> None:
    """An array formula takes a few bytes of a file, and may claim every cell of its sheet. Raises TooLarge."""
    unstored, areas = 0, []
    for sheet in book.sheets.values():
        if own := [formula.area for formula in sheet.formulas.values() if formula.kind is not Kind.PLAIN]:
            covered = sum(area.height * area.width for area in own)
            unstored += max(0, covered - sum(map(len, sheet.layout.cells.values())))
            areas += own
    if unstored > limits.UNSTORED_CELLS:
        largest = max(areas, key=lambda area: area.height * area.width)
        raise limits.TooLarge(
            book.package.name,
            f"{limits.UNSTORED_CELLS:,} cells that array formulas cover and the file does not hold",
            f"{unstored:,}",
            f"Enter the formula in {largest} over fewer cells.",
        )
