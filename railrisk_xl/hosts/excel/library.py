"""The one way to import xlwings, and to offer a Python function to the add-in's VBA through its UDF server.

On Windows its import registers an exit handler that kills every Excel with no workbook window, the user's
too. The handler is taken off again here.
"""

import atexit
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


def load_xlwings() -> Any:
    try:
        return import_module("xlwings")
    finally:
        if windows := sys.modules.get("xlwings._xlwindows"):
            atexit.unregister(windows.cleanup)


def exposed(function: Callable[..., list[Any]]) -> Any:
    """`function` takes values as COM delivers them, and gives a flat list of two or more.

    The raw converter is used because the standard one turns errors into blanks. xlwings hands VBA a
    single row as a flat array.
    """

    def udf(*request):  # type: ignore[no-untyped-def]  # noqa: ANN002, ANN202 - xlwings reads hints as converters
        return [function(*request)]

    marks = load_xlwings()
    return marks.func(marks.arg("request", "raw")(marks.ret("raw")(udf)))
