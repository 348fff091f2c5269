"""How a workbook says which template it was made from, and in which format."""

from railrisk_xl.xlsx.book import Book

FORMAT_VERSION = 3
TEMPLATE_PROPERTY = "RailRisk template"
FORMAT_PROPERTY = "RailRisk format"
WORKINGS = "Workings"


def template_of(book: Book) -> str:
    """Empty for a workbook that the user laid out."""
    return book.properties.get(TEMPLATE_PROPERTY, "")


def format_of(book: Book) -> int:
    text = book.properties.get(FORMAT_PROPERTY, "")
    return int(text) if text.isdecimal() else 0


def is_workings(book: Book, sheet: str) -> bool:
    """Whether this is a template's sheet of calculations. Formats 1 and 2 have several."""
    return bool(template_of(book)) and (
        sheet == WORKINGS if format_of(book) >= 3 else sheet.startswith("Calc ")
    )
