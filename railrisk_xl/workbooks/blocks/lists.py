"""A list that the user types, with results and a problem beside each row.

Its sheet holds no array formula, so rows can be sorted, inserted and deleted.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, islice, zip_longest

from railrisk_xl.cells.values import Cell, is_blank, key_of, text_of
from railrisk_xl.workbooks.blocks.columns import PROBLEM, Across, AnyColumn, Column, Echo, Input, Listed
from railrisk_xl.workbooks.blocks.flow import Block, Cursor
from railrisk_xl.workbooks.blocks.results import Output, looked_up, shade, where_live
from railrisk_xl.workbooks.inputs import Inputs, Room, Rows, measured
from railrisk_xl.workbooks.sheet import local
from railrisk_xl.workbooks.style import FLAGGED, LOOKS
from railrisk_xl.xlsx.address import Area, column_letters

_MOST_LINES = 27  # the highest row that Excel allows


@dataclass(frozen=True)
class _Written:
    declared: AnyColumn
    heading: Cell
    values: Sequence[Cell] = ()


@dataclass
class InputList(Block):
    """`name` is defined for the headings and the rows.

    Unless they are given, `title` is the name, `rows` the capacity of that name, and `key` the first heading.
    `key` has the headings that name a row, or their number.
    The function gets `name`, which then covers the inputs alone. Where `name` is to cover the results too, or they
    stand between the inputs, `ranges` names each run of inputs for it. `default` gives the rows of a new workbook,
    with their headings, and `spare` the first cell of each free row. `call` is as an Output's.
    """

    name: str
    declared: Listed
    rows: int | str = ""
    title: str = ""
    key: Sequence[str] | int = ()
    problem: float = 50  # the width of the column Problem, which comes last unless it is declared; 0 for none
    ranges: Sequence[str] = ()
    default: Callable[[], Rows] | None = None
    spare: Callable[[Inputs], Iterator[Cell]] | None = None
    call: str = ""
    aliases: Sequence[tuple[str, str]] = ()  # names, such as `name`, that end at the column of a heading
    lines: float = 1  # the height of a row
    short_title: str = ""  # for `diff`, where `title` is long
    source: str = (
        ""  # a setting that says where the list is from: once it is typed, no value counts as supplied
    )
    fitted: bool = False  # a row that is written with content is as high as its text, and at least two lines

    def __post_init__(self) -> None:
        self.rows, self.title = self.rows or self.name.lower(), self.title or self.name
        self.key = self.input_headings[:1] if self.key == () else self.key

    @cached_property
    def columns(self) -> list[AnyColumn]:
        columns = [Input(column) if isinstance(column, str) else column for column in self.declared]
        placed = any(isinstance(column, Column) and column.heading == PROBLEM for column in columns)
        return [*columns, Column(PROBLEM, self.problem)] if self.problem and not placed else columns

    @property
    def results_across(self) -> list[Column]:
        return [column for column in self.columns if isinstance(column, Column) and column.count]

    @property
    def passed(self) -> Sequence[str]:
        """The names of the ranges that the function gets."""
        return self.ranges or [self.name]

    @property
    def across(self) -> Across | None:
        return next((column for column in self.columns if isinstance(column, Across)), None)

    @property
    def input_headings(self) -> list[str]:
        return [column.heading for column in self.columns if isinstance(column, Input)]

    @property
    def key_headings(self) -> Sequence[str]:
        return self.input_headings[: self.key] if isinstance(self.key, int) else self.key

    @property
    def echo_headings(self) -> list[str]:
        return [column.heading for column in self.columns if isinstance(column, Echo)]

    @property
    def result_headings(self) -> list[str]:
        """As the function gives them."""
        single = (c.heading for c in self.columns if isinstance(c, Column) and not c.count)
        return list(dict.fromkeys([PROBLEM, *single]))

    def further(self, headings: Sequence[Cell]) -> list[int]:
        """The positions of those headings that are not declared."""
        declared = {key_of(column.heading) for column in self.columns if not isinstance(column, Across)}
        return [at for at, heading in enumerate(headings) if key_of(heading) not in declared]

    def result_room(self, room: Room) -> int:
        """The rows that have results: some more than the list's, for those that the user inserts."""
        rows = measured(self.rows, room)
        return rows + 25 + rows // 20

    def outputs(self) -> Sequence[Output]:
        found = [Output(c.hint_fact) for c in self.columns if isinstance(c, Input) and c.hint_fact]
        if any(isinstance(column, Column) for column in self.columns):
            headings, table = self.result_headings, f"{{{self.passed[0]}}} results"
            rows = self.result_room
            found.append(Output(self.results, rows, len(headings), self.call, table=table, headings=headings))
        found += [Output(c.heading, self.result_room, c.count, self.call) for c in self.results_across]
        if (across := self.across) and across.weighted:
            table = f"{{{self.passed[0]}}} weights"
            found.append(Output(self._weights, 1, lambda room: 1 + measured(across.count, room), table=table))
        return found

    def widths(self, inputs: Inputs, room: Room) -> Sequence[float]:
        return list(map(_width, self._written(inputs, room)))

    def write(self, at: Cursor) -> None:
        sheet, columns = at.sheet, self._written(at.inputs, at.room)
        self._write_hints(at, columns)
        area = at.take(measured(self.rows, at.room) + 1, len(columns))
        at.extent.tables.append(area)
        at.fit_rows(area, [text_of(column.heading) for column in columns], self.lines)
        for down, lines in enumerate(_lines(columns) if self.fitted else (), 1):
            sheet.height(area.top + down, lines)
        at.row += 1
        for across, column in enumerate(columns):
            self._write_column(at, area, across, columns)
            cells = area.cell(1, across).sized(area.height - 1, 1)
            if isinstance(column.declared, Input):
                at.workings.choices[f"{self.name}.{column.heading}"] = cells
        for declared, group in groupby(enumerate(columns), lambda pair: pair[1].declared):
            first, *rest = group
            cells = area.cell(1, first[0]).sized(area.height - 1, 1 + len(rest))
            if isinstance(declared, (Input, Across)):
                at.workings.offer(sheet, cells, declared.choices)
            if not isinstance(declared, Echo) and declared.shades:
                shade(sheet, cells, declared.shades)
            if isinstance(declared, Column) and declared.heading == PROBLEM:
                sheet.highlight(cells, f'{cells.cell().a1}<>""', FLAGGED)
        own = len(self._own(at.inputs))
        kinds = [isinstance(column.declared, Column) for column in columns[: len(columns) - own]]
        runs = [list(run) for result, run in groupby(range(len(kinds)), kinds.__getitem__) if not result]
        for name, run in zip(self.passed, runs, strict=False):
            sheet.book.name(name, area.cell(0, run[0]).sized(area.height, len(run)))
        ends = {} if self.name in self.passed else {self.name: area.width}
        ends |= {name: [c.heading for c in columns].index(last) + 1 for name, last in self.aliases}
        for name, width in ends.items():
            sheet.book.name(name, area.sized(area.height, width))

    @property
    def results(self) -> str:
        """The name of the table on Workings that has each row's problem and results."""
        return f"{self.name}Beside"

    @property
    def _weights(self) -> str:
        return f"{self.name}Weights"

    def _written(self, inputs: Inputs, room: Room) -> list[_Written]:
        """The columns from left to right, with their content."""
        given = _columns(inputs.lists.get(self.name, ()))
        by_key = {key_of(heading): values for heading, values in reversed(given)}
        columns = []
        for column in self.columns:
            if isinstance(column, Across):
                typed = [given[at] for at in self.further([heading for heading, _ in given])]
                taken = {key_of(heading) for heading, _ in typed}
                free = ((heading, ()) for heading in column.headings(inputs) if key_of(heading) not in taken)
                typed += islice(free, max(0, (size := measured(column.count, room)) - len(typed)))
                columns += [_Written(column, *pair) for pair in [*typed, *[(None, ())] * (size - len(typed))]]
            elif isinstance(column, Column) and column.count:
                columns += [_Written(column, None)] * measured(column.count, room)
            else:
                values = by_key.get(key_of(column.heading), ()) if isinstance(column, Input) else ()
                columns.append(_Written(column, column.heading, values))
        if self.spare:
            columns[0] = self._with_spares(columns, self.spare(inputs), measured(self.rows, room))
        return [*columns, *self._own(inputs)]

    def _own(self, inputs: Inputs) -> list[_Written]:
        """Without columns across, whatever has a heading that is not declared is the user's own too."""
        given = _columns(inputs.lists.get(self.name, ()))
        further = [] if self.across else [given[at] for at in self.further([heading for heading, _ in given])]
        return [
            _Written(Input(text_of(heading), widest=44), heading, values)
            for heading, values in (*further, *_columns(inputs.own.get(self.name, ())))
        ]

    @staticmethod
    def _with_spares(columns: Sequence[_Written], spares: Iterator[Cell], rows: int) -> _Written:
        first, used = columns[0], max(len(column.values) for column in columns)
        taken = set(map(key_of, first.values))
        free = islice((spare for spare in spares if key_of(spare) not in taken), rows - used)
        return replace(first, values=[*first.values, *[None] * (used - len(first.values)), *free])

    def _write_hints(self, at: Cursor, columns: Sequence[_Written]) -> None:
        hints: dict[int, tuple[str, bool]] = {}
        for across, column in enumerate(written.declared for written in columns):
            if isinstance(column, Across) and column.weighted:
                heading = f"{column_letters(at.left + across)}{at.row + 1}"
                hints[across] = f'IFERROR(HLOOKUP({heading},{self._weights},2,FALSE),"")', True
                hints.setdefault(across - 1, ("Weight", False))
            elif isinstance(column, Input) and column.hint_fact:
                hints[across] = where_live(at.workings.fact(column.hint_fact)), True
            elif isinstance(column, (Input, Column)) and column.hint:
                hints[across] = column.hint, False
        if hints:
            line = at.take(1, len(columns))
            for across, (text, calculated) in hints.items():
                write = at.sheet.formula if calculated else at.sheet.put
                write(line.cell(0, across), text, "hint", align="center")

    def _write_column(self, at: Cursor, area: Area, across: int, columns: Sequence[_Written]) -> None:
        sheet, column = at.sheet, columns[across]
        declared, cells = column.declared, area.cell(1, across).sized(area.height - 1, 1)
        look = "text" if isinstance(declared, Echo) else declared.look
        heading_look = "input heading" if isinstance(declared, Across) else "heading"
        sheet.put(area.cell(0, across), column.heading, heading_look, align=LOOKS[look].get("align", "left"))
        if isinstance(declared, Column) and declared.count:
            position = across - columns.index(column) + 1
            heading = where_live(f"INDEX({declared.heading},1,{position})")
            sheet.formula(area.cell(0, across), heading, heading_look, align="center")
            value = f"INDEX({declared.heading},ROW()-ROW({local(area.cell())})+1,{position})"
            sheet.fill_down(cells, where_live(value), look)
        elif isinstance(declared, Column):
            position = self.result_headings.index(declared.heading) + 1
            value = f"INDEX({self.results},ROW()-ROW({local(area.cell())})+1,{position})"
            sheet.fill_down(cells, looked_up(value, declared.quotes), look)
        elif isinstance(declared, Echo):
            key = column_letters(area.left + [written.heading for written in columns].index(declared.key))
            ids = f'INDEX({declared.source},0,MATCH("{declared.key}",INDEX({declared.source},1,0),0))'
            for cell in map(cells.cell, range(cells.height)):
                row = f"MATCH(${key}{cell.top},{ids},0)"
                text = f'HLOOKUP("{declared.heading}",{declared.source},{row},FALSE)'
                sheet.formula(cell, f'IF(${key}{cell.top}="","",IFERROR(T({text}),""))', look)
        else:
            sheet.column(cells, column.values, look)


def used_rows(rows: Rows) -> int:
    """How many rows a list has below its headings, up to the last with something in it."""
    return next((at for at in range(len(rows) - 1, 0, -1) if not all(map(is_blank, rows[at]))), 0)


def _columns(rows: Rows) -> list[tuple[Cell, Sequence[Cell]]]:
    return [(cells[0], cells[1:]) for cells in zip_longest(*rows[: used_rows(rows) + 1])]


def _lines(columns: Sequence[_Written]) -> Iterator[int]:
    """The lines that each row's text takes, which Calc does not work out on opening a file."""
    widths = list(map(_width, columns))
    for row in zip_longest(*(column.values for column in columns)):
        texts = ((cell, width) for cell, width in zip(row, widths, strict=True) if isinstance(cell, str))
        needed = (sum(1 + int(len(line) / width) for line in text.split("\n")) for text, width in texts)
        yield min(_MOST_LINES, max(2, *needed, 0))


def _width(column: _Written) -> float:
    declared = column.declared
    if not isinstance(declared, Input) or not declared.widest:
        return declared.width
    longest = max(len(text_of(value)) for value in (column.heading, *column.values))
    return max(declared.width, min(declared.widest, longest + 2))
