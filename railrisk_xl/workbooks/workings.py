"""The sheet Workings: the calls to Python, with the tables that they give one below the other.

A result's name stands in column A and its width in B. The call reads both, and fills the columns from C.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from railrisk_xl.functions import CATALOGUE
from railrisk_xl.functions.studies.calling import PLACE_HEADINGS, PLACES, WIDEST_TABLE
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import ABSENT, Output, where_live
from railrisk_xl.workbooks.blocks.settings import Settings
from railrisk_xl.workbooks.book import Draft
from railrisk_xl.workbooks.formats import WORKINGS
from railrisk_xl.workbooks.formula_map import NAMED_CELLS, POINTER
from railrisk_xl.workbooks.inputs import Room, measured
from railrisk_xl.workbooks.sheet import DraftSheet, absolute, local
from railrisk_xl.workbooks.style import GREY
from railrisk_xl.workbooks.template import Part, outputs_of
from railrisk_xl.xlsx.address import LAST_ROW, Area

_FIRST_COLUMN = 3
_MOST_CALLS = 20
_PRINTED_COLUMNS = 10
_NOTE = (
    "Nothing is typed here. Each call gives the results that are named in column A, from column C on. "
    "The other sheets look them up. Only this list of the calls prints."
)


def checks_room(part: Part) -> int:
    return len(part.arguments) + 6


class Workings:
    """`areas` has each result's cells, and `choices` those that a drop-down can offer."""

    def __init__(self, book: Draft, parts: Sequence[Part], room: Room) -> None:
        self.areas: dict[str, Area] = {}
        self.choices: dict[str, Area] = {}
        self._book, self._room, self._row = book, room, _MOST_CALLS + 6
        self._sheet = sheet = book.sheet(WORKINGS, WORKINGS)
        self._facts: dict[str, str] = {}
        self._outputs: dict[str, list[Output]] = {}
        self._calls: list[tuple[Part, Area]] = []
        self._offers: list[tuple[DraftSheet, Area, str]] = []
        self._copies: dict[str, Area] = {}
        sheet.worksheet.set_tab_color(GREY)
        sheet.worksheet.set_column(2, WIDEST_TABLE + 1, 15, book.format("working"))
        sheet.widths(26, 8)
        sheet.worksheet.fit_to_pages(1, 1)
        sheet.put(sheet.area(2, 1), _NOTE, "working")
        absent = self._take(1, 1)
        sheet.put(absent.cell(0, -2), ABSENT, "label")
        sheet.array(absent, "ISERROR(RR_VERSION())", "working")
        book.name(ABSENT, absent)
        self.parts = [part for part in parts if part.function]
        for part in self.parts:
            self._place(part)
        for output in (output for outputs in self._outputs.values() for output in outputs if output.copied):
            book.name(output.name, copy := self.copy(output.name))
            self.choices[output.name] = copy.cell(1).sized(copy.height - 1, 1)

    def fact(self, name: str, across: int = 0) -> str:
        """The look-up of a single result."""
        return f'VLOOKUP("{name}",{self._facts[name]},{_FIRST_COLUMN + across},FALSE)'

    def copy(self, name: str, blanks: Sequence[str] = ()) -> Area:
        """A result in plain cells. `blanks` gives each column a formula to stand in for a blank."""
        if name not in self._copies:
            sheet, source = self._sheet, self.areas[name]
            self._caption(f"{name}, in plain cells")
            self._copies[name] = area = self._take(source.height, source.width)
            for row, column in area.positions():
                cell = source.cell(row - area.top, column - area.left).a1
                if blanks and row == area.top:
                    continue
                formula = f'IF({cell}="",{blanks[column - area.left]},{cell})' if blanks else where_live(cell)
                sheet.formula(sheet.area(row, column), formula, "working")
        return self._copies[name]

    def offer(self, sheet: DraftSheet, area: Area, choices: str | Sequence[str]) -> None:
        """A drop-down. One from another list waits until every sheet is written."""
        if isinstance(choices, str):
            self._offers.append((sheet, area, choices))
        elif choices:
            sheet.offer(area, list(choices))

    def finish(self, taken: Sequence[Area]) -> None:
        """Write the calls, once the other sheets are there. `taken` has the cells of all their blocks."""
        for sheet, area, choices in self._offers:
            sheet.offer(area, self.choices.get(choices) or self._book.names[choices])
        shown = set(self._book.names)
        for name, area in self.areas.items():
            if name not in shown:
                self._book.name(name, area)
        for part in self.parts:
            if PLACES in CATALOGUE[part.function].arguments:
                self._write_places(part, taken)
        calls = []
        for part, area in self._calls:
            ranges = dict(part.arguments) | {PLACES.name: f"{part.name}Places"}
            declared = CATALOGUE[part.function].arguments[1:]
            names = [ranges.get(argument.name, "") for argument in declared]
            if declared[-1].repeats:
                names = list(part.arguments.values())
            # A table that a sheet shows is passed from here, where it is calculated.
            given = [
                local(self.areas[name]) if name in shown and name in self.areas else name for name in names
            ]
            layout = local(area._replace(left=1, right=2))
            # Calc would pass a gap as 0.
            arguments = ",".join(name or '""' for name in (layout, *given)).rstrip(',"')
            self._sheet.long_array(area, call := f"{part.function}({arguments})", "working")
            calls.append((area.a1, call))
        self._list_calls(calls)

    def _list_calls(self, calls: Sequence[tuple[str, str]]) -> None:
        """In words, which every program shows."""
        sheet = self._sheet
        for row, (cells, call) in enumerate([("Cells", "Call"), *calls][: _MOST_CALLS + 1], 4):
            look = "text" if row > 4 else "heading"
            sheet.put(sheet.area(row, 1), cells, look)
            sheet.put(sheet.area(row, 2, 1, _PRINTED_COLUMNS - 1), call.replace(",", ", "), look)
            sheet.height(row, 1 + len(call) // 110)
        sheet.worksheet.print_area(0, 0, row - 1, _PRINTED_COLUMNS - 1)
        self._write_named_cells()

    def _write_named_cells(self) -> None:
        """Each name with its cells and, for a table that a sheet shows, the cells that it is looked up from."""
        sheet, names = self._sheet, dict(self._book.names)
        self._caption("The cells of each name, by which railrisk verify sees one that was pointed elsewhere")
        self._book.name(NAMED_CELLS, (table := self._take(len(names), 2))._replace(left=1))
        for down, (name, area) in enumerate(names.items()):
            source = self.areas.get(name, area)
            sheet.put(sheet.area(table.top + down, 1), name, "label")
            for across, cells in enumerate((area, source._replace(top=source.bottom - area.height + 1))):
                sheet.formula(table.cell(down, across), f"{POINTER}({absolute(cells)})", "working")

    def _place(self, part: Part) -> None:
        arguments = {name: argument for argument, name in part.arguments.items()}
        outputs = {
            o.name: replace(o, table=o.table.format_map(arguments)) for o in reversed(outputs_of(part))
        }
        own = [output for output in reversed(outputs.values()) if output.name not in self.areas]
        if PLACES in CATALOGUE[part.function].arguments:
            own.append(Output(f"{part.name}Checks", checks_room(part), 5, table="Checks"))
        self._outputs[part.name] = own = sorted(own, key=lambda output: (output.call, bool(output.rows)))
        for _, group in groupby(own, lambda output: output.call):
            self._caption(f"{part.name}: {part.function}")
            areas = [self._place_output(part, output) for output in group]
            self._calls.append((part, areas[0].hull(max(areas, key=lambda area: area.right)).hull(areas[-1])))
        if facts := [self.areas[output.name] for output in own if not output.rows]:
            right = max(area.right for area in facts)
            self._book.name(f"{part.name}Facts", facts[0].hull(facts[-1])._replace(left=1, right=right))

    def _place_output(self, part: Part, output: Output) -> Area:
        area = self._take(measured(output.rows, self._room) + 1, measured(output.columns, self._room))
        self._sheet.put(self._sheet.area(area.top, 1), output.table or output.name, "label")
        self._sheet.put(self._sheet.area(area.top, 2), area.width, "working", font_color=GREY)
        self.areas[output.name] = area
        if not output.rows:
            self._facts[output.name] = f"{part.name}Facts"
        return area

    def _write_places(self, part: Part, taken: Sequence[Area]) -> None:
        """Where each range of the part stands, what is typed below it, and the room of each table."""
        sheet, rows = self._sheet, []
        lists = {name: one for one in part.blocks(InputList) for name in one.passed}
        settings = {block.name for other in self.parts for block in other.blocks(Settings)}
        typed = {name for other in self.parts for one in other.blocks(InputList) for name in one.passed}
        for argument, name in part.arguments.items():
            if name in typed or name in settings:
                area = self._book.names[name]
                row: list[str | int | None] = [
                    argument,
                    area.sheet,
                    f"=ROW({absolute(area)})",
                    f"=COLUMN({absolute(area)})",
                ]
                if one := lists.get(name):
                    below = f"=COUNTA({absolute(_down_to_next(area, taken))})-COUNTA({name})"
                    row += [
                        below,
                        one.result_room(self._room),
                        one.rows if isinstance(one.rows, str) else None,
                    ]
                rows.append(row)
        rows.sort(key=len, reverse=True)
        for output in self._outputs[part.name]:
            if output.rows and not output.table.endswith(" results"):
                capacity = output.rows if isinstance(output.rows, str) else None
                rows.append(
                    [output.table or output.name, *[None] * 4, measured(output.rows, self._room), capacity]
                )
        self._caption(f"{part.name}: where its lists stand, and the room of its results")
        self._book.name(f"{part.name}Places", area := self._take(len(rows) + 1, len(PLACE_HEADINGS)))
        for down, cells in enumerate((PLACE_HEADINGS, *rows)):
            for across, cell in enumerate(cells):
                if isinstance(cell, str) and cell.startswith("="):
                    sheet.formula(area.cell(down, across), cell[1:], "working")
                else:
                    sheet.put(area.cell(down, across), cell, "working" if down else "heading")

    def _caption(self, text: str) -> None:
        self._sheet.put(self._sheet.area(self._row + 1, 1), text, "section")
        self._row += 2

    def _take(self, rows: int, columns: int) -> Area:
        self._row += rows
        return self._sheet.area(self._row - rows, _FIRST_COLUMN, rows, columns)


def _down_to_next(area: Area, taken: Sequence[Area]) -> Area:
    """A list with the empty rows below it, as far as the next block or the foot of the sheet."""
    below = area._replace(top=area.bottom + 1, bottom=LAST_ROW)
    return area._replace(
        bottom=min((other.top - 1 for other in taken if other.overlap(below)), default=LAST_ROW)
    )
