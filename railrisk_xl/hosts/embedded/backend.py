"""formualizer, which calculates Excel's operators and functions. No other module imports it.

It is given one operator or function at a time, with arguments that are already values or ranges. Given a
whole formula it would apply most functions to an array's first element alone, and cap a spill's size.
"""

import math
from collections.abc import Sequence
from itertools import count
from typing import Any

import formualizer

from railrisk_xl.hosts.embedded.store import Store
from railrisk_xl.limits import TEXT_CHARACTERS
from railrisk_xl.xlsx.address import LAST_COLUMN, LAST_ROW, Area, column_letters
from railrisk_xl.xlsx.syntax import is_operator
from railrisk_xl.xlsx.values import LONG_TEXT, Areas, Array, Fault, Incalculable, Omitted, Operand, Scalar

_CODES = {"Null": "#NULL!", "Div": "#DIV/0!", "Value": "#VALUE!", "Ref": "#REF!", "Name": "#NAME?"}
_CODES |= {"Num": "#NUM!", "Na": "#N/A", "Spill": "#SPILL!", "Calc": "#CALC!"}
_KINDS = {code: kind for kind, code in _CODES.items()}
VOLATILE = frozenset(("RAND", "RANDBETWEEN", "RANDARRAY"))
_WORK = "Work_"
_BLANK = f"{_WORK}!B1"
_BATCH = 200
# A sheet that grows downwards takes room in every column that it has, so a wide one is first made tall.
_WIDE = 256


