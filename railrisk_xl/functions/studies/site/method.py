"""The scales and the rules, checked and put in the form that the fuzzy reasoning functions take."""

import math
from collections.abc import Sequence

from railrisk_xl.cells.grid import Grid, to_grid
from railrisk_xl.cells.rules import read_model
from railrisk_xl.cells.scales import NOUNS, read_importance_scale, read_variables
from railrisk_xl.cells.values import Cell, Result, key_of, text_of, unexpected
from railrisk_xl.engine.reasoning import RuleBase
from railrisk_xl.engine.scale import Scale
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import CATALOGUE, Example, listed
from railrisk_xl.functions.fra.inference import read_method
from railrisk_xl.functions.studies.calling import PLACES, study_function
from railrisk_xl.functions.studies.series import Line, lines, shades
from railrisk_xl.functions.studies.study import Study

SUPPLIED_SOURCE = (
    "A reconstruction that fits the scores of An, Chen and Baker (2011). It is not their own rule base."
)
_TERM = ("Term", *"abcd")
_HEADINGS: list[Result] = ["Variable", *_TERM, "Unit"]
_HINTS = {"FF": "Frequency", "CS": "Severity", "CP": "Probability"}
_LOGARITHMIC = ("FF", "CS")
# Each edge is drawn through these heights, since on a logarithmic axis it is a curve.
_HEIGHTS = (0, 0.25, 0.5, 0.75, 1)
# Every second label is lifted clear of its neighbours.
_LABEL_HEIGHTS = (1, 1.16)
_EXAMPLE = Example(
    (
        "RuleFindings",
        [list(_TERM), ["Seldom", 0, 0, 1, 2], ["Often", 1, 2, 9, 9]],
        [list(_TERM), ["Injury", 0, 0, 1, 1]],
        None,
        [list(_TERM), ["Low", 0, 0, 4, 6], ["High", 4, 6, 10, 10]],
        [["CS", "Seldom", "Often"], ["Injury", "Low", None]],
    ),
    [["Finding", "Where"], ["Missing rule", "FF Often, CS Injury"]],
)


@study_function(
    *(listed(f"{name.lower()}_terms", f"Table of Term, a, b, c, d: the scale of {name}.") for name in NOUNS),
    listed("rules", "A matrix: CS, FF and one column a CP term; or CS down and FF across."),
    listed("importance", "Table of Code, a, b, c, d, Term: the scale of pairwise judgements."),
    listed("settings", "Labels and values: Unit of FF, Unit of CS, Unit of CP, Unit of RL, Points."),
    PLACES,
    listed("source", "The label Source, and where the rules come from."),
    example=_EXAMPLE,
)
def FRA_METHOD_TABLES(study: Study) -> None:
    """The method of a site's template: Scales (the four in one table), RuleFindings, and each scale's chart."""
    settings = study.settings("settings", "Scales", *(f"Unit of {name}" for name in NOUNS), "Points")
    stacked: list[list[Result]] = [_HEADINGS]
    for name in NOUNS:
        unit = text_of(settings.cell(f"Unit of {name}"))
        stacked += _scale(study, name, unit)
        if name in _HINTS:
            study.fact(f"Hint{name}", ", ".join(filter(None, (_HINTS[name], unit))), always=True)
    study.table("Scales", stacked, always=True)
    rules = study.list("rules", "Rules", (), across=True)
    source = study.settings("source", "Rules", "Source").cell("Source")
    study.fact("FindingsStatus", "Not checked, since the rules or scales cannot be read.", always=True)
    if not study.withheld:
        scales = to_grid("scales", stacked)
        try:
            method = read_method(scales, rules.grid(), settings.grid("Points"))
            study.fact("GridPoints", method.points)
            _origin(study, method.model.base, source)
            _findings(study, scales, rules.grid())
        except InputError as error:
            if error.argument == "Points":
                settings.flag("Points", error)
            elif error.argument == scales.name:
                study.problem("Scales", error)
            else:
                rules.blame(error)
    _importance(study)


