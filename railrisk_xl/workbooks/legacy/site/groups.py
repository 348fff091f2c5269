"""The Groups sheet: each group of hazards with its score and weight."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import first_of, position
from railrisk_xl.workbooks.legacy.kept import width_for
from railrisk_xl.workbooks.legacy.site.common import banner, colour_categories
from railrisk_xl.workbooks.legacy.site.spec import Site, field
from railrisk_xl.workbooks.legacy.site.tree import from_tree, tree_row
from railrisk_xl.workbooks.legacy.table import Column, Table

_RESULTS = {
    "Score": "score",
    "Category": "category",
    "Belief": "percent",
    "Weight": "weight",
    "Contribution": "percent",
}


def write_groups(book: Book, site: Site) -> Check:
    sheet = book.sheet("Groups", "Groups of hazards")
    sheet.worksheet.fit_to_pages(1, 1)
    entries, inputs = Entries("Group", site.room.groups), "ID:Name"
    columns = [
        Column(
            "ID",
            "input",
            width_for(field(site.groups, "ID"), 16, 60),
            field(site.groups, "ID"),
            name="GroupID",
        ),
        Column("Name", "input", 40, field(site.groups, "Name"), name="GroupName"),
        Column("Hazards", "value", 9, formula=entries.beside("CalcGroupHazards")),
        *(Column(key, look, 13, formula=entries.beside(f"CalcGroup{key}")) for key, look in _RESULTS.items()),
        entries.problem_column(inputs),
    ]
    table = Table(sheet, 5, entries.rows, columns, "Groups")
    table.freeze()
    colour_categories(sheet, table.cells("Category"))
    span = table.area.right + 1
    sheet.note(
        1,
        "One row a group: a short ID or a word, such as Derailment, and a longer name if you wish. A "
        "group's score is the centroid of the union of its hazards' fuzzy results. It is not their sum, "
        "and a mild hazard can lower it. The site's score is the weighted mean of the groups' scores, and "
        "Contribution is each group's share of that.",
        span,
        lines=2,
    )
    sheet.formula(2, 0, '"Weights: "&WeightBasis', "note", span)
    banner(sheet, 3, span)
    _workings(book, entries)
    return entries.watch(table, inputs)


def _workings(book: Book, entries: Entries) -> None:
    # A group that the comparisons leave out gets #N/A, so that it never falls back to an equal weight.
    judged = "IF([Weighed at]=0,NA(),INDEX(GroupWeights,[Weighed at]+1,2))"
    weight = first_of(
        ('[ID]=""', '""'),
        ("AnswerCount=0", "1"),
        ('WeightsWhy<>""', "INDEX(GroupWeights,1,2)"),
        otherwise=judged,
    )
    columns = [
        entries.numbering(),
        Column("ID", array=entries.read("GroupID"), name="CalcGroupID"),
        Column("Typed name", array=entries.read("GroupName")),
        Column("Label", formula='IF([Typed name]="",[ID],[Typed name])', name="CalcGroupLabel"),
        Column("Hazards", formula='IF([ID]="","",COUNTIF(CalcHazardGroupAt,[No]))', name="CalcGroupHazards"),
        Column("Weighed at", formula=position("[ID]", "CalcWeighed")),
        Column("Name", formula="[ID]"),
        Column("Given weight", formula=weight, parts=("Weight",)),
        tree_row(),
        *(Column(key, formula=from_tree(key), name=f"CalcGroup{key}") for key in _RESULTS),
        *entries.verdict(
            ("ISERROR([ID]&[Typed name])", '"The ID or the name is an error value."'),
            ('[Label]=""', '""'),
            ('[ID]=""', '"Give this group an ID."'),
            (f"{position('[ID]', 'CalcGroupID')}<>[No]", '"An earlier group has this ID."'),
            ("[Hazards]=0", '"No hazard on the Register is in this group. Add one, or clear this row."'),
            (
                'AND(AnswerCount>0,WeightsWhy="",[Weighed at]=0)',
                '"This group has no weight. Compare it with another on the Comparisons sheet."',
            ),
        ),
    ]
    table = book.workings("Calc groups").table("The groups", entries.rows, columns)
    book.name("CalcTreeWeights", table.headed("Name", "Given weight"))
    basis = first_of(
        ("AnswerCount=0", '"Equal for every group, since the Comparisons sheet has no answers."'),
        otherwise='"From "&AnswerCount&" answer(s) on the Comparisons sheet, with "'
        '&IF(TRIM(ComparisonPooling)="","geometric",ComparisonPooling)&" pooling."',
    )
    book.working("WeightBasis", "Where the weights come from", basis)
