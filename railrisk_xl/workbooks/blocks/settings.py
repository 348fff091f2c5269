"""Single inputs, as a small list of labels and values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from railrisk_xl.cells.values import Cell
from railrisk_xl.workbooks.blocks.flow import Block, Cursor


@dataclass(frozen=True)
class Setting:
    """`name` is defined for its value, which is merged over `span` columns, or is `cells` values side by side.

    The functions read it by its `label`. `title` names it away from its sheet, where the label says too little.
    `choices` are as an Input's.
    """

    name: str
    label: str
    default: Cell | tuple[Cell, ...] = None
    look: str = "input"
    choices: str | Sequence[str] = ()
    hint: str = ""
    span: int = 1
    cells: int = 1
    title: str = ""
    formerly: str = ""  # its label in formats 1 and 2, if that was another


class Settings(Block):
    """`name` is defined for the labels and values together."""

    def __init__(self, name: str, *settings: Setting) -> None:
        self.name, self.settings = name, settings

    def write(self, at: Cursor) -> None:
        sheet = at.sheet
        width = 1 + max(setting.cells for setting in self.settings)
        sheet.book.name(self.name, sheet.area(at.row, at.left, len(self.settings), width))
        for setting in self.settings:
            line, value = at.take(1), at.inputs.settings.get(setting.name)
            values = [*(value if isinstance(value, tuple) else [value]), *[None] * setting.cells]
            sheet.put(line.cell(), setting.label, "label", text_wrap=True)
            for across in range(setting.cells):
                sheet.put(line.cell(0, 1 + across).sized(1, setting.span), values[across], setting.look)
            cells = line.cell(0, 1).sized(1, setting.cells)
            sheet.book.name(setting.name, cells)
            at.workings.offer(sheet, cells, setting.choices)
            texts = [(setting.label, line.cell()), (str(values[0] or ""), cells.sized(1, setting.span))]
            if setting.hint:
                rest = line._replace(left=cells.left + max(setting.span, setting.cells))
                sheet.put(rest, setting.hint, "hint", indent=1, valign="vcenter")
                texts.append((setting.hint[len(setting.hint) // 5 :], rest))  # it is in smaller type
            sheet.height(line.top, max(1, *(math.ceil(len(text) / at.width(area)) for text, area in texts)))
        at.row += 1
