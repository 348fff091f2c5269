"""An evaluation by experts' votes: the grade, score and level of each group of indices at each site."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from railrisk_xl.cells.values import as_typed, is_blank, key_of
from railrisk_xl.engine.ranking import ranks
from railrisk_xl.functions.catalogue import Example, listed
from railrisk_xl.functions.fse import FSE_TREE
from railrisk_xl.functions.studies.calling import PLACES, checks_of, study_function
from railrisk_xl.functions.studies.comparisons import COMPARISON_CHECKS, WEIGHTS
from railrisk_xl.functions.studies.decision import MOST_BARS
from railrisk_xl.functions.studies.indices import COMPARED, TYPED, WEIGHT_SOURCES, Indices, Votes
from railrisk_xl.functions.studies.lists import LONGEST_TEXT, Names, Quote
from railrisk_xl.functions.studies.series import SHADE_COUNT, bars
from railrisk_xl.functions.studies.study import Shown, Study

SITE_SHOWN, WEIGHT_SOURCE = "Site shown (empty: the first)", "Weights from"
_VERDICT = ("Grade", "Score", "Level")


class _Verdict(NamedTuple):
    grade: str | float
    score: float
    level: str | float
    memberships: Sequence[float]


# By the row of each site, then by the row of each index or group.
_Verdicts = Mapping[int, Mapping[int, _Verdict]]


@study_function(
    listed("indices", "Table of ID, Parent, Name, Weight. One row with no Parent stands for the whole."),
    listed("grades", "Table of Grade, Score, Level. A higher score is worse."),
    listed("sites", "Table of Site: what is evaluated."),
    listed("votes", "Table of Site, ID and a column of counts for each grade, headed by that grade."),
    listed("ballots", "Table of Site, ID and a column of grades for each expert."),
    listed("measures", "Table of Factor, Level, Measures. A row with no Factor holds for every group."),
    listed("settings", f'Table of Setting, Value: "{SITE_SHOWN}" and "{WEIGHT_SOURCE}".'),
    WEIGHTS,
    COMPARISON_CHECKS,
    listed(
        "importances", "The table EventImportances of STRUCTURE_TABLES, if the indices have a column Event."
    ),
    checks_of("tree"),
    PLACES,
    listed("standards", "Table of ID, Grade, Description. Only its headings and its room are checked."),
    headlines=["SiteScore"],
    example=Example(
        (
            "SiteScore",
            [["ID", "Parent", "Weight"], ["Wind", None, None], ["Trees", "Wind", 3], ["Roof", "Wind", 1]],
            [["Grade", "Score", "Level"], ["High", 3, 1], ["Low", 1, 2]],
            [["Site"], ["North"]],
            [["Site", "ID", "High", "Low"], ["North", "Trees", 8, 2], ["North", "Roof", 0, 10]],
        ),
        2.2,
    ),
)
def EVALUATION_TABLES(study: Study) -> None:
    """The results of an evaluation by votes: SiteGrade, SiteScore, SiteLevel, Factors, Detail, Screen and Levels.

    Screen and Levels cover all the sites, and the others the site shown. GroupResults has each group at each site
    under both the typed and the compared weights.
    """
    settings = study.settings("settings", "Summary", SITE_SHOWN, WEIGHT_SOURCE)
    source = settings.choice(WEIGHT_SOURCE, WEIGHT_SOURCES)
    indices = Indices(study, source)
    votes = Votes(study, indices)
    measures = _Measures(study, indices, votes)
    study.list("standards", "Standards", ("ID", "Grade", "Description"))
    sites = votes.site_rows
    shown = settings.read(SITE_SHOWN, sites.find, next(iter(sites.values()), 0))
    shades = _shade_levels(study, votes) if votes.grades.sound else {}
    if study.withheld:
        return
    if not indices.rows:
        if sites:
            indices.typed.flag(None, "list a group and its indices.")
        return study.empty("Start on the Indices sheet.")
    if not sites:
        study.counted()
        return study.note("Now list the sites, and give their votes.")
    both = {kind: _evaluate(indices, votes, kind) for kind in WEIGHT_SOURCES if not indices.faults(kind)}
    _show_site(study, indices, votes, shown, both, source)
    _show_all_sites(study, indices, votes, both[source], measures)
    rows = [
        [votes.sites.text(site, "Site"), indices.id(row), kind, *found[row][:3], *found[row].memberships]
        for kind, verdicts in both.items()
        for site, found in verdicts.items()
        for row in indices.groups
    ]
    study.table("GroupResults", [["Site", "ID", "Weights", *_VERDICT, *_grade_names(votes)], *rows])
    whole, *factors = (
        shades[key_of(both[source][shown][row].level)] for row in (indices.whole, *indices.groups)
    )
    if max(factors) > whole:
        study.fact("FactorWarning", "A factor is at a worse level than the whole: act on each factor.")
    study.counted(f"{len(indices.leaves)} indices at {len(sites)} site(s) are counted")


class _Measures:
    """The argument `measures`: what each level calls for, in general and for one group."""

    def __init__(self, study: Study, indices: Indices, votes: Votes) -> None:
        self._typed = typed = study.list("measures", "Measures", ("Factor", "Level", "Measures"))
        self._rows: dict[tuple[int | None, str], int] = {}
        levels = Names(votes.grades, "Level", votes.grades.rows, "a level")
        groups = Names(indices.typed, "ID", indices.groups, "a group")
        for row in typed.filled("Measures") if typed.rows else ():
            typed.read(row, "Level", levels.find)
            group = None if is_blank(typed.cell(row, "Factor")) else typed.read(row, "Factor", groups.find)
            if row not in typed.problems:
                typed.once(
                    self._rows, (group, key_of(typed.cell(row, "Level"))), row, "this factor and level"
                )

    def called_for(self, group: int, level: str | float) -> Quote | str | None:
        """The general words, then the group's own."""
        rows = [row for key in (None, group) if (row := self._rows.get((key, key_of(level))))]
        if len(rows) < 2:
            return self._typed.quote(rows[0], "Measures") if rows else None
        words = " ".join(self._typed.text(row, "Measures") for row in rows)
        more = "... Read on in rows {} and {} of Measures.".format(*map(self._typed.row_number, rows))
        return words if len(words) <= LONGEST_TEXT else words[: LONGEST_TEXT - len(more)] + more


