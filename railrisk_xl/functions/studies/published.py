"""The figures that the worked examples' papers print, beside those that a workbook calculates.

A case's `published_tables.csv` lists the tables of its sheet Published.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from railrisk_xl.cases import case_table
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import Cell, Result, as_typed, error_code, is_blank, key_of, text_of
from railrisk_xl.functions.ahp import AHP_CONSENSUS, AHP_CR, AHP_WEIGHTS
from railrisk_xl.functions.catalogue import Example, listed
from railrisk_xl.functions.fahp import FAHP_WEIGHTS
from railrisk_xl.functions.ffta.importance import FFTA_IMPORTANCE
from railrisk_xl.functions.ffta.shared import EXAMPLE_EVENTS, EXAMPLE_GATES
from railrisk_xl.functions.ffta.top import FFTA_TOP
from railrisk_xl.functions.maintenance.fmeca import FMECA_ROLLUP
from railrisk_xl.functions.studies.calling import PLACES, checks_of, study_function
from railrisk_xl.functions.studies.fmeca import occurrences_first
from railrisk_xl.functions.studies.indices import COMPARED, TYPED
from railrisk_xl.functions.studies.lists import Place, TypedList, records
from railrisk_xl.functions.studies.site import SITE
from railrisk_xl.functions.studies.study import Study
from railrisk_xl.functions.studies.tree import TREE, Tree, leaving_the_top, membership_lines

_DEPOT_GROUPS = ("DHG", "CHG", "TfHG", "EHG", "SHG", "FHG", "TsHG")
_CORNERS = ("Low", "Mode", "High")
_CROSSING_TOP = (0.12930474, 0.26735584, 0.4541945)  # Tričković et al., Eq. 9
_WAGON_TOP = (0.0302, 0.0343, 0.0384)  # Ye et al., Eq. 18
_CUT_SETS = 27  # that Ma et al. list
_STATION = "Olympic Center Station"
_RANDOM_INDEX = 1.24  # Saaty's, for six items


class PublishedTable(NamedTuple):
    """`reason` says why our figures differ. `columns` has each heading with its look."""

    name: str
    title: str
    rows: int
    new_page: str
    section: str
    reason: str
    columns: list[list[str]]


def published_tables(case: str) -> list[PublishedTable]:
    texts = (map(text_of, row) for row in case_table(case, "published_tables")[1:])
    return [
        PublishedTable(
            name, title, int(rows), page, section, why, [c.split(": ") for c in columns.split("; ")]
        )
        for name, title, rows, page, section, why, columns in texts
    ]


def _give(study: Study, case: str, **tables: Iterable[Sequence[Any]]) -> None:
    """Each table under the headings that the case lists. The printed figures show whatever is withheld."""
    for table in published_tables(case):
        study.table(table.name, [[heading for heading, _ in table.columns], *tables[table.name]], always=True)


def _finder(table: Grid, keys: int = 1) -> Callable[..., Any]:
    """A look-up in an earlier part's table, by a heading and then the first cells of a row. It may give None."""
    rows = {tuple(map(key_of, row.values()))[:keys]: row for row in reversed(records(table))}

    def find(heading: Cell, *key: Cell) -> Any:
        cells = rows.get(tuple(map(key_of, key)), {}).items()
        return next((cell for above, cell in cells if key_of(above) == key_of(heading)), None)

    return find


