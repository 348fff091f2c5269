"""Safety measures: the residual score of each, and whether it is reasonably practicable."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from railrisk_xl.cells.frequency import YEAR
from railrisk_xl.cells.grid import to_grid
from railrisk_xl.cells.measures import GROSS_FACTOR, PRICE, Measures, read_discount
from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Result, error_code, key_of, read_name, unexpected
from railrisk_xl.engine.alarp import Measure, Verdict
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import CATALOGUE, Example
from railrisk_xl.functions.decisions.alarp import DISCOUNT, DISPROPORTION
from railrisk_xl.functions.fra.inference import MODEL, Method
from railrisk_xl.functions.studies.calling import PLACES, listed, study_function
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.series import SHADE_COUNT
from railrisk_xl.functions.studies.site.ratings import CORNER_HEADINGS, method_of, score_residuals
from railrisk_xl.functions.studies.study import Settings, Study

_TITLE = "Measures"
_AFTER = [f"{variable} after" for variable in INPUTS]
_FIGURES = ("Risk before", "Risk after", "Cost", "Annual cost", "Years")
_APPRAISAL = ("Benefit", "Present cost", "Ratio", "Verdict")
_RESULTS = ("Score now", "Residual score", "Residual category", *_APPRAISAL)
_PRICE, _DISCOUNT, _FACTOR = "Value of preventing a fatality", "Discount rate", "Factor of disproportion"
_LARGEST_RISK = 1000  # far above any railway's, and below the serial number of any likely date
_LEAST_PRICE = 1000
_LEEWAY = 3  # a slipped decimal place is beyond it, and rounding well within
_MOST_NOTES = 4
# Undiscounted, the benefit is 0.003 x 1,000,000 x 10, and the cost 20,000 + 1,000 x 10.
_EXAMPLE = Example(
    (
        "measures results",
        [["ID", *_FIGURES], ["M1", 0.004, 0.001, 20000, 1000, 10]],
        [[_PRICE, 1000000]],
    ),
    [["Problem", *_RESULTS], [None, None, None, None, 30000, 30000, 1, Verdict.PRACTICABLE.value]],
)


@study_function(
    listed("measures", f"Table of ID, Measure, Hazard, {', '.join((*_AFTER, *_FIGURES))}."),
    listed("settings", f"Labels and values: {_PRICE}, {_DISCOUNT}, {_FACTOR}."),
    listed("register", "The table RiskTree of FRA_SITE_TABLES, for the measures that name a hazard."),
    *MODEL,
    PLACES,
    example=_EXAMPLE,
    aside=True,
)
def RR_ALARP_TABLES(study: Study) -> None:
    """The sheet Measures: "measures results" has each one's residual score, and its verdict as in RR_ALARP.

    The two are independent: Risk after does not follow FF after.
    """
    shades: list[list[Result]] = [[Verdict.PRACTICABLE.value, 1], [Verdict.HARMFUL.value, SHADE_COUNT]]
    study.table("VerdictShades", [["Class", "Shade"], *shades], always=True)
    settings = study.settings("settings", _TITLE, _PRICE, _DISCOUNT, _FACTOR, "Source of these figures")
    terms = _terms(study, settings)
    typed = study.list("measures", _TITLE, ("ID", "Measure", "Hazard", *_AFTER, *_FIGURES), _RESULTS)
    if not typed.rows:
        return
    if settings.grid(_PRICE).omitted:
        settings.flag(_PRICE, "expected a sum of money, found a blank. There is no default.")
    typed.index("ID")
    for row in typed.rows:
        if error_code(name := typed.cell(row, "Measure")) and not isinstance(name, str):
            typed.flag(row, unexpected(name, "text"), "Measure")
    corners = _hazards(study, typed)
    method = method_of(study) if corners else None
    typed.beside("Score now", dict.fromkeys(typed.rows) | _scores(study, corners))
    if method:
        score_residuals(
            method, typed, _AFTER, {row: corners[row] for row in typed.filled(*_AFTER) if row in corners}
        )
    measures = _appraise(typed, terms)
    if method and _in_fatalities_a_year(study, method):
        _doubt_risks(study, typed, measures, corners)


def _terms(study: Study, settings: Settings) -> Sequence[float] | None:
    """The price of a fatality, the discount and the factor of disproportion. None if one cannot be used."""
    price = settings.read(_PRICE, PRICE.number, None)
    if price is not None and price < _LEAST_PRICE:
        words = "The value of preventing a fatality is very small. Is it in the same money as the costs?"
        study.fact("AlarpWarning", words, always=True)
    discount = settings.read(_DISCOUNT, read_discount, DISCOUNT)
    factor = settings.read(_FACTOR, GROSS_FACTOR.number, DISPROPORTION)
    return None if price is None or study.withheld else (price, discount, factor)


def _hazards(study: Study, typed: TypedList) -> dict[int, list[Any]]:
    """The twelve corners of each measure's hazard, where it names one that has a score."""
    changed, named = set(typed.filled(*_AFTER)), typed.filled("Hazard")
    for row in changed.difference(named):
        typed.flag(row, "choose the hazard whose FF, CS or CP this measure changes.", "Hazard")
    known: dict[str, list[Any]] = {}
    if named and not study.given("register").omitted:
        tree = Table(study.given("register"))
        ids, columns = tree.grid.column(tree.column("ID")), list(map(tree.column, CORNER_HEADINGS))
        wanted = {key_of(typed.cell(row, "Hazard")) for row in named}
        for row in reversed(tree.rows(columns[:1])):
            if key_of(ids[row]) in wanted:
                known[key_of(ids[row])] = [tree.cell(row, column) for column in columns]
    found = {}
    for row in named:
        name = typed.read(row, "Hazard", lambda cell: read_name(cell, "a hazard's ID"))
        if key_of(name) not in known:
            typed.flag(row, f'"{name}" is not an ID on the Register.', "Hazard")
        elif not error_code(known[key_of(name)][0]):
            found[row] = known[key_of(name)]
        elif row in changed:
            typed.flag(row, f'"{name}" has no score on the Register.', "Hazard")
    return found