def _grade_names(votes: Votes) -> list[str | float]:
    return [as_typed(votes.grades.cell(row, "Grade")) for row in votes.grades.rows]


def _shade_levels(study: Study, votes: Votes) -> dict[str, int]:
    """Each level's shade by its key. The best and the worst level are those of the lowest and the highest score."""
    levels = [
        as_typed(votes.grades.cell(row, "Level"))
        for row in sorted(votes.scores, key=votes.scores.__getitem__)
    ]
    shades = dict.fromkeys(map(key_of, levels), 2) | {key_of(levels[0]): 1, key_of(levels[-1]): SHADE_COUNT}
    # With a row for each grade, this table also finds out that Detail has too few columns for the grades.
    study.table("LevelShades", [["Class", "Shade"], *([one, shades[key_of(one)]] for one in levels)], True)
    return shades


def _evaluate(indices: Indices, votes: Votes, source: str) -> _Verdicts:
    """Rows and grades go by number, so that no name of the user's can be taken for a heading."""
    grades, weights, names = votes.grades, indices.weights[source], _grade_names(votes)
    scale = [
        [f"G{at}", grades.cell(row, "Score"), grades.cell(row, "Level")] for at, row in enumerate(grades.rows)
    ]
    headings = ["ID", "Parent", "Weight", *(code for code, _, _ in scale)]
    found = {}
    for site in votes.site_rows.values():
        table = [
            [row, indices.parents.get(row), weights.get(row), *votes.counts.get((site, row), ())]
            for row in indices.rows.values()
        ]
        results: list[Any] = FSE_TREE([headings, *table], [_VERDICT, *scale])[1:]
        found[site] = {
            int(row): _Verdict(names[int(code[1:])], score, level, memberships)
            for row, code, score, level, *memberships in results
        }
    return found


def _show_site(
    study: Study, indices: Indices, votes: Votes, site: int, both: Mapping[str, _Verdicts], source: str
) -> None:
    found = both[source][site]
    study.fact("ShownName", votes.sites.text(site, "Site"))
    for name, value in zip(_VERDICT, found[indices.whole][:3], strict=True):
        study.fact(f"Site{name}", value)
    factors: list[Sequence[Shown]] = []
    for row in indices.groups:
        scores = (both[kind][site][row].score if kind in both else None for kind in (COMPARED, TYPED))
        factors.append([indices.label(row), *found[row][:3], *scores])
    study.table(
        "Factors", [["Factor", *_VERDICT, "Score with comparisons", "Score with typed weights"], *factors]
    )
    cell, quote = indices.typed.cell, indices.typed.quote
    detail = (
        (as_typed(cell(row, "ID")), quote(row, "Name"), *one[:3], *one[3]) for row, one in found.items()
    )
    study.table("Detail", [["ID", "Name", *_VERDICT, *_grade_names(votes)], *detail])
    compared = len({indices.parents[row] for row in indices.compared})
    basis = f"Compared: {compared} of {len(indices.groups)} groups. Any others keep typed weights."
    if not compared or source == TYPED:
        basis = "The comparisons are not used." if compared else "No comparisons: the typed weights count."
    study.fact("WeightBasis", basis)


def _show_all_sites(
    study: Study, indices: Indices, votes: Votes, verdicts: _Verdicts, measures: _Measures
) -> None:
    groups = indices.groups
    places = {row: ranks([found[row].score for found in verdicts.values()]) for row in groups}
    screen: list[Sequence[Shown]] = [["Site", "Factor", *_VERDICT, "Rank", "What it calls for"]]
    levels: list[Sequence[Shown]] = [["Site", *(indices.label(row).text for row in groups)]]
    scores = []
    for number, (site, found) in enumerate(verdicts.items()):
        name, score = votes.sites.text(site, "Site"), found[indices.whole].score
        for row in groups:
            needs = measures.called_for(row, found[row].level)
            screen.append([name, indices.label(row), *found[row][:3], places[row][number], needs])
        levels.append([name, *(found[row].level for row in groups)])
        scores.append((f"{name}  {score:.2f}", score))
    study.table("Levels", levels)
    study.table("Screen", screen)
    scores.sort(key=lambda bar: -bar[1])
    study.table("SiteChart", bars(scores[: study.room("SiteChart", MOST_BARS)], longest=36))
