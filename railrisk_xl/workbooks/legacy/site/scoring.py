"""The workings behind the Register. Each function is called once for all the hazards."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import cause, first_of, position
from railrisk_xl.workbooks.legacy.site.common import MODEL
from railrisk_xl.workbooks.legacy.site.spec import INPUTS, Site, corners_of
from railrisk_xl.workbooks.legacy.site.tree import from_tree, tree_row
from railrisk_xl.workbooks.legacy.table import Column


def score_hazards(book: Book, site: Site, entries: Entries) -> None:
    typed = "&".join(f"[{key}]" for key in ("ID", "Name", "Group", *(f"Typed {v}" for v in INPUTS)))
    residual = "[Has residual]" if site.full_log else "FALSE"
    arguments = f"[FF],[CS],[CP],{MODEL}"
    categories = range(1, site.room.terms + 1)
    columns = [
        entries.numbering(),
        *(
            Column(key, array=entries.read(f"Hazard{key}"), name=f"CalcHazard{key}")
            for key in ("ID", "Name", "Group")
        ),
        Column("Group at", array=position("[Group]", "CalcGroupID"), name="CalcHazardGroupAt"),
        *(Column(f"Typed {key}", array=entries.read(f"Hazard{key}")) for key in INPUTS),
        Column("Used", array=f'IFERROR({typed}<>"",TRUE)', name="CalcHazardUsed"),
        *(column for variable in INPUTS for column in _present(site, variable)),
        Column("Score", array=f'IF([Used],FRA_RL({arguments}),"")', name="CalcHazardScore"),
        Column("Why", array=f'IF([Used],RR_WHY("FRA_RL",{arguments}),"")'),
        Column("Category", array='IF([Used],FRA_CATEGORY([Score],Scales),"")', name="CalcHazardCategory"),
        Column(
            "Beliefs",
            array='IF([Used]*(COLUMN([Beliefs])-MIN(COLUMN([Beliefs]))<CategoryCount),FRA_BELIEF([Score],Scales),"")',
            parts=[f"Belief {number}" for number in categories],
            name="CalcHazardBeliefs",
        ),
        Column("Belief", formula='IF([Score]="","",MAX([Beliefs]))', name="CalcHazardBelief"),
        tree_row(),
        Column("Contribution", formula=from_tree("Contribution"), name="CalcHazardContribution"),
        *(_residual(entries) if site.full_log else ()),
        *entries.verdict((f"NOT(OR([Used],{residual}))", '""'), *_problems(site)),
    ]
    book.workings("Calc hazards").table("The hazards", entries.rows, columns)
    book.working("HazardCount", "Hazards on the Register", "SUM(IF(CalcHazardUsed,1,0))")


def given(label: str, source: str, variable: str, otherwise: str, name: str = "") -> list[Column]:
    """The corners of a typed value. The function reads the user's own cells, where it can tell a date."""
    filled, arguments = f'IFERROR([Typed {label}]<>"",TRUE)', f"{source},CalcVariable{variable}"
    return [
        Column(
            label, array=f"IF({filled},RR_UFN({arguments}),{otherwise})", parts=corners_of(label), name=name
        ),
        Column(f"Why {label}", array=f'IF({filled},RR_WHY("RR_UFN",{arguments}),"")'),
    ]


def _present(site: Site, variable: str) -> list[Column]:
    name = f"CalcHazard{variable}"
    if not site.full_log:
        return given(variable, f"Hazard{variable}", variable, '""', name)
    at, pooled = f"{variable} opinions at", corners_of(f"Pooled {variable}")
    source = Entries(f"Opinion{variable}", site.room.hazards)
    return [
        Column(at, array=position("[ID]", f"CalcOpinion{variable}ID")),
        *(
            Column(key, array=source.fetch(f"INDEX(CalcOpinion{variable}Pooled,0,{corner})", f"[{at}]"))
            for corner, key in enumerate(pooled, 1)
        ),
        *given(variable, f"Hazard{variable}", variable, f"[{pooled[0]}:{pooled[-1]}]", name),
    ]


def _residual(entries: Entries) -> list[Column]:
    typed = "&".join(f"[Typed Residual {variable}]" for variable in INPUTS)
    arguments = f"[Residual FF],[Residual CS],[Residual CP],{MODEL}"
    return [
        *(Column(f"Typed Residual {key}", array=entries.read(f"Residual{key}")) for key in INPUTS),
        Column("Has residual", array=f'IFERROR({typed}<>"",TRUE)'),
        *(
            column
            for key in INPUTS
            for column in given(f"Residual {key}", f"Residual{key}", key, f'IF([Has residual],[{key}],"")')
        ),
        Column(
            "Residual score", array=f'IF([Has residual],FRA_RL({arguments}),"")', name="CalcResidualScore"
        ),
        Column("Why residual", array=f'IF([Has residual],RR_WHY("FRA_RL",{arguments}),"")'),
        Column(
            "Residual category",
            array='IF([Has residual],FRA_CATEGORY([Residual score],Scales),"")',
            name="CalcResidualCategory",
        ),
    ]


def _problems(site: Site) -> list[tuple[str, str]]:
    """What can be wrong with a row, first causes first."""
    first = position("[ID]", "CalcHazardID")
    problems = [
        ("ISERROR([ID]&[Name]&[Group])", '"The ID, the hazard or the group is an error value."'),
        ('[ID]=""', '"Give this hazard an ID."'),
        (f"{first}<>[No]", f'"The hazard in row "&(HazardFirstRow+{first}-1)&" has this ID too."'),
        (f"{position('[ID]', 'CalcGroupID')}>0", '"A group has this ID too. Give the hazard another."'),
        ('[Group]=""', '"Choose a group for this hazard. Groups are listed on the Groups sheet."'),
        ("[Group at]=0", '[Group]&" is not an ID on the Groups sheet. Add it there, or choose another."'),
        ('ModelWhy<>""', '"Not scored, since the rules or scales cannot be read."'),
        *((f'[Why {key}]<>""', f'"{key}: "&{cause(f"[Why {key}]")}') for key in INPUTS),
    ]
    if site.full_log:
        for key in INPUTS:
            at = f"[{key} opinions at]"
            answered = f"IF({at}=0,FALSE,INDEX(CalcOpinion{key}Answered,{at}))"
            both = f'"{key} is given both here and on the {key} opinions sheet. Clear one of them."'
            problems.append((f'AND([Typed {key}]<>"",{answered})', both))
            unpooled = f'"{key}: the opinions cannot be pooled. See the {key} opinions sheet."'
            problems.append((f"ISERROR([Pooled {key} a])", unpooled))
    problems += [
        ('[Why]<>""', naming_the_input("[Why]")),
        ('[Score]=""', '"Give FF and CS, and CP if the rules use it."'),
    ]
    if site.full_log:
        problems += [
            (f'[Why Residual {key}]<>""', f'"Residual {key}: "&{cause(f"[Why Residual {key}]")}')
            for key in INPUTS
        ]
        problems.append(('[Why residual]<>""', f'"Residual "&{naming_the_input("[Why residual]")}'))
    return problems


def naming_the_input(message: str) -> str:
    """FRA_RL's message, with FF, CS or CP in place of the argument and row."""
    about_an_input = f'MID({message},3,5)=", row"'
    return first_of((about_an_input, f'UPPER(LEFT({message},2))&": "&{cause(message)}'), otherwise=message)
