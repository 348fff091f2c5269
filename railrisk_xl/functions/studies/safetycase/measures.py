"""Measures that change a safety case's model: the risk before and after each, and its ALARP verdict."""

from collections.abc import Mapping, Sequence

from railrisk_xl.cells.changes import read_changes
from railrisk_xl.cells.event_trees import Effect, EventTrees
from railrisk_xl.cells.measures import COSTS
from railrisk_xl.cells.values import Result, counted, describe, key_of, listing, text_of
from railrisk_xl.engine.alarp import Appraisal, Measure, Verdict, appraise
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Example, listed
from railrisk_xl.functions.decisions.alarp import compared
from railrisk_xl.functions.ffta.shared import within_budget
from railrisk_xl.functions.studies.calling import PLACES, checks_of, study_function
from railrisk_xl.functions.studies.lists import Names, TypedList
from railrisk_xl.functions.studies.safetycase.model import MODEL, MODEL_EXAMPLE, ModelLists
from railrisk_xl.functions.studies.site.alarp import TERMS, VALUE_OF_LIFE, read_terms, require_price
from railrisk_xl.functions.studies.study import Study

MEASURE_HEADINGS = ("ID", "Measure", "Choice", *COSTS)
CHANGE_HEADINGS = ("Measure", "Item", "Column", "Value", "Factor", "Basis")
_RISKS = ("Initiators", "Risk before", "Risk after")
_APPRAISAL = ("Benefit", "Present cost", "Ratio", "Incremental ratio", "Break-even value", "Verdict")
_EXAMPLE = (
    "MeasureResult",
    [["ID", "Cost", "Years"], ["M1", 1e6, 10], ["M2", 1e9, 10]],
    [CHANGE_HEADINGS[:4], ["M1", "Air", "Probability", 0], ["M2", "Valve", "Probability", 0]],
    [[VALUE_OF_LIFE, 1e6]],
    *MODEL_EXAMPLE,
)


@study_function(
    listed("measures", f"Table of {', '.join(MEASURE_HEADINGS)}. Measures with one Choice are alternatives."),
    listed("changes", "Table of Measure (its ID), Item, Column, and a new Value or a Factor."),
    TERMS,
    *MODEL,
    checks_of("model"),
    PLACES,
    example=Example(_EXAMPLE, "Reasonably practicable: M1, of 2 measures."),
    aside=True,
)
def CASE_MEASURE_TABLES(study: Study) -> None:
    """The sheet Measures of the template `safetycase`: "measures results" has each one's risks, as in
    ETA_MEASURES, and its verdict, as in RR_OPTIONS.

    MeasureResult names those that are reasonably practicable.
    """
    unsolved = study.first_problem()
    settings, terms = read_terms(study)
    typed = study.list("measures", "Measures", MEASURE_HEADINGS, (*_RISKS, *_APPRAISAL))
    changes = study.list("changes", "Changes", CHANGE_HEADINGS)
    ids = typed.index("ID")
    typed.check_text("Measure")
    if not (typed.rows or changes.rows):
        return
    require_price(settings)
    verdicts: dict[int, Sequence[Result]] = {}
    if unsolved:
        failed = InputError("the model has a problem. See the sheet Checks.", code="#N/A")
        typed.beside_each((*_RISKS, *_APPRAISAL), dict.fromkeys(typed.rows, (None, *[failed] * 8)))
    else:
        verdicts = _appraise(typed, _risks(ModelLists(study), typed, ids, changes), terms)
    taken = [
        typed.text(row, "ID")
        for row in typed.rows
        if verdicts and verdicts[row][-1] == Verdict.PRACTICABLE.value
    ]
    study.fact("MeasureLabel", "Measures", always=True)
    words = (
        f"{Verdict.PRACTICABLE.value}: {listing(taken) or 'none'}, of {counted(len(typed.rows), 'measure')}."
    )
    study.conclude("MeasureResult", words)


def _risks(
    lists: ModelLists, typed: TypedList, ids: Names, changes: TypedList
) -> dict[int, tuple[float, float]]:
    """The collective risk before and after each measure whose changes are sound, by its row."""
    owners = changes.read_all("Measure", ids.find)
    for row in set(ids.values()).difference(owners.values()):
        typed.flag(row, "this measure changes nothing yet. Give it a row on the sheet Changes.")
    if not lists.sequences.rows:
        for row in typed.rows:
            typed.flag(row, "a measure's risk comes from the event trees. Type them on Sequences first.")
    # A change with no owner could be any measure's.
    if not (lists.sequences.rows and changes.rows and changes.sound):
        return {}
    trees = lists.trees(lists.model())
    found, before = _effects(trees, changes), trees.risk()
    rows: dict[int, list[Result]] = {}
    risks = {}
    for key, (after, initiators) in found.items():
        if isinstance(after, InputError):
            typed.flag(ids[key], f"mend its change at {changes.locate(after.row or 0, after.column or 0)}.")
        else:
            names = listing((text_of(trees.model.names[initiator]) for initiator in initiators), 12)
            rows[ids[key]], risks[ids[key]] = [names or None, before, after], (before, after)
    typed.beside_each(_RISKS, rows)
    return risks


@within_budget()
def _effects(trees: EventTrees, changes: TypedList) -> dict[str, Effect]:
    measures = read_changes(changes.grid(), trees.model, trees.sequences)
    effects = dict(zip(measures, trees.effects(list(measures.values())), strict=True))
    for key, measure in measures.items():
        for error in (one for one in (*measure.errors, effects[key].risk) if isinstance(one, InputError)):
            changes.blame(error)
    return effects


def _appraise(
    typed: TypedList, risks: Mapping[int, tuple[float, float]], terms: Sequence[float] | None
) -> dict[int, Sequence[Result]]:
    """Measures with one Choice are compared with one another, and the rest each with doing nothing."""
    costs = [typed.read_all(heading, reader) for heading, reader in COSTS.items()]
    labels = typed.names("Choice", "a label", typed.filled("Choice"))
    unknown = InputError("this needs the settings above, and the changes, to have no problem.", code="#N/A")
    choices: dict[str | int, dict[int, Appraisal | InputError]] = {}
    for row in typed.rows:
        options = choices.setdefault(key_of(labels[row]) if row in labels else row, {})
        if row in typed.problems or row not in risks or terms is None:
            options[row] = typed.problems[row].error if row in typed.problems else unknown
        else:
            options[row] = appraise(Measure(*risks[row], *(cost[row] for cost in costs)), *terms)
    verdicts: dict[int, Sequence[Result]] = {}
    for choice, options in choices.items():
        verdicts |= zip(options, compared(list(options.values()), terms or (1, 0, 1)), strict=True)
        if len(options) == 1 and isinstance(choice, str):
            (row,) = options
            words = (
                f"no other measure has the Choice {describe(labels[row])}. Mend its spelling, or clear it."
            )
            typed.flag(row, words, "Choice")
    typed.beside_each(_APPRAISAL, verdicts)
    return verdicts
