"""The list of experts, and the columns that hold each expert's answers in other lists."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from railrisk_xl.cells.values import Cell, is_blank, key_of
from railrisk_xl.workbooks.blocks import Across, Input, InputList, Note, Result
from railrisk_xl.workbooks.blocks.lists import PROBLEM, expert_codes
from railrisk_xl.workbooks.inputs import Inputs

EXPERTS_NOTE = Note(
    "To add an expert, type a weight beside a free code, then their answers in the columns headed by that code. "
    "Weights need not add up to 1. Where an expert leaves a cell empty, the others share that weight."
)


def experts_list(*about: Input) -> InputList:
    """`about` are the columns between an expert's code and weight."""
    columns = [
        Input("Expert"),
        *(about or [Input("Name or role", width=34)]),
        Input("Weight", "input weight", 10),
        Result(PROBLEM, "problem", 56),
    ]
    return InputList("Experts", "Experts", columns, "experts", ["Expert"], spare=expert_codes)


def answer_columns(choices: str | Sequence[str] = (), width: float = 8, weighted: bool = True) -> Across:
    """A column finds its expert by its heading, so sorting the experts never gives one's answers to another."""
    return Across("experts", width=width, choices=choices, headings=_codes, weighted=weighted)


def _codes(inputs: Inputs) -> Iterator[Cell]:
    headings, *rows = inputs.lists.get("Experts") or [[]]
    column = next((at for at, heading in enumerate(headings) if key_of(heading) == "expert"), None)
    listed = [] if column is None else [row[column] for row in rows if not is_blank(row[column])]
    taken = set(map(key_of, listed))
    return chain(listed, (code for code in expert_codes(inputs) if key_of(code) not in taken))
