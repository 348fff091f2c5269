"""The panel of experts, and the columns that hold their answers."""

from railrisk_xl.cells.quantity import WEIGHT
from railrisk_xl.cells.values import key_of
from railrisk_xl.functions.catalogue import listed
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.study import Study

EXPERTS = listed("experts", "Table of Expert, Weight. An expert's answers stand under their code.")


class Panel:
    """The argument `experts`. The codes that are still free have no weight."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self.typed = typed = study.list("experts", "Experts", ("Expert", "Weight"), used=["Weight"])
        self._rows = typed.index("Expert", "a code, such as E1")
        weights = typed.read_all("Weight", WEIGHT.number, typed.filled("Weight") if typed.rows else ())
        self._weights = {key: weights[row] for key, row in self._rows.items() if row in weights}

    def columns(self, answers: TypedList) -> dict[int, float]:
        """The columns of a list that hold answers, with their weights. One that is no weighted expert's is a problem.

        So is a weighted expert without a column, whose answers may have been moved out of the list.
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
            elif key_of(heading) not in self._weights and self.typed.sound:
                words = f"the column {heading} has answers, but the sheet Experts gives {heading} no weight."
                answers.flag(answers.header, words, column)
        headed = {key_of(answers.headings[column]) for column in answers.others}
        for key in self._weights if answers.rows else ():
            if key not in headed:
                code = self.typed.text(self._rows[key], "Expert")
                answers.flag(
                    answers.header,
                    f"expected a column headed {code}, who has a weight on Experts, found none.",
                )
        headings = [answers.headings[column] for column in found.values()]
        weights = [self._weights.get(key_of(heading)) for heading in headings]
        self._study.table(f"{answers.argument} weights", [["Expert", *headings], ["Weight", *weights]], True)
        return {column: self._weights.get(key, 0.0) for key, column in found.items()}