@study_function(
    listed("results", "The table TreeResults of FRA_SITE_TABLES."),
    PLACES,
    # Weights add up to 1, so groups that all score 3 give 3.
    example=Example(("PrintedMatrixScore", [["ID", "Score"], *([group, 3] for group in _DEPOT_GROUPS)]), 3),
)
def FRA_DEPOT_TABLES(study: Study) -> None:
    """The sheet Published of the worked depot: the paper's scores and weights beside those of `results`.

    The results are PublishedHazards, PublishedGroups, PublishedMatrix, PrintedMatrixWeights and PrintedMatrixScore.
    """
    find = _finder(study.given("results"))

    def ours(heading: str, name: Any) -> float | None:
        return cell if isinstance(cell := find(heading, name), float) else None

    def scores(row: Any, name: Any) -> list[Any]:
        score = ours("Score", name)
        return [row[0], row[2], row[-1], score, None if score is None else score - row[-1]]

    _, depot, *register = case_table("depot", "register")
    groups = {row[0]: row for row in register if row[1] == depot[0]}
    shares = {
        name: [weight, ours("Weight", name), contribution, ours("Contribution", name)]
        for name, weight, contribution in case_table("depot", "published_groups")[1:]
    }
    printed: list[Any] = case_table("depot", "published_matrix")
    weighed: list[Any] = [
        [n, groups[n][2], weight, ours("Score", n)] for n, weight, *_ in FAHP_WEIGHTS(printed)[1:]
    ]
    _give(
        study,
        "depot",
        PublishedHazards=(scores(row, row[0]) for row in register if row[0] not in groups),
        PublishedGroups=[
            *(scores(row, name) + shares[name] for name, row in groups.items()),
            scores(depot, SITE),
        ],
        PublishedMatrix=([name, groups[name][2], *entries] for name, *entries in printed[1:]),
        PrintedMatrixWeights=weighed,
    )
    if all(score is not None for *_, score in weighed):
        study.fact("PrintedMatrixScore", sum(weight * score for *_, weight, score in weighed))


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
    corners = zip(_CORNERS, _CROSSING_TOP, *tops, strict=True)
    top, ranked = [[*row, row[1] / row[3] - 1 if row[3] else None] for row in corners], []
    for name, *_, printed in sorted(case_table("crossing", "events")[1:], key=lambda r: -float(r[5] or 0)):
        by_sum, exact = (found.get(key_of(name), [None] * 2) for found in indices)
        ranked.append([name, printed, by_sum[1], exact[1], exact[-1]])
    _give(study, "crossing", PublishedTop=top, PublishedFII=ranked)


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
    ours, rows = _finder(study.given("diagnosis")), []
    priors: dict[Any, Any] = {row[0]: row[4] for row in case_table("wagon", "factors")}
    for name, _, printed, *_ in case_table("wagon", "published_posteriors")[1:]:
        remark = "below its prior" if printed < priors[name] else None
        rows.append([name, priors[name], printed, ours("Posterior", name), remark])
    _give(study, "wagon", PublishedTop=zip(_CORNERS, _WAGON_TOP, top, strict=False), PublishedPosteriors=rows)