def _scores(study: Study, corners: Mapping[int, Sequence[Any]]) -> dict[int, Result]:
    if not corners:
        return {}
    inputs = ([row[4 * at : 4 * at + 4] for row in corners.values()] for at in range(len(INPUTS)))
    scores = CATALOGUE["FRA_RL"].evaluate(*inputs, *(study.given(argument.name) for argument in MODEL))
    return {row: score for row, (score,) in zip(corners, scores, strict=True)}


def _appraise(typed: TypedList, terms: Sequence[float] | None) -> dict[int, Measure]:
    """Give the verdicts. A measure goes by its row, so that a missing or repeated ID spoils no other."""
    headings = ["Measure", *_FIGURES]
    table = to_grid(
        "measures", [headings, *([row, *(typed.cell(row, h) for h in _FIGURES)] for row in typed.rows)]
    )
    read, measures = Measures(table), {}
    for at, row in enumerate(typed.rows, 1):
        try:
            read_one = read.read(at)
        except InputError as error:
            typed.flag(row, error, headings[error.column or 0])
            continue
        if max(read_one.risk_before, read_one.risk_after) > _LARGEST_RISK:
            typed.flag(
                row,
                f"a risk above {_LARGEST_RISK:,} equivalent fatalities a year cannot be meant. Is it a date?",
            )
        else:
            measures[row] = read_one
    unsettled = [InputError("a setting above cannot be used.")] * len(_APPRAISAL)
    verdicts: dict[int, Sequence[Result]] = dict.fromkeys(measures, unsettled)
    if terms:
        for row, (_, *results) in zip(typed.rows, CATALOGUE["RR_ALARP"].call(table, *terms)[1:], strict=True):
            if isinstance(results[0], InputError):
                typed.flag(row, results[0])
            if row in measures:
                verdicts[row] = results
    for at, heading in enumerate(_APPRAISAL):
        typed.beside(heading, {row: results[at] for row, results in verdicts.items()})
    return measures


def _in_fatalities_a_year(study: Study, method: Method) -> bool:
    if study.given("scales").omitted:
        return True
    scales = Table(study.given("scales"))
    variable, unit = scales.column("Variable"), scales.find("Unit")
    units = (
        scales.cell(row, unit)
        for row in scales.rows([variable])
        if key_of(scales.cell(row, variable)) == "cs"
    )
    return method.model.variables["FF"].quantity.period == YEAR and "fatalit" in key_of(next(units, None))


def _doubt_risks(
    study: Study, typed: TypedList, measures: Mapping[int, Measure], corners: Mapping[int, Sequence[Any]]
) -> None:
    """Risk before is typed, and so can drift from its hazard. A second measure may start where another ends."""
    hazards = {row: key_of(typed.cell(row, "Hazard")) for row in measures}
    notes = []
    for row in (row for row in measures if row in corners and None not in corners[row]):
        before = measures[row].risk_before
        if any(
            hazards[at] == hazards[row] and at != row and m.risk_after == before for at, m in measures.items()
        ):
            continue
        low, high = (math.prod(corners[row][corner::4]) for corner in (1, 2))
        if not low / _LEEWAY <= before <= high * _LEEWAY:
            product = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (low, high)))
            notes.append(
                f"{typed.locate(row, 'Risk before')}: Risk before of {typed.text(row, 'ID')} is {before:.3g}, but "
                f"FF x CS x CP of {typed.text(row, 'Hazard')} is {product} equivalent fatalities a year. "
                "The verdict rests on it."
            )
    for note in notes[:_MOST_NOTES]:
        study.note(note)
    if notes[_MOST_NOTES:]:
        study.note(f"Risk before of {len(notes) - _MOST_NOTES} more measure(s) is as far from FF x CS x CP.")
