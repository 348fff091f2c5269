"""The engine that Calc starts. It answers each line of its input with one line, until the input ends.

A request is `{"function": name, "arguments": [...]}`, where an argument is a cell or a list of rows.
The answer is a list of rows. A cell is a JSON scalar, `{"error": "#N/A"}` or `{"date": serial}`.
"""

import json
import math
import sys
import traceback
from typing import Any

from railrisk_xl.cells.values import CellError, Result
from railrisk_xl.errors import InputError
from railrisk_xl.functions import CATALOGUE


def answer(line: bytes) -> list[list[Any]]:
    request = json.loads(line, object_hook=_cell)
    if request["function"] not in CATALOGUE:
        return [[{"error": "#NAME?"}]]
    try:
        rows = CATALOGUE[request["function"]].evaluate(*map(_argument, request["arguments"]))
    except Exception:
        traceback.print_exc()
        return [[{"error": "#VALUE!"}]]
    return [list(map(_shown, row)) for row in rows]


def _cell(fields: dict[str, Any]) -> Any:
    if "error" in fields:
        return CellError(fields["error"])
    if "date" in fields:
        # Dates are rare, and the embedded host is slow to import.
        from railrisk_xl.xlsx.values import Dated, to_cell

        return to_cell(Dated(fields["date"]), date1904=False)
    return fields


def _argument(value: Any) -> Any:
    return value[0][0] if isinstance(value, list) and len(value) == len(value[0]) == 1 else value


def _shown(cell: Result) -> Any:
    if isinstance(cell, InputError):
        return {"error": cell.code}
    if cell is None or isinstance(cell, (bool, str)):
        return "" if cell is None else cell
    return float(cell) if math.isfinite(cell) else {"error": "#NUM!"}


def main() -> None:
    # Whatever a library prints must not be taken for an answer.
    pipe, sys.stdout = sys.stdout.buffer, sys.stderr
    for line in sys.stdin.buffer:
        pipe.write(json.dumps(answer(line)).encode() + b"\n")
        pipe.flush()


if __name__ == "__main__":
    main()
