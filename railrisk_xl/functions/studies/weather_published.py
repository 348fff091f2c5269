"""The figures that Ma et al. (2013) print, beside those that a workbook calculates."""

from __future__ import annotations

from typing import Any

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import key_of
from railrisk_xl.functions.ahp import AHP_CR, AHP_WEIGHTS
from railrisk_xl.functions.catalogue import Example
from railrisk_xl.functions.studies.calling import PLACES, listed, study_function
from railrisk_xl.functions.studies.indices import COMPARED, TYPED
from railrisk_xl.functions.studies.study import Study

_CUT_SETS = 27
_WIND_WEIGHTS = (0.342, 0.301, 0.069, 0.137, 0.12, 0.031, 6.61, 0.098)  # then the eigenvalue and the ratio
_WIND_MEMBERSHIPS = (0, 0, 0.319, 0.332, 0.29, 0.059, 0.002, 0)
_VERDICTS = {
    "A": ("Wind", "High", 2),
    "B": ("Rain", None, 2),
    "C": ("Snow", None, 3),
    "STATION": ("The station", "High", 2),
}
_STATION = "Olympic Center Station"
_RANDOM_INDEX = 1.24  # Saaty's, for six items
_TREE_HEADINGS = ["The whole tree", "Published", "Our count", "Our probability"]


@study_function(
    listed("importances", "The table EventImportances of STRUCTURE_TABLES."),
    listed("tree", "The table TreeFigures of STRUCTURE_TABLES."),
    listed("results", "The table GroupResults of EVALUATION_TABLES."),
    PLACES,
    example=Example(
        ("PublishedTree", None, [["Cut sets", "Top at a half"], [20, 0.75]]),
        [
            _TREE_HEADINGS,
            ["Minimal cut sets", 27, 20, None],
            ["Top, with every event at 0.5", None, None, 0.75],
        ],
    ),
)
def WEATHER_TABLES(study: Study) -> None:
    """The figures of Ma et al. (2013) beside ours, for the sheet Published of the template weather.

    The results are PublishedEvents, PublishedTree, PublishedMatrix, PublishedWeights, PublishedWind and
    PublishedResults.
    """

    def ours(argument: str, *key: str) -> dict[str, Any]:
        """The first row of that table that starts with `key`, by the keys of its headings."""
        grid = study.given(argument)
        rows = (grid.row(row) for row in range(1, grid.height))
        row = next((row for row in rows if list(map(key_of, row[: len(key)])) == list(map(key_of, key))), ())
        return dict(zip(map(key_of, grid.row(0)), row, strict=False))

    events: list[Any] = [["Event", "Published", "Our Eq. 1", "Our exact importance"]]
    for event, _, printed in case_table("weather", "events")[1:]:
        found = ours("importances", str(event))
        events.append([event, printed, found.get("cut-set importance"), found.get("structural importance")])
    study.table("PublishedEvents", events)
    count = ["Minimal cut sets", _CUT_SETS, ours("tree").get("cut sets")]
    top = ["Top, with every event at 0.5", None, None, ours("tree").get("top at a half")]
    study.table("PublishedTree", [_TREE_HEADINGS, count, top])

    matrix: list[Any] = case_table("weather", "wind_matrix")
    items, columns = matrix[0][1:], []
    for method in ("column", "eigenvector"):
        ratio = AHP_CR(matrix, method)
        eigenvalue = len(items) + (len(items) - 1) * _RANDOM_INDEX * ratio
        columns.append([*(weight for _, weight in AHP_WEIGHTS(matrix, method)[1:]), eigenvalue, ratio])
    weights = zip([*items, "Largest eigenvalue", "Consistency ratio"], _WIND_WEIGHTS, *columns, strict=True)
    study.table("PublishedMatrix", [["Index", *items], *matrix[1:]])
    study.table(
        "PublishedWeights", [["Index", "Published", "Our column method", "Our eigenvector method"], *weights]
    )

    wind: list[Any] = [["Grade", "Published", "With typed weights", "With comparisons"]]
    both = [ours("results", _STATION, "A", source) for source in (TYPED, COMPARED)]
    for (grade, *_), share in zip(case_table("weather", "grades")[1:], _WIND_MEMBERSHIPS, strict=True):
        wind.append([grade, share, *(found.get(key_of(grade)) for found in both)])
    study.table("PublishedWind", wind)
    headings = ["Factor", "Published grade", "Published level", "Our grade", "Our level"]
    results: list[Any] = [[*headings, "Score with typed weights", "Score with comparisons"]]
    for group, verdict in _VERDICTS.items():
        typed, compared = (ours("results", _STATION, group, source) for source in (TYPED, COMPARED))
        results.append([*verdict, *map(typed.get, ("grade", "level", "score")), compared.get("score")])
    study.table("PublishedResults", results)
