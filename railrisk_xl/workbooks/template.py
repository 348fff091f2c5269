"""Templates and their parts, as declarations. docs/contributing.md shows how to add one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from railrisk_xl.cells.values import Cell
from railrisk_xl.workbooks.blocks.flow import Beside, Block
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import Output
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.inputs import Inputs, Origin, Size

T = TypeVar("T")
SUMMARY = "Summary"


@dataclass(frozen=True)
class Page:
    """Blocks from the top of a sheet down. The pages of several parts with one `sheet` follow each other.

    Without `widths`, the columns are as wide as the sheet's tables ask.
    """

    sheet: str
    title: str
    blocks: Sequence[Block]
    widths: Sequence[float] = ()
    portrait: bool = False


@dataclass(frozen=True)
class Part:
    """Some sheets, and the one study function that calculates them.

    `kind` is what intake, survey and report know it by, and `name` starts its names on Workings. `arguments` gives
    the function its ranges, by their names: lists, settings, other parts' results, and "<name>Checks".
    `workings` are results that no sheet shows. `room` has the usual size of each capacity, and `steps` the
    part's lines of "How to use this workbook".
    """

    kind: str
    name: str
    pages: Sequence[Page]
    function: str = ""
    arguments: Mapping[str, str] = field(default_factory=dict)
    workings: Sequence[Output] = ()
    room: Mapping[str, Size] = field(default_factory=dict)
    steps: Sequence[tuple[str, str]] = ()

    def blocks(self, kind: type[T]) -> list[T]:
        return [block for page in self.pages for block in _flat(page.blocks) if isinstance(block, kind)]


@dataclass(frozen=True)
class Template:
    """`parts` run from causes to effects. `summary` is its line in the list of templates.

    `example` fills it, over its lists' and settings' own defaults, and `room` sizes it, over its parts' own.
    `origins` says where supplied values are from, by "Name" or "List.Heading"; a function is given the heading
    and the row's first cell. `order` lists the sheets, where the parts' own order does not serve.
    """

    name: str
    summary: str
    title: str
    purpose: str
    parts: Sequence[Part]
    example: Callable[[], Inputs] = Inputs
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
        return self.example().over(Inputs(lists, settings))

    def origin(self, name: str, heading: str = "", first: Cell = None) -> Origin:
        """Of a supplied value in the list or setting `name`. `first` is the first cell of its row."""
        found = self.origins.get(f"{name}.{heading}") or self.origins.get(name, Origin.DEFAULT)
        return found if isinstance(found, Origin) else found(heading, first)


def outputs_of(part: Part) -> list[Output]:
    return [*(output for block in part.blocks(Block) for output in block.outputs()), *part.workings]


def _flat(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from _flat(block.blocks) if isinstance(block, Beside) else [block]
