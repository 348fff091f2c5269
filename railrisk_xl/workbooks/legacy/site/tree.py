"""The site, its groups and its hazards as the one table that FRA_TREE takes."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import cause, position
from railrisk_xl.workbooks.legacy.site.common import MODEL
from railrisk_xl.workbooks.legacy.site.spec import INPUTS, Site, corners_of
from railrisk_xl.workbooks.legacy.table import Column

_ROOT = "(site)"
_RESULT = ("ID", "Score", "Category", "Belief", "Weight", "Contribution")
_ARGUMENTS = f"RiskTree,CalcTreeWeights,{MODEL}"


def write_tree(book: Book, site: Site) -> Check:
    """Gives the check for a tree that fails where no row is to blame."""
    workings, groups, hazards = book.workings("Calc tree"), site.room.groups, site.room.hazards
    sheet, rows = workings.sheet, 1 + groups + hazards
    columns = [
        Column("ID", values=[_ROOT], name="CalcTreeID"),
        Column("Parent"),
        Column("Combine", values=["weighted"]),
        *(Column(variable, parts=corners_of(variable)) for variable in INPUTS),
    ]
    table = workings.table("The site, then the groups, then the hazards", rows, columns, "RiskTree")
    first_group, first_hazard = table.top + 2, table.top + 2 + groups
    for column, formula in enumerate(
        ("CalcGroupID", f'IF(CalcGroupID="","","{_ROOT}")', 'IF(CalcGroupID="","","union")')
    ):
        sheet.array(sheet.area(first_group, column, groups), formula, "working")
    for column, formula in enumerate(("CalcHazardID", "CalcHazardGroup")):
        sheet.array(sheet.area(first_hazard, column, hazards), formula, "working")
    for variable in INPUTS:
        area = sheet.area(first_hazard, table.cells(variable).left, hazards, 4)
        sheet.array(area, f"CalcHazard{variable}", "working")

    listed = 'SUM(IF(ISERROR(CalcTreeID),1,IF(CalcTreeID="",0,1)))'
    book.working("TreeRows", "Rows in the tree's result", f"IF(HazardCount=0,0,1+{listed})")
    result = workings.result(
        "The score of each",
        "TreeResults",
        (rows + 1, len(_RESULT)),
        ("TreeRows", ""),
        f"FRA_TREE({_ARGUMENTS})",
    )
    book.name("CalcTreeScored", sheet.area(result.top + 1, 0, rows))
    failed = "AND(HazardCount>0,NOT(ISNUMBER(INDEX(TreeResults,2,2))))"
    book.working("TreeWhy", "Why the site has no score", f'IF({failed},RR_WHY("FRA_TREE",{_ARGUMENTS}),"")')
    return Check("The site as a whole", f"IF({failed},1,0)", cause("TreeWhy"))


def tree_row() -> Column:
    """Where the row's ID stands in the tree's result: nowhere, while any hazard may be missing from it."""
    return Column("Tree row", array=f"IF(ProblemCount>0,0,{position('[ID]', 'CalcTreeScored')})")


def from_tree(heading: str) -> str:
    return f'IF([Tree row]=0,"",INDEX(TreeResults,[Tree row]+1,{_RESULT.index(heading) + 1}))'


def of_site(heading: str) -> str:
    return f"INDEX(TreeResults,2,{_RESULT.index(heading) + 1})"
