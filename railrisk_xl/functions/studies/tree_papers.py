"""The published figures of the two worked fault trees, beside ours."""

from __future__ import annotations

from typing import Any

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import key_of
from railrisk_xl.functions.catalogue import Example
from railrisk_xl.functions.ffta.importance import FFTA_IMPORTANCE
from railrisk_xl.functions.ffta.shared import EXAMPLE_EVENTS, EXAMPLE_GATES
from railrisk_xl.functions.ffta.top import FFTA_TOP
from railrisk_xl.functions.studies.calling import PLACES, checks_of, listed, study_function
from railrisk_xl.functions.studies.study import Study
from railrisk_xl.functions.studies.tree import TREE, Tree, leaving_the_top, membership_lines

_CORNERS = ("Low", "Mode", "High")
_CROSSING_TOP = (0.12930474, 0.26735584, 0.4541945)  # Tričković et al., Eq. 9
_WAGON_TOP = (0.0302, 0.0343, 0.0384)  # Ye et al., Eq. 18


@study_function(
    *TREE,
    checks_of("tree"),
    PLACES,
    example=Example(("TopBySum", EXAMPLE_GATES, EXAMPLE_EVENTS), [[0.05, 0.05, 0.05]]),
    headlines=["TopBySum"],
)
def CROSSING_TABLES(study: Study) -> None:
    """A fault tree by the sum of its cut sets, as Tričković et al. take it: TopBySum, CurveRare and SumChart.

    PublishedTop and PublishedFII set their figures for a level crossing beside this tree's.
    """
    tree = Tree(study)
    tops: list[Any] = [[None] * 3] * 2
    indices: list[dict[str, Any]] = [{}, {}]
    with leaving_the_top(study, "Published"):
        if tree.ready:
            methods = "rare", "exact"
            tops = [tree.solved(FFTA_TOP, method)[0] for method in methods]
            indices = [{key_of(row[0]): row for row in tree.solved(FFTA_IMPORTANCE, m)[1:]} for m in methods]
            study.fact("TopBySum", *tops[0])
            study.table("CurveRare", curve := tree.curve("rare"))
            study.table("SumChart", membership_lines({"Exact": tree.curve(), "Sum of the cut sets": curve}))
    rows = [
        [*row, row[1] / row[3] - 1 if row[3] else None]
        for row in zip(_CORNERS, _CROSSING_TOP, *tops, strict=True)
    ]
    study.table(
        "PublishedTop", [["Value", "Published", "Our sum", "Our exact", "Overstated by"], *rows], True
    )
    rows = []
    for name, *_, printed in sorted(
        case_table("crossing", "events")[1:], key=lambda row: -float(row[5] or 0)
    ):
        by_sum, exact = (found.get(key_of(name), [None] * 2) for found in indices)
        rows.append([name, printed, by_sum[1], exact[1], exact[-1]])
    study.table("PublishedFII", [["Event", "Published", "Our sum", "Our exact", "Exact rank"], *rows], True)


@study_function(
    listed("top", "The top's low, mode and high."),
    listed("diagnosis", "Table of Node, Posterior."),
    PLACES,
    example=Example(
        ("PublishedTop", [[0.03, 0.04, 0.05]]),
        [
            ["Value", "Published", "Ours"],
            ["Low", 0.0302, 0.03],
            ["Mode", 0.0343, 0.04],
            ["High", 0.0384, 0.05],
        ],
    ),
)
def WAGON_TABLES(study: Study) -> None:
    """PublishedTop and PublishedPosteriors: the figures of Ye et al. for a wagon's loading, beside ours."""
    top = [cell if isinstance(cell, float) else None for cell in (*study.given("top").cells, None, None)]
    study.table(
        "PublishedTop", [["Value", "Published", "Ours"], *zip(_CORNERS, _WAGON_TOP, top, strict=False)], True
    )
    diagnosis = study.given("diagnosis")
    nodes = (
        dict(zip(diagnosis.row(0), diagnosis.row(row), strict=True)) for row in range(1, diagnosis.height)
    )
    ours: dict[str, Any] = {key_of(node.get("Node")): node.get("Posterior") for node in nodes}
    priors: dict[Any, Any] = {row[0]: row[4] for row in case_table("wagon", "factors")}
    rows = [
        [
            name,
            priors[name],
            printed,
            ours.get(key_of(name)),
            "below its prior" if printed < priors[name] else None,
        ]
        for name, _, printed, *_ in case_table("wagon", "published_posteriors")[1:]
    ]
    headings = ["Event", "Published prior", "Published posterior", "Our posterior", "Published is"]
    study.table("PublishedPosteriors", [headings, *rows], True)
