"""The list of experts, and the columns that hold each expert's answers in other lists."""

from collections.abc import Iterator, Sequence
from itertools import chain, count

from railrisk_xl.cells.values import Cell, key_of
from railrisk_xl.workbooks.blocks.columns import Across, Column, Input
from railrisk_xl.workbooks.blocks.flow import Note
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.inputs import Inputs

EXPERTS_NOTE = Note("""To add an expert, type a weight beside a free code, then their answers in the columns
    headed by that code. Weights need not add up to 1. Where an expert leaves a cell empty, the others share
    that weight.""")


def experts_list(*about: Input) -> InputList:
    """`about` are the columns between an expert's code and weight."""
    return InputList("Experts", ["Expert", *about, "Weight"], problem=56, spare=_usual_codes)


def pairs_list(named: Sequence[Input], *others: Across | Column, call: str = "") -> InputList:
    """The list Comparisons. The columns `named` say what a row compares."""
    name, key, title = "Comparisons", [column.heading for column in named], "Pairwise comparisons"
    return InputList(name, [*named, *others], "pairs", title, key, call=call, short_title=name)


def answer_columns(choices: str | Sequence[str] = (), width: float = 8, weighted: bool = True) -> Across:
    """A column finds its expert by its heading, so sorting the experts never gives one's answers to another."""
    return Across("experts", width, choices=choices, headings=_codes, weighted=weighted)


def _usual_codes(_inputs: Inputs) -> Iterator[str]:
    return (f"E{number}" for number in count(1))


def _codes(inputs: Inputs) -> Iterator[Cell]:
    taken = set(map(key_of, listed := inputs.column("Experts", "Expert")))
    return chain(listed, (code for code in _usual_codes(inputs) if key_of(code) not in taken))
