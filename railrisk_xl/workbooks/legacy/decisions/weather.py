"""The template `weather`: Ma et al. (2013), from the fault tree to the countermeasures."""

from __future__ import annotations

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.decisions import tree
from railrisk_xl.workbooks.legacy.decisions.evaluation import open_study, write_study
from railrisk_xl.workbooks.legacy.decisions.panel import Rows
from railrisk_xl.workbooks.legacy.decisions.published import write_published
from railrisk_xl.workbooks.legacy.decisions.study import PAPER, Room, Study

_TREE = (
    "The paper's figures were not available, so this tree is rebuilt from its printed cut sets. The paper has "
    "four branches (subgrade damage, poor maintenance, tree invasion and track damage), but its text does not "
    "say which sets belong to which, so G1 to G4 have no names. List a gate's inputs with commas."
)


def weather(
    indices: int = 28,
    groups: int = 5,
    members: int = 8,
    sites: int = 6,
    votes: int = 120,
    grades: int = 8,
    experts: int = 10,
    pairs: int = 60,
    gates: int = 24,
    events: int = 24,
) -> bytes:
    study = _study(Room(indices, groups, members, sites, votes, grades, experts, pairs))
    book = open_study(study, tree.SHEETS, ("Published",), (tree.CALC,))
    top, *others = _rows("gates")
    checks = [
        *tree.write_gates(
            book, gates, [[*top, "The urban rail system fails in bad weather"], *others], _TREE
        ),
        *tree.write_events(book, events, _rows("events")),
    ]
    tree.write_cut_sets(book)
    write_study(book, study, checks)
    write_published(book, study)
    return book.close()


def _rows(table: str) -> Rows:
    return case_table("weather", table)[1:]


def _study(room: Room) -> Study:
    (root, _, station, *_), *rows = _rows("votes")
    ties, line, matrix = (
        {row[0]: row[1] for row in _rows("index_events")},
        _rows("illustrative_line"),
        _rows("wind_matrix"),
    )
    return Study(
        "weather",
        "A metro line in wind, rain and snow",
        f"A worked example from {PAPER}. A fault tree (a reconstruction) finds what matters, comparisons weigh "
        "the indices, and experts' votes give a grade and a level, of which 1 is the worst. The typed weights "
        "are the paper's rounded ones. Published sets its figures beside ours.",
        room,
        method="column",
        tree=True,
        source=f"Only {station} is from the paper; the other sites and their votes are made up.",
        indices=[[root, None, "All weather"], *([*row[:4], ties.get(row[0])] for row in rows)],
        experts=[("The paper's 20 experts, averaged (its Table 1)", 1)],
        comparisons=[
            ("A", first[0], matrix[second][0], f"{first[second + 1]:g}")
            for at, first in enumerate(matrix)
            for second in range(at + 1, len(matrix))
        ],
        standards=_rows("standards"),
        sites=[
            (station, "Beijing Line 8, underground. The votes of 20 experts (Table 2)."),
            *(
                (site, "Made up, to show a screen of a line.")
                for site in dict.fromkeys(row[0] for row in line)
            ),
        ],
        votes=[*([station, row[0], *row[4:]] for row in rows if any(row[4:])), *line],
        measures=_rows("measures"),
    )