def _scale(study: Study, name: str, unit: str) -> list[list[Result]]:
    """One variable's rows of the table Scales. Its empty rows are kept."""
    terms = study.list(f"{name.lower()}_terms", f"The scale of {name}", _TERM)
    rows: list[list[Result]] = [
        [name, terms.text(row, "Term") or None, *(_shown(terms.cell(row, c)) for c in "abcd"), unit or None]
        for row in range(terms.header + 1, terms.height)
    ]
    if terms.sound and (terms.rows or name != "CP"):
        columns = [[name, *(terms.cell(row, heading) for heading in _TERM)] for row in range(terms.height)]
        columns[terms.header][0] = "Variable"
        with terms.blaming(grid := to_grid("scales", columns)):
            scale = read_variables(grid)[name].scale
            study.table(f"Chart{name}", _memberships(scale, name in _LOGARITHMIC), always=True)
            if name == "RL":
                ascending = [scale.terms[at] for at in scale.ascending]
                study.table("CategoryShades", shades(ascending), always=True)
    return rows


def _shown(cell: Cell) -> Result:
    return cell if cell is None or isinstance(cell, (str, int, float)) else unexpected(cell, "a number")


def _memberships(scale: Scale, logarithmic: bool) -> Sequence[Sequence[Result]]:
    """A logarithmic axis has no zero, so it is drawn at a power of ten below the smallest corner."""
    least = min([1.0, *(corner for corners in scale.corners for corner in corners if corner > 0)])
    edge = 10.0 ** math.floor(math.log10(max(least / 2, 1e-300))) if logarithmic else 0
    drawn = []
    for number, (term, (a, b, c, d)) in enumerate(zip(scale.terms, scale.corners, strict=True)):
        rising = [(max(edge, a + height * (b - a)), 1 if a == b else height) for height in _HEIGHTS]
        falling = [(max(edge, d - height * (d - c)), 1 if c == d else height) for height in _HEIGHTS[::-1]]
        middle = math.sqrt(max(b, edge) * max(c, edge)) if logarithmic else (b + c) / 2
        drawn.append(Line(term, (middle, _LABEL_HEIGHTS[number % 2]), [*rising, *falling]))
    return lines(drawn, 2 * len(_HEIGHTS))


def _origin(study: Study, base: RuleBase, source: Cell) -> None:
    """RuleOrigin: words to stand in for a Source that is out of date, and how many rules are still the supplied ones.

    Giving the terms other names does not make the rules one's own.
    """
    supplied = read_model(Grid("scales", [None]), Grid("rules", [None])).base
    kept = len(_in_words(base) & _in_words(supplied))
    if _shape(base) == _shape(supplied):
        kept = max(kept, sum(base.conclusion(rule) == supplied.conclusion(rule) for rule in base.rules))
    words = None
    if key_of(source) == key_of(SUPPLIED_SOURCE) and kept < len(base.rules):
        words = "Your own rules."
        if kept:
            words = f"Changed rules: {kept:,} of {len(base.rules):,} are as in the supplied reconstruction."
        words += " Say where they come from, under Source on the Rules sheet."
    study.fact("RuleOrigin", words, kept, always=True)


def _in_words(base: RuleBase) -> set[tuple[str, str]]:
    rules = base.rules.items()
    return {(key_of(base.describe(rule)), key_of(base.output.terms[then[0]])) for rule, then in rules}


def _shape(base: RuleBase) -> list[int]:
    return [len(scale.terms) for scale in (*base.inputs.values(), base.output)]


def _findings(study: Study, scales: Grid, rules: Grid) -> None:
    """These are doubts and not errors, so the site keeps its score."""
    headings, *found = CATALOGUE["FRA_CHECK_RULES"].evaluate(scales, rules)
    shown = found[: study.room("RuleFindings", len(found))]
    status = "None: no rule is missing, repeated or out of order, and the terms leave no gap."
    if found:
        status = "These do not withhold the score, but each deserves a look."
        if len(found) > len(shown):
            status = f"{len(found)} findings. The first {len(shown)} follow."
        study.note(words := f"{len(found)} finding(s) on the rules and scales: see the Checks sheet.")
        study.fact("FindingsNote", words)
        study.table("RuleFindings", [headings, *shown])
    study.fact("FindingsStatus", status, always=True)
    numbered: list[list[Result]] = [[kind, number, where] for number, (kind, where) in enumerate(shown, 1)]
    study.table("Findings", [["Finding", "Number", "Where"], *numbered])


def _importance(study: Study) -> None:
    typed = study.list("importance", "The scale of importance", ("Code", *_TERM))
    codes = [typed.text(row, "Code") for row in typed.filled("Code")]
    choices = [*codes, *(f"1/{code}" for code in codes)]
    study.table("Judgements", [["Judgement"], *([choice] for choice in choices)], always=True)
    if typed.rows:
        with typed.blaming():
            read_importance_scale(typed.grid())
