"""The panel of experts, and the columns that hold their answers."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.cells.grid import Grid, to_grid
from railrisk_xl.cells.quantity import WEIGHT
from railrisk_xl.cells.values import key_of
from railrisk_xl.functions.studies.calling import listed
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.study import Study

EXPERTS = listed("experts", "Table of Expert, Weight. An expert's answers stand under their code.")


class Panel:
    """The argument `experts`. `codes` and `weights` are by the key of each code; the free codes have no weight."""

    def __init__(self, study: Study, borrowed: bool = False) -> None:
        self._study = study
        self.typed = typed = study.list(
            "experts", "Experts", ("Expert", "Weight"), borrowed=borrowed, used=["Weight"]
        )
        rows, weighed = typed.index("Expert", "a code, such as E1"), set(typed.filled("Weight"))
        self.codes = {key: typed.text(row, "Expert") for key, row in rows.items()}
        read = {key: typed.read(row, "Weight", WEIGHT.number) for key, row in rows.items() if row in weighed}
        self.weights = {key: weight for key, weight in read.items() if weight is not None}

    def columns(self, answers: TypedList, complete: bool = True) -> list[int]:
        """The columns of a list that hold answers. One that is no weighted expert's is a problem of that list.

        So is a weighted expert without a column, whose answers may have been moved out of it, where `complete`.
        The weights above the list's headings are given as the table "<argument> weights".
        """
        found: dict[str, int] = {}
        for column in answers.others:
            heading = answers.headings[column]
            if not answers.filled(column):
                continue
            if not heading:
                answers.flag(answers.header, "these answers have no expert's code as their heading.", column)
            elif found.setdefault(key_of(heading), column) != column:
                answers.flag(answers.header, f"two columns are headed {heading}.", column)
            elif key_of(heading) not in self.weights and self.typed.sound:
                words = f"the column {heading} has answers, but the sheet Experts gives {heading} no weight."
                answers.flag(answers.header, words, column)
        headed = {key_of(answers.headings[column]) for column in answers.others}
        for key in self.weights if complete and answers.rows else ():
            if key not in headed:
                words = (
                    f"expected a column headed {self.codes[key]}, who has a weight on Experts, found none."
                )
                answers.flag(answers.header, words)
        headings = [answers.headings[column] for column in found.values()]
        weights = [self.weights.get(key_of(heading)) for heading in headings]
        self._study.table(f"{answers.argument} weights", [["Expert", *headings], ["Weight", *weights]], True)
        return list(found.values())

    def grid(self, headings: Sequence[str]) -> Grid:
        """The table Expert, Weight of these experts, as the other functions take it."""
        rows = [[heading, self.weights.get(key_of(heading))] for heading in headings]
        return to_grid("experts", [["Expert", "Weight"], *rows])
