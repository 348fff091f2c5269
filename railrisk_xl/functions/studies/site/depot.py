"""The figures that An, Chen and Baker (2011) print for Hammersmith depot, beside a workbook's own."""

from __future__ import annotations

from typing import Any

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import key_of
from railrisk_xl.functions.catalogue import CATALOGUE, Example
from railrisk_xl.functions.studies.calling import PLACES, listed, study_function
from railrisk_xl.functions.studies.site import SITE
from railrisk_xl.functions.studies.study import Study

_SCORES = ("Published score", "Our score", "Difference")
_SHARES = ("Published weight", "Our weight", "Published contribution", "Our contribution")
_GROUPS = ("DHG", "CHG", "TfHG", "EHG", "SHG", "FHG", "TsHG")


@study_function(
    listed("results", "The table TreeResults of FRA_SITE_TABLES."),
    PLACES,
    # Weights add up to 1, so groups that all score 3 give 3.
    example=Example(("PrintedMatrixScore", [["ID", "Score"], *([group, 3] for group in _GROUPS)]), 3),
)
def FRA_DEPOT_TABLES(study: Study) -> None:
    """The sheet Published of the worked depot: the paper's scores and weights beside those of `results`.

    The results are PublishedHazards, PublishedGroups, PublishedMatrix, PrintedMatrixWeights and PrintedMatrixScore.
    """
    results = study.list("results", "Published", ["ID"], borrowed=True)
    rows = {key_of(results.cell(row, "ID")): row for row in results.rows}

    def ours(name: Any, heading: str) -> float | None:
        cell = results.cell(rows[key_of(name)], heading) if key_of(name) in rows else None
        return cell if isinstance(cell, float) else None

    def scores(row: Any, name: Any) -> list[Any]:
        score = ours(name, "Score")
        return [row[0], row[2], row[-1], score, None if score is None else score - row[-1]]

    _, depot, *register = case_table("depot", "register")
    groups = {row[0]: row for row in register if row[1] == depot[0]}
    hazards = (scores(row, row[0]) for row in register if row[0] not in groups)
    study.table("PublishedHazards", [["ID", "Hazard", *_SCORES], *hazards])
    shares = {
        name: [weight, ours(name, "Weight"), contribution, ours(name, "Contribution")]
        for name, weight, contribution in case_table("depot", "published_groups")[1:]
    }
    table = ([*scores(row, name), *shares[name]] for name, row in groups.items())
    study.table("PublishedGroups", [["ID", "Group", *_SCORES, *_SHARES], *table, scores(depot, SITE)])

    (_, *across), *matrix = printed = case_table("depot", "published_matrix")
    named = ([name, groups[name][2], *entries] for name, *entries in matrix)
    study.table("PublishedMatrix", [["ID", "Group", *across], *named])
    weights = CATALOGUE["FAHP_WEIGHTS"].call(printed)[1:]
    weighed: list[Any] = [
        [name, groups[name][2], weight, ours(name, "Score")] for name, weight, *_ in weights
    ]
    study.table("PrintedMatrixWeights", [["ID", "Group", "Weight from it", "Our score"], *weighed])
    if all(score is not None for *_, score in weighed):
        study.fact("PrintedMatrixScore", sum(weight * score for *_, weight, score in weighed))
