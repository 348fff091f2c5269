"""The sample in `templates/`. Rebuild it with `python -m tests.survey.sample FILE`."""

from __future__ import annotations

import itertools
import sys
from pathlib import Path

from railrisk_xl.cases import case_table
from railrisk_xl.files import write_atomically
from railrisk_xl.survey.forms.writer import write
from railrisk_xl.survey.model import Item, Question, Questionnaire, Scale, ScaleTerm

_HAZARDS = (
    Item("H1", "Derailment"),
    Item("H2", "Collision"),
    Item("H3", "Train fire"),
    Item("H4", "Electrocution"),
)
_GRADES = {"Good": "No defect found", "Fair": "Worn, and fit for use", "Poor": "Needs repair before use"}


def sample() -> Questionnaire:
    """Illustrative questions of each kind, on the depot's scales of frequency and importance."""
    meanings = {row["Term"]: row["Meaning"] for row in _table("meanings") if row["Variable"] == "FF"}
    often = tuple(_term(row, meanings[row["Term"]]) for row in _table("scales") if row["Variable"] == "FF")
    frequency = Scale("Frequency", often, "events a year", "a frequency", low=0)
    more = tuple(_term(row) for row in _table("importance_scale"))
    importance = Scale("Comparisons", more, noun="a comparison", ratio=True)
    condition = Scale("Condition", tuple(ScaleTerm(name, meaning=text) for name, text in _GRADES.items()))
    questions = [
        Question(f"FF/{h.id}", "value", "Shunting", f"How often does this happen: {h.name}?", (h,), frequency)
        for h in _HAZARDS
    ]
    for a, b in itertools.combinations(_HAZARDS, 2):
        sentence = f"Which matters more, {a.name} or {b.name}? By how much?"
        questions.append(
            Question(f"pair/{a.id}/{b.id}", "pair", "Hazard groups", sentence, (a, b), importance)
        )
    for item in (Item("A1", "points"), Item("A2", "buffer stops")):
        sentence = f"In what condition are the {item.name}?"
        questions.append(Question(f"grade/{item.id}", "grade", "Track", sentence, (item,), condition))
    return Questionnaire("sample", "Shunting at a depot (illustrative)", 1, "E1", tuple(questions))


def _table(name: str) -> list[dict[str, str]]:
    header, *rows = case_table("depot", name)
    return [dict(zip(map(str, header), map(str, row), strict=True)) for row in rows]


def _term(row: dict[str, str], meaning: str = "") -> ScaleTerm:
    a, b, c, d = (float(row[corner]) for corner in "abcd")
    return ScaleTerm(row["Term"], (a, b, c, d), row.get("Code", ""), meaning)


if __name__ == "__main__":
    write_atomically(Path(sys.argv[1]), write(sample()))