class Backend:
    def __init__(self, store: Store) -> None:
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False
        settings.date_system = "1904" if store.book.date1904 else "1900"
        config = formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
        self._store = store
        self._engine = formualizer.Workbook(config=config)
        self._sheets = {name: f"Sheet_{index}" for index, name in enumerate(store.book.sheets)}
        for name in (_WORK, *self._sheets.values()):
            self._engine.add_sheet(name)
        self._loaded: set[tuple[str, int]] = set()
        self._bottoms: dict[str, int] = {}
        self._serial = count()
        kept: list[Any] = []
        held: list[Any] = []
        self._kept, self._held = kept, held
        self._engine.register_function("KEEP_", lambda *values: kept.extend(values), min_args=1)
        self._engine.register_function("HELD_", lambda index, _: held[int(index)], min_args=2)

    def apply(self, name: str, calls: Sequence[Sequence[Operand]]) -> list[Scalar | Array]:
        """The function's result for each list of arguments. Errors come back with no cause."""
        self._held.clear()
        arrays: dict[Array, str] = {}
        texts = [_written(name, [self._text(operand, arrays) for operand in call]) for call in calls]
        if name in VOLATILE:
            return self._evaluate(name, texts)
        distinct = list(dict.fromkeys(texts))
        results = dict(zip(distinct, self._evaluate(name, distinct), strict=True))
        return [results[text] for text in texts]

    def update(self, area: Area) -> None:
        """Take up the results that the store now has for an area."""
        for column in range(area.left, area.right + 1):
            if (area.sheet, column) in self._loaded:
                self._copy(area.sheet, column, range(area.top, area.bottom + 1))

    def _evaluate(self, name: str, texts: list[str]) -> list[Scalar | Array]:
        batches = (texts[start : start + _BATCH] for start in range(0, len(texts), _BATCH))
        return [_from_engine(name, raw) for batch in batches for raw in self._run(name, batch)]

    def _run(self, name: str, texts: list[str]) -> list[Any]:
        self._kept.clear()
        try:
            self._engine.set_formula(_WORK, 1, 1, f"=KEEP_({next(self._serial)},{','.join(texts)})")
            outcome = self._engine.evaluate_cell(_WORK, 1, 1)
        except BaseException as error:
            # A panic in Rust is no Exception.
            if isinstance(error, (KeyboardInterrupt, SystemExit)):
                raise
            raise _unsupported(name) from error
        if self._kept:
            return self._kept[-len(texts) :]
        # Some errors end the whole formula, where others are values.
        return [outcome] if len(texts) == 1 else [self._run(name, [text])[0] for text in texts]

    def _text(self, operand: Operand, arrays: dict[Array, str]) -> str:
        if isinstance(operand, str):
            return '"' + operand.replace('"', '""') + '"'
        if isinstance(operand, bool):
            return str(operand).upper()
        if isinstance(operand, float):
            return repr(operand + 0.0) if operand >= 0 else f"({operand!r})"
        if isinstance(operand, Area):
            return self._reference(operand)
        if isinstance(operand, Areas):
            return ",".join(map(self._reference, operand.parts))
        if isinstance(operand, Array):
            if operand not in arrays:
                arrays[operand] = f"HELD_({len(self._held)},{next(self._serial)})"
                self._held.append([_to_engine(row) for row in operand.rows])
            return arrays[operand]
        if isinstance(operand, Fault):
            return operand.code if operand.code in _KINDS else "#VALUE!"
        return "" if isinstance(operand, Omitted) else _BLANK

    def _reference(self, area: Area) -> str:
        self._store.require(area)
        for column in range(area.left, min(area.right, self._store.last_column) + 1):
            if (area.sheet, column) not in self._loaded:
                self._loaded.add((area.sheet, column))
                if cells := self._store.columns[area.sheet].get(column):
                    self._copy(area.sheet, column, range(min(cells), max(cells) + 1))
        # COUNTIFS does not look below the last row that it has been given.
        bottom = self._store.trimmed(area).bottom
        if bottom > self._bottoms.get(area.sheet, 0):
            self._bottoms[area.sheet] = bottom
            self._copy(area.sheet, area.left, range(bottom, bottom + 1))
        if area.height == LAST_ROW:
            cells_text = f"{column_letters(area.left)}:{column_letters(area.right)}"
        else:
            cells_text = f"{area.top}:{area.bottom}" if area.width == LAST_COLUMN else area.a1
        return f"{self._sheets[area.sheet]}!{cells_text}"

    def _copy(self, sheet: str, column: int, rows: range) -> None:
        if column > _WIDE and self._bottoms.get(sheet) != LAST_ROW:
            self._bottoms[sheet] = LAST_ROW
            self._copy(sheet, 1, range(LAST_ROW, LAST_ROW + 1))
        values = _to_engine(list(map(self._store.columns[sheet].get(column, {}).get, rows)))
        self._engine.set_values_batch(self._sheets[sheet], rows.start, column, [[value] for value in values])


def _written(name: str, arguments: list[str]) -> str:
    if not is_operator(name):
        return f"{name}({','.join(arguments)})"
    if len(arguments) == 2:
        return name.join(arguments)
    return arguments[0] + name if name == "%" else name + arguments[0]


def _to_engine(values: list[Scalar]) -> list[Any]:
    return [
        {"type": "Error", "kind": _KINDS.get(value.code, "Value")} if type(value) is Fault else value
        for value in values
    ]


def _from_engine(name: str, raw: Any) -> Scalar | Array:
    if not isinstance(raw, list):
        return _scalar(name, raw)
    if not raw or not raw[0]:
        return Fault("#CALC!")
    rows = [[_scalar(name, cell) for cell in row] for row in raw]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else Array(rows)


def _scalar(name: str, raw: Any) -> Scalar:
    if isinstance(raw, str):
        return raw if len(raw) <= TEXT_CHARACTERS else LONG_TEXT
    if raw is None or isinstance(raw, bool):
        return raw
    if isinstance(raw, (int, float)):
        return float(raw) if math.isfinite(raw) else Fault("#NUM!")
    kind = raw.get("kind") if isinstance(raw, dict) else None
    if kind not in _CODES:
        raise _unsupported(name)
    return Fault(_CODES[kind])


def _unsupported(name: str) -> Incalculable:
    return Incalculable(f"this use of {name} cannot be calculated outside Excel.")
