"""What a template's defined names will hold, calculated from its inputs without making a workbook."""

from collections.abc import Sequence

from railrisk_xl.functions import CATALOGUE
from railrisk_xl.workbooks.blocks import InputList, ResultTable, Settings
from railrisk_xl.workbooks.inputs import Inputs, Rows
from railrisk_xl.workbooks.template import Part, outputs_of


def named_rows(parts: Sequence[Part], inputs: Inputs, name: str) -> Rows | None:
    """A list, a setting or a block of them, a result, or a part's checks. None if absent or withheld."""
    if name in inputs.settings:
        value = inputs.settings[name]
        return [value if isinstance(value, tuple) else [value]]
    for part in parts:
        for one in part.blocks(InputList):
            if name in (one.name, one.passed[0]) and (rows := inputs.lists.get(one.name)):
                own = set(() if one.across else one.further(rows[0]))
                return [[cell for at, cell in enumerate(row) if at not in own] for row in rows]
        for block in part.blocks(Settings):
            if block.name == name:
                return [
                    [s.label, *(named_rows(parts, inputs, s.name) or [[None]])[0]] for s in block.settings
                ]
        tables = {output.name: output.table or output.name for output in outputs_of(part)}
        if part.function and (table := (tables | {f"{part.name}Checks": "Checks"}).get(name)):
            function = CATALOGUE[part.function]
            names = (part.arguments.get(argument.name, "") for argument in function.arguments[1:])
            table = table.format_map({given: argument for argument, given in part.arguments.items()})
            found = function.evaluate(table, *(named_rows(parts, inputs, given) for given in names))
            width = next((t.named for t in part.blocks(ResultTable) if t.name == name and t.named), None)
            return None if isinstance(found[0][0], Exception) else [row[:width] for row in found]
    return None