@study_function(
    listed("importances", "The table EventImportances of STRUCTURE_TABLES."),
    listed("tree", "The table TreeFigures of STRUCTURE_TABLES."),
    listed("results", "The table GroupResults of EVALUATION_TABLES."),
    PLACES,
    example=Example(
        ("PublishedTree", None, [["Cut sets", "Top at a half"], [20, 0.75]]),
        [
            ["The whole tree", "Published", "Our count", "Our probability"],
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
    importance, tree = _finder(study.given("importances")), _finder(study.given("tree"), 0)
    result = _finder(study.given("results"), 3)
    matrix: list[Any] = case_table("weather", "wind_matrix")
    items, columns, verdicts = matrix[0][1:], [], []
    for method in ("column", "eigenvector"):
        ratio = AHP_CR(matrix, method)
        eigenvalue = len(items) + (len(items) - 1) * _RANDOM_INDEX * ratio
        columns.append([*(weight for _, weight in AHP_WEIGHTS(matrix, method)[1:]), eigenvalue, ratio])
    for group, *verdict in case_table("weather", "published_results")[1:]:
        typed = (result(heading, _STATION, group, TYPED) for heading in ("Grade", "Level", "Score"))
        verdicts.append([*verdict, *typed, result("Score", _STATION, group, COMPARED)])
    printed = zip(*case_table("weather", "published_weights")[1:], strict=True)
    _give(
        study,
        "weather",
        PublishedEvents=(
            [
                event,
                figure,
                importance("Cut-set importance", event),
                importance("Structural importance", event),
            ]
            for event, _, figure in case_table("weather", "events")[1:]
        ),
        PublishedTree=[
            ["Minimal cut sets", _CUT_SETS, tree("Cut sets")],
            ["Top, with every event at 0.5", None, None, tree("Top at a half")],
        ],
        PublishedMatrix=matrix[1:],
        PublishedWeights=zip(*printed, *columns, strict=True),
        PublishedWind=(
            [grade, share, *(result(grade, _STATION, "A", source) for source in (TYPED, COMPARED))]
            for grade, share in case_table("weather", "published_memberships")[1:]
        ),
        PublishedResults=verdicts,
    )


@study_function(
    listed("modes", "The table RatedModes of FMECA_TABLES."),
    listed("matrix", "The risk matrix."),
    listed("bands", "The occurrence bands."),
    listed("gate_rates", "The table GateRates of FTA_RATE_TABLES."),
    listed("tree", "Its single results, as Workings has them: each a name, a width and the values."),
    listed("fit", "The table of WEIBULL_FIT."),
    listed("strategies", "The table Strategies of DMG_TABLES."),
    listed("log", "Its single results, likewise."),
    listed("weights", "The table PairWeights of COMPARISON_TABLES."),
    listed("consistency", "Its table Consistency."),
    listed("options", "The table RankedOptions of CHOICE_TABLES."),
    PLACES,
    example=Example(
        ("UnitRisk", [["ID", "Severity"], ["F1", 2]], None, None, None, [["SystemRate", 1, 1.385e-5]]),
        "Undesirable",
    ),
)
def BRAKE_TABLES(study: Study) -> None:
    """Our values of the figures on the sheet Published of the template `brake`, as the table OurFigures.

    A figure that the arguments do not give is blank. UnitRisk is the class of the unit's rate with its worst severity.
    """
    figures = case_table("brake", "published")[1:]
    ours = {
        figure: _look_up(study.given(str(table)), row, column)
        for figure, *_, table, row, column in figures
        if table
    }
    ours |= _from_printed_tables(ours["Weight of availability"]).items()
    if (modes := records(study.given("modes"))) and (rate := ours["Rate of the unit, an hour"]) is not None:
        matrix = occurrences_first(TypedList("", [(study.given("matrix"), Place())], (), across=True))
        unit = [["Unit", 0 if at else rate, mode.get("Severity")] for at, mode in enumerate(modes)]
        risk = FMECA_ROLLUP([["Component", "Rate", "Severity"], *unit], study.given("bands"), matrix)[1][-1]
        study.fact("UnitRisk", risk)
        ours["Risk class of the whole unit"] = risk
    study.table("OurFigures", [["Figure", "Ours"], *([figure, ours.get(figure)] for figure, *_ in figures)])


def _look_up(table: Grid, names: Cell, column: Cell) -> Result:
    """From the first row that has these names, in their order: the cell under a heading, or a fact's nth value."""
    wanted = key_of(names).split("; ")
    for row in map(table.row, range(table.height)):
        if [key_of(cell) for cell in row if isinstance(cell, str)][: len(wanted)] == wanted:
            headings: Sequence[Cell] = range(-1, len(row) - 1) if isinstance(column, float) else table.row(0)
            cell = dict(zip(headings, row, strict=True)).get(column)
            return None if is_blank(cell) or error_code(cell) else as_typed(cell)
    return None


def _from_printed_tables(weight: Result) -> dict[str, Result]:
    """The same methods on the tables as they are printed, to two or three places. `weight` is availability's."""
    availability, cost = (case_table("brake", name) for name in ("availability_matrix", "cost_matrix"))
    ours: dict[str, Any] = {
        "Ratio from Table 17, Saaty": AHP_CR(availability),
        "Ratio from Table 17, Alonso and Lamata": AHP_CR(availability, None, None, "alonso-lamata"),
        "Consensus from Table 16": AHP_CONSENSUS(case_table("brake", "cost_priorities")),
    }
    for (option, available), (_, cheap) in zip(
        AHP_WEIGHTS(availability)[1:], AHP_WEIGHTS(cost)[1:], strict=True
    ):
        ours[f"{option} from Table 17"], ours[f"{option} from Table 18"] = available, cheap
        if isinstance(weight, float):
            ours[f"{option} overall, from those tables"] = weight * available + (1 - weight) * cheap
    return ours
