"""How a message names a cell. Rows and columns count from 1."""

import re
from functools import cache


def place(sheet: str, cells: str) -> str:
    """`Sheet!A1`, in a form that Excel's Name Box takes."""
    if re.fullmatch(r"[^\W\d]\w*", sheet):
        return f"{sheet}!{cells}"
    return "'" + sheet.replace("'", "''") + f"'!{cells}"


@cache
def column_letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"
