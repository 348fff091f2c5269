"""Six experts' choice of an improvement for the asset that the grid finds worst."""

from __future__ import annotations

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions.pairs import Pairs, weight_of, write_pairs
from railrisk_xl.workbooks.legacy.decisions.panel import write_panel
from railrisk_xl.workbooks.legacy.formulas import cause, position, tidied
from railrisk_xl.workbooks.legacy.reliability.common import (
    begin,
    calculate,
    name_columns,
    reason,
    refusal,
    strays,
)
from railrisk_xl.workbooks.legacy.table import Column, Table

_CALC = "Calc pairs"
_CRITERIA, _OPTIONS, _EXPERTS, _PAIRS = 3, 4, 8, 24
_GIVEN = {
    "SU": "Software upgrade",
    "ABR": "Additional brake redundancy",
    "RMP": "Reduced maintenance periodicity",
}


def write_choice(book: Book) -> list[Check]:
    (_, _, *roles), criteria = case_table("brake", "criteria_comparisons")
    options = case_table("brake", "option_comparisons")[1:]
    pairs = Pairs(
        sets=_CRITERIA + 1,
        items=max(_CRITERIA, _OPTIONS),
        rows=_PAIRS,
        experts=_EXPERTS,
        set_name='IF([No]=1,"Goal",INDEX(CalcCriterionName,[No]-1))',
        set_size='IF([No]=1,SUMPRODUCT(1*(CalcCriterionName<>"")),SUMPRODUCT(1*(CalcOptionName<>"")))',
        belongs=lambda item: (
            f"IF([Set]=1,{position(item, 'CalcCriterionName')},{position(item, 'CalcOptionName')})>0"
        ),
        under="These answers are worked back from the paper's priorities: see Published.",
        given=[["Goal", *criteria], *options],
    )
    panel = write_panel(book, _EXPERTS, [(role, 1) for role in roles])
    return [panel, *write_pairs(book, pairs), _choice(book)]


def _choice(book: Book) -> Check:
    note = (
        "The experts compare the criteria, and the options under each criterion, on Comparisons. Consistency "
        "shows how far they agree with themselves and with one another. An option's priority is the sum of its "
        "priorities under the criteria, by their weights."
    )
    sheet = begin(book, "Choice", "Choice of an improvement", (18, 34, 13, 13, 13, 13, 9), note)
    sheet.put(3, 0, "For the asset", "label")
    sheet.setting(sheet.area(3, 1), "ChoiceAsset", "Brake control unit", choices="=RankedAsset")
    sheet.formula(4, 0, "ChoiceResult", "words", 7)
    sheet.height(4, 2)
    columns = [
        Column("Name", "input", values=("Availability", "Cost"), name="CriterionName"),
        Column("Description", "input", values=("Of the fleet",)),
        Column("Weight", "weight", formula=f'IF([Name]="","",{weight_of("1", tidied("[Name]"))})'),
    ]
    sheet.put(6, 0, "Criteria", "section")
    criteria = Table(sheet, 7, _CRITERIA, columns, "Criteria")

    ranked = [f"INDEX(CalcChoiceName,{row + 1})" for row in range(_OPTIONS)]
    at = position(tidied("[Name]"), "CalcChoiceKey")
    priority = weight_of("([#]+1)", tidied("[Name]"))
    columns = [
        Column("Name", "input", values=list(_GIVEN), name="OptionName"),
        Column("Description", "input", values=list(_GIVEN.values())),
        Column("Under", "weight", formula=f'IF([Name]="","",{priority})', parts=[None] * _CRITERIA),
        *(
            Column(key, look, formula=f'IF({at}=0,"",INDEX(CalcChoice{key},{at}))', name=f"Option{key}")
            for key, look in (("Priority", "weight"), ("Rank", "value"))
        ),
    ]
    top = criteria.area.bottom + 3
    sheet.put(top - 1, 0, "Options", "section")
    options = Table(sheet, top, _OPTIONS, columns, "Options")
    for number in range(_CRITERIA):
        sheet.formula(top, 2 + number, f"INDEX(CalcCriterionName,{number + 1})", "heading", align="center")
    book.name("CalcPriorities", options.headed("Name", "Under"))
    workings = book.workings(_CALC)
    for kind, rows in (("Criterion", _CRITERIA), ("Option", _OPTIONS)):
        names = [
            f'IF({row}>ROWS({kind}Name),"",{tidied(f"INDEX({kind}Name,{row})")})'
            for row in range(1, rows + 1)
        ]
        workings.table(f"{kind} names", rows, [Column("Name", formula=names, name=f"Calc{kind}Name")])
    call = "AHP_RANK(Criteria,CalcPriorities)"
    result = calculate(book, _CALC, "CalcChoice", call, "SUM(CalcPairBad,CalcSetBad)=0", (_OPTIONS + 1, 3))
    name_columns(book, result, "CalcChoiceName", "CalcChoicePriority", "CalcChoiceRank")
    workings.table(
        "The options as text",
        _OPTIONS,
        [Column("Name", formula=list(map(tidied, ranked)), name="CalcChoiceKey")],
    )

    best = "MATCH(1,OptionRank,0)"
    words = (
        f'"For "&ChoiceAsset&", the first choice is "&INDEX(OptionName,{best})&" ("&INDEX(Options,{best}+1,2)'
        '&"), with a priority of "&FIXED(MAX(OptionPriority),3)&IF(COUNTIF(OptionRank,1)>1,", tied. ",". ")'
        '&IF(COUNT(CalcSetConsensus)>0,"The lowest consensus is "&FIXED(100*MIN(CalcSetConsensus),0)&"%. ","")'
        "&ConsistencyNote"
        f'&IF({tidied("ChoiceAsset")}={tidied("WorstAsset")},"",'
        '"Caution: the worst asset on the grid is "&WorstAsset&".")'
    )
    reason(book, "ChoiceResult", ("CalcChoiceRows>1", words))
    between = sheet.area(criteria.area.bottom + 1, 0, columns=2)
    room = f'"there is room for {_CRITERIA} criteria and {_OPTIONS} options, in the shaded rows."'
    return refusal(
        book,
        "Choice",
        "ChoiceProblem",
        (f"OR(ROWS(CriterionName)>{_CRITERIA},ROWS(OptionName)>{_OPTIONS},COUNTA({between})>0)", room),
        strays(options),
        ('CalcChoiceWhy<>""', f'{cause("CalcChoiceWhy")}&" Is everything compared on Comparisons?"'),
    )
