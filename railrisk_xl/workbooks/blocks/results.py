"""Results: their place on Workings, and the look-ups that show them on a sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from railrisk_xl.workbooks.blocks.columns import Column, Shown
from railrisk_xl.workbooks.blocks.flow import Block, Cursor
from railrisk_xl.workbooks.inputs import Inputs, Room, Size, measured
from railrisk_xl.workbooks.sheet import DraftSheet
from railrisk_xl.workbooks.style import FLAGGED, HEADING_COLOURS, LOOKS, PALE_SHADES, PANEL, SHADES
from railrisk_xl.xlsx.address import Area, column_letters

ABSENT = "FunctionsAbsent"


def where_live(formula: str) -> str:
    """Blank in a host that lacks our functions. Calc keeps a stored result unless it is blank, or in an array."""
    return f'IF({ABSENT},"",{formula})'


@dataclass(frozen=True)
class Output:
    """A result of a part's function, on Workings: a table of `rows` below its headings, or a fact, with none.

    `name` is its defined name, and the function knows it by `table`, or else by that name too. A long table
    has a `call` of its own, named by any word, since an array is as wide as its widest table. Charts, colours and
    drop-downs need one that is `copied` to plain cells, which keep their values without the add-in.
    `headings` are those that its readers rely on.
    """

    name: str
    rows: Size = 0
    columns: Size = 1
    call: str = ""
    copied: bool = False
    table: str = ""
    headings: Sequence[str | None] = ()


def shade_table(name: str, rows: Size) -> Output:
    """The table Class, Shade that colours the cells whose `shades` is its name."""
    return Output(name, rows, 2, copied=True, headings=("Class", "Shade"))


def shade(sheet: DraftSheet, area: Area, table: str, counts: bool = False) -> None:
    """Colour each class. A count may follow it, after a colon. Among `counts`, a class without one is pale."""
    cell = area.cell().a1
    word = f'IF(ISNUMBER({cell}),{cell},TRIM(IFERROR(LEFT({cell},FIND(": ",{cell})-1),{cell})))'
    for number, look in enumerate(SHADES, 1):
        found = f"VLOOKUP({word},{table},2,FALSE)={number}"
        if counts:
            sheet.highlight(area, f"VLOOKUP({cell},{table},2,FALSE)={number}", PALE_SHADES[number - 1])
            found, look = f'AND(ISNUMBER(FIND(": ",{cell})),{found})', {**look, "bold": True}
        sheet.highlight(area, found, look)


@dataclass(frozen=True)
class ResultTable(Block):
    """A calculated table. Its name takes in the headings, unless `bare`. `key` names a row, for `diff`.

    Where the name is to leave the last columns out, `named` says how many it takes in. A table that is `quiet`
    shows a heading only while the function gives it.
    """

    name: str
    title: str
    declared: Shown
    rows: Size
    key: Sequence[str] = ()
    call: str = ""
    bare: bool = False
    named: int = 0
    lines: float = 1  # the height of a row
    quiet: bool = False

    @property
    def columns(self) -> list[Column]:
        return [Column(column) if isinstance(column, str) else column for column in self.declared]

    def outputs(self) -> Sequence[Output]:
        fixed = [column.heading for column in takewhile(lambda column: not column.count, self.columns)]
        return [Output(self.name, self.rows, lambda room: len(self._spread(room)), self.call, headings=fixed)]

    def widths(self, inputs: Inputs, room: Room) -> Sequence[float]:
        return [column.width for column in self._spread(room)]

    def write(self, at: Cursor) -> None:
        sheet, source = at.sheet, at.workings.areas[self.name]
        area = at.take(source.height, source.width)
        at.extent.tables.append(area)
        at.fit_rows(area, [column.heading for column in self._spread(at.room)], self.lines)
        at.row += 1
        body = area._replace(top=area.top + 1)
        named = body if self.bare else area
        sheet.book.name(self.name, named.sized(named.height, self.named or named.width))
        for across, column in enumerate(self._spread(at.room)):
            given, look = column.count or self.quiet, "quiet heading" if self.quiet else "heading"
            heading = where_live(str(source.cell(0, across))) if given else column.heading
            write = sheet.formula if given else sheet.put
            write(area.cell(0, across), heading, look, align=LOOKS[column.look].get("align", "left"))
            for down in range(1, area.height):
                formula = looked_up(str(source.cell(down, across)), column.quotes)
                sheet.formula(area.cell(down, across), formula, column.look, bottom=0)
            cells = body.cell(0, across).sized(body.height, 1)
            if column.shades:
                shade(sheet, cells, column.shades, counts=column.look == "count")
            if column.flagged_if:
                cell = cells.cell().a1
                sheet.highlight(cells, f'AND({cell}<>"",{cell}{column.flagged_if})', FLAGGED)
        used = f'${body.cell().a1}<>""'
        if self.quiet:
            sheet.highlight(area.sized(1, area.width), f'{area.cell().a1}<>""', HEADING_COLOURS)
            used = f'AND({used},{column_letters(area.left)}${area.top}<>"")'
        sheet.highlight(body, used, {"bottom": 1, "bottom_color": "#D0D5DA"})

    def _spread(self, room: Room) -> list[Column]:
        return [column for column in self.columns for _ in range(measured(column.count or 1, room))]


def looked_up(value: str, quotes: Sequence[tuple[str, str]]) -> str:
    """The formula that shows a cell of Workings, or the free text whose row that cell gives."""
    if not quotes:
        return where_live(value)
    texts = [
        f'HLOOKUP("{heading}",{name},{sign}{value},FALSE)'
        for (name, heading), sign in zip(quotes, ("", "-"), strict=False)
    ]
    text = texts[0] if len(texts) == 1 else f"IF({value}>0,{texts[0]},{texts[1]})"
    return where_live(f"IF(ISNUMBER({value}),{text},{value})")


@dataclass(frozen=True)
class Fact:
    """A single result over `span` columns, or the rest of its line; or `cells` results side by side.

    Its name is defined where it is first shown. With the name of a setting, it repeats what is typed there.
    `headline` has a label for each cell of a result that `diff` and `upgrade` lead with. A `borrowed` fact is
    among the `workings` of a later part.
    """

    name: str
    look: str = "words"
    span: int = 0
    cells: int = 1
    shades: str = ""
    quotes: Sequence[tuple[str, str]] = ()
    headline: Sequence[str] = ()
    style: Mapping[str, Any] = field(default_factory=dict)
    typed: bool = False
    borrowed: bool = False


class Line(Block):
    """A label and its facts, in one row that is `lines` high. A name alone declares a Fact in words."""

    def __init__(self, label: str, *facts: str | Fact, lines: float = 1) -> None:
        self.label, self.lines = label, lines
        self.facts = [Fact(fact) if isinstance(fact, str) else fact for fact in facts]

    def outputs(self) -> Sequence[Output]:
        own = (fact for fact in self.facts if not (fact.typed or fact.borrowed))
        return [Output(fact.name, columns=fact.cells) for fact in own]

    def write(self, at: Cursor) -> None:
        sheet, rest = at.sheet, at.take(1) if self.label else at.take_words()
        sheet.height(rest.top, self.lines)
        if self.label:
            sheet.put(rest.cell(), self.label, "label", text_wrap=True)
            rest = rest._replace(left=rest.left + 1)
        for fact in self.facts:
            span = fact.span or (1 if fact.cells > 1 else rest.width)
            for across in range(fact.cells):
                cells = rest.cell(0, across * span).sized(1, span)
                sheet.formula(cells, self._formula(at, fact, across), fact.look, **fact.style)
            shown = rest.cell().sized(1, fact.cells)
            if not fact.typed and fact.name not in sheet.book.names:
                sheet.book.name(fact.name, shown)
            if fact.shades:
                shade(sheet, shown, fact.shades)
            rest = rest._replace(left=rest.left + span * fact.cells)

    def _formula(self, at: Cursor, fact: Fact, across: int) -> str:
        if fact.typed:
            return f'IF({fact.name}="","",{fact.name})'
        return looked_up(at.workings.fact(fact.name, across), fact.quotes)


def message(name: str, look: str = "alert", lines: float = 1) -> Line:
    """A line that is one fact in words, with no label."""
    return Line("", Fact(name, look), lines=lines)


def figure(label: str, name: str, look: str, *headline: str, shades: str = "") -> Line:
    """A line that is one result, in bold."""
    return Line(label, Fact(name, look, 1, shades=shades, headline=headline, style={"bold": True}))


def headline(name: str, label: str, span: int = 0, shades: str = "", **style: Any) -> Fact:
    """A template's main result, in large type on a panel."""
    return Fact(name, "headline", span, shades=shades, headline=[label], style={"bg_color": PANEL, **style})
