"""Templates and their parts, as declarations. docs/contributing.md shows how to add one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from railrisk_xl.cases import case_table
from railrisk_xl.cells.times import read_date
from railrisk_xl.cells.values import Cell
from railrisk_xl.functions import CATALOGUE
from railrisk_xl.workbooks.blocks.flow import Beside, Block
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import Output
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.inputs import Inputs, Origin, Rows, Size

T = TypeVar("T")
SUMMARY, GUIDE = "Summary", "Guide"


@dataclass(frozen=True)
class Page:
    """Blocks from the top of a sheet down. The pages of several parts with one `sheet` follow each other.

    Without a `title`, it has the name of its sheet. Without `widths`, the columns are as wide as the
    sheet's tables ask.
    """

    sheet: str
    blocks: Sequence[Block]
    title: str = ""
    widths: Sequence[float] = ()
    portrait: bool = False


@dataclass(frozen=True)
class Part:
    """Some sheets, and the one study function that calculates them.

    `kind` is what intake, survey and report know it by, and `name` starts its names on Workings. The function's
    argument `settings` gets the part's first block of them, and an argument named after one of its lists gets that.
    `takes` names the other ranges: lists, settings, other parts' results, and "<name>Checks".
    `workings` are results that no sheet shows. `room` has the usual size of each capacity, and `steps` the
    part's lines of "How to use this workbook". `details` are the results that `diff` lists only on request: all
    those of a list or a table, by its name, or one column, as "Name.Heading".
    """

    kind: str
    name: str
    pages: Sequence[Page]
    function: str = ""
    takes: Mapping[str, str] = field(default_factory=dict)
    workings: Sequence[Output] = ()
    room: Mapping[str, Size] = field(default_factory=dict)
    steps: Mapping[str, str] = field(default_factory=dict)
    details: Sequence[str] = ()

    @cached_property
    def arguments(self) -> dict[str, str]:
        """The name of the range that each argument gets."""
        own = {one.name.lower(): one.passed[0] for one in self.blocks(InputList)}
        if settings := self.blocks(Settings):
            own["settings"] = settings[0].name
        wanted = CATALOGUE[self.function].arguments if self.function else ()
        return {**{a.name: own[a.name] for a in wanted if a.name in own}, **self.takes}

    def joined(self, *workings: Output, **takes: str) -> Part:
        """This part with further results for later parts, and further ranges from earlier ones."""
        return replace(self, takes={**self.takes, **takes}, workings=[*self.workings, *workings])

    def blocks(self, kind: type[T]) -> list[T]:
        return [block for page in self.pages for block in _flat(page.blocks) if isinstance(block, kind)]


@dataclass(frozen=True)
class Template:
    """`parts` run from causes to effects. `summary` is its line in the list of templates.

    The `example.csv` of its `case` fills it, over its lists' and settings' own defaults, and `room` sizes it, over
    its parts' own. `origins` says where other supplied values are from, by "Name" or "List.Heading"; a function is
    given the heading and the row's first cell. `order` lists the sheets, where the parts' own does not serve.
    With `GUIDE` among them, the guide has that sheet, and does not end the Summary.
    """

    name: str
    summary: str
    title: str
    purpose: str
    parts: Sequence[Part]
    case: str = ""
    room: Mapping[str, Size] = field(default_factory=dict)
    origins: Mapping[str, Origin | Callable[[str, Cell], Origin]] = field(default_factory=dict)
    order: Sequence[str] = ()

    @cached_property
    def lists(self) -> dict[str, InputList]:
        return {one.name: one for part in self.parts for one in part.blocks(InputList)}

    @cached_property
    def settings(self) -> dict[str, tuple[Settings, Setting]]:
        """Each setting with its block."""
        blocks = (block for part in self.parts for block in part.blocks(Settings))
        return {setting.name: (block, setting) for block in blocks for setting in block.settings}

    @cached_property
    def outputs(self) -> dict[str, Output]:
        """Every calculated table and fact of the parts."""
        return {output.name: output for part in self.parts for output in outputs_of(part)}

    @cached_property
    def capacities(self) -> dict[str, Size]:
        """The template's own come first, since the guide gives the first as its example."""
        usual = {word: size for part in self.parts for word, size in part.room.items()}
        return {**self.room, **usual, **self.room}

    @property
    def stored(self) -> bool:
        """Whether it is shipped with its results. Only the user's own host is to give those of the self-test."""
        return bool(self.parts)

    def draft(self, **capacities: int) -> bytes:
        """A new workbook without its results."""
        from railrisk_xl.workbooks.selftest import selftest
        from railrisk_xl.workbooks.writing import draft

        return draft(self, Inputs(room=capacities)) if self.parts else selftest()

    def part(self, kind: str) -> Part | None:
        return next((part for part in self.parts if part.kind == kind), None)

    def supplied(self) -> Inputs:
        """What a new workbook holds."""
        lists = {name: one.default() for name, one in self.lists.items() if one.default}
        settings = {name: setting.default for name, (_, setting) in self.settings.items()}
        for name, (_, table, value) in self._example.items():
            if table:
                lists[name] = _with_dates(case_table(self.case, str(table)))
            elif value is not None:
                settings[name] = value
        return Inputs(lists, settings)

    @cached_property
    def _example(self) -> dict[str, Sequence[Cell]]:
        """For each name, its origin, and the table of a list or the value of a setting."""
        return {str(row[0]): row[1:] for row in case_table(self.case, "example")[1:]} if self.case else {}

    @cached_property
    def _origins(self) -> Mapping[str, Origin | Callable[[str, Cell], Origin]]:
        return {**{name: Origin(row[0]) for name, row in self._example.items() if row[0]}, **self.origins}

    def origin(self, name: str, heading: str = "", first: Cell = None) -> Origin:
        """Of a supplied value in the list or setting `name`. `first` is the first cell of its row."""
        found = self._origins.get(f"{name}.{heading}") or self._origins.get(name, Origin.DEFAULT)
        return found if isinstance(found, Origin) else found(heading, first)


def _with_dates(table: Rows) -> Rows:
    rows = (zip(table[0], row, strict=True) for row in table[1:])
    return [
        table[0],
        *([read_date(c) if heading in ("Date", "Due") else c for heading, c in row] for row in rows),
    ]


def outputs_of(part: Part) -> list[Output]:
    return [*(output for block in part.blocks(Block) for output in block.outputs()), *part.workings]


def _flat(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from _flat(block.blocks) if isinstance(block, Beside) else [block]
