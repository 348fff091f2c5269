"""Where each list of a template stops printing. The add-ins for Calc and Excel follow the same rule."""

from railrisk_xl.hosts.embedded.store import Store
from railrisk_xl.xlsx.drawings import last_drawn_row
from railrisk_xl.xlsx.print_areas import last_title_row
from railrisk_xl.xlsx.references import named_area

_FIRST_FORMAT = 3
_LEAST_ROWS = 3


def last_printed_rows(store: Store) -> dict[str, int]:
    """By sheet: the last row that shows anything in the printed columns, or that a drawing covers.

    A template's sheet that repeats its headings ends in a list. The user's own sheets are not in the formula map.
    """
    book, rows = store.book, {}
    version = book.properties.get("RailRisk format", "")
    if not version.isdecimal() or int(version) < _FIRST_FORMAT:
        return {}
    mapped = (named_area(book, name) for _, name in book.names if name.startswith("_railrisk_formula_"))
    for sheet in {area.sheet for area in mapped if area}:
        printed, titles = named_area(book, "Print_Area", sheet), last_title_row(book, sheet)
        if printed and titles:
            least = max(printed.top, titles + _LEAST_ROWS)
            rows[sheet] = max(least, store.last_filled_row(printed), last_drawn_row(book, sheet))
    return rows
