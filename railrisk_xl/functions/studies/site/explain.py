"""How one hazard gets its score."""

from __future__ import annotations

import numpy as np

from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.cells.values import Cell, Result, is_blank
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.functions.studies.site.hazards import Hazards
from railrisk_xl.functions.studies.site.ratings import Method
from railrisk_xl.functions.studies.study import Study


def explain(study: Study, method: Method | None, hazards: Hazards, chosen: Cell) -> None:
    """The chosen hazard, or else the highest. It is shown whatever is wrong with the others."""
    typed, row = hazards.typed, hazards.highest() if is_blank(chosen) else hazards.find(chosen)
    if row is None:
        words = "No hazard has a score yet." if is_blank(chosen) else "No hazard on the Register has this ID."
        return study.fact("ExplainHazard", words, always=True)
    study.fact("ExplainHazard", f"{typed.text(row, 'ID')}  {typed.text(row, 'Hazard')}", always=True)
    if row in typed.problems:
        study.fact("ExplainProblem", typed.problems[row].words, always=True)
    if method is None or row not in hazards.corners:
        return None
    score, scale = hazards.scored.scores[row], method.model.base.output
    study.fact("ExplainScore", score, always=True)
    study.fact("ExplainCategory", hazards.scored.categories[row], always=True)
    beliefs = zip(scale.terms, scale.membership(np.array([score]))[:, 0].tolist(), strict=True)
    words = "   ".join(f"{term} {belief:.0%}" for term, belief in beliefs if belief > 0)
    study.fact("ExplainBeliefs", words, always=True)
    inputs = [hazards.corners[row][4 * at : 4 * at + 4] for at in range(len(INPUTS))]
    table: list[list[Result]] = [[name, *corners] for name, corners in zip(INPUTS, inputs, strict=True)]
    study.table("ExplainInputs", [["Input", *"abcd"], *table], always=True)
    values = ([corners] if corners else None for corners in inputs)
    headings, *fired = CATALOGUE["FRA_EXPLAIN"].evaluate(*values, study.given("scales"), study.given("rules"))
    if len(fired) > (room := study.room("FiredRules", len(fired))):
        study.fact("FiredNote", f"{len(fired)} rules fire, and the strongest {room} are shown.", always=True)
    return study.table("FiredRules", [headings, *fired[:room]], always=True)
