"""The template `ahp`: a panel weighs criteria, and ranks options against them."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions.front import bars, check_line, guide, write_check_sheet
from railrisk_xl.workbooks.legacy.decisions.pairs import SHEETS, WORKINGS, Pairs, weight_of, write_pairs
from railrisk_xl.workbooks.legacy.decisions.panel import write_panel
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import cause, first_of, position
from railrisk_xl.workbooks.legacy.table import Column, Table, numbering
from railrisk_xl.workbooks.style import PANEL

_TITLE, _CALC, _GOAL = "A group decision", "Calc decision", '"Goal"'


def ahp(criteria: int = 8, options: int = 8, experts: int = 10, pairs: int = 150) -> bytes:
    sheets = ("Summary", "Criteria", "Options", "Experts", *SHEETS, "Priorities", "Checks")
    book = Book("ahp", _TITLE, (*sheets, *WORKINGS, _CALC, "Calc charts"))
    comparisons = Pairs(
        sets=criteria + 1,
        items=max(criteria, options),
        rows=pairs,
        experts=experts,
        set_name=f"IF([No]=1,{_GOAL},INDEX(CalcCriterionName,[No]-1))",
        set_size="IF([No]=1,CriterionCount,OptionCount)",
        belongs=lambda item: (
            f"IF([Set]=1,{position(item, 'CalcCriterionName')},{position(item, 'CalcOptionName')})>0"
        ),
        under="Compare the criteria under Goal, and the options under each criterion (the better counts more).",
    )
    checks = [
        _list(
            book, "Criteria", "Criterion", criteria, "What the options are judged by, such as safety or cost."
        ),
        _list(
            book,
            "Options",
            "Option",
            options,
            "What you choose among. Leave it empty to weigh criteria only.",
        ),
        write_panel(book, experts),
        *write_pairs(book, comparisons),
    ]
    write_check_sheet(book, checks, _rank(book, criteria, options))
    _summary(book, criteria, options, experts)
    return book.close()


def _list(book: Book, title: str, prefix: str, rows: int, note: str) -> Check:
    sheet, entries, inputs = book.sheet(title, title), Entries(prefix, rows), "Name:Description"
    sheet.note(1, f"{note} Keep the names short: they are typed again on Comparisons.", 3)
    columns = [
        Column("Name", "input", 24, name=f"{prefix}Name"),
        Column("Description", "input", 60, name=f"{prefix}Description"),
        entries.problem_column(inputs),
    ]
    table, names = Table(sheet, 3, rows, columns), f"Calc{prefix}Name"
    book.name(title, table.headed("Name", "Description"))
    columns = [
        entries.numbering(),
        Column("Name", array=entries.read(f"{prefix}Name"), name=names),
        *entries.verdict(
            ('[Name]=""', f'IF({entries.filled(f"{prefix}Description")},"Give this row a name.","")'),
            (f"[Name]={_GOAL}", '"The name Goal is kept for the comparisons of the criteria."'),
            (f"{position('[Name]', names)}<>[No]", '"An earlier row has this name."'),
        ),
    ]
    book.workings(_CALC).table(title, rows, columns)
    book.working(f"{prefix}Count", f"{title} that are listed", f'SUM(IF({names}="",0,1))')
    return entries.watch(table, inputs)


def _rank(book: Book, criteria: int, options: int) -> Check:
    """The sheet Priorities and the ranking. What is still to be compared is the last check."""
    workings, weight = book.workings(_CALC), weight_of("1", "[Name]")
    unanswered = 'IF(AND([Name]<>"",OptionCount>1,INDEX(CalcSetAnswers,[No]+1)=0),1,0)'
    columns = [
        numbering(criteria),
        Column("Name", formula="INDEX(CalcCriterionName,[No])"),
        Column("Weight", formula=f'IF([Name]="","",IF(CriterionCount=1,1,{weight}))'),
        Column("Unanswered", formula=unanswered, name="CalcUnanswered"),
    ]
    book.name(
        "CalcCriteria", workings.table("The criteria's weights", criteria, columns).headed("Name", "Weight")
    )

    sheet = book.sheet("Priorities", "The options under each criterion")
    sheet.note(1, "From the comparisons. Each column adds up to 1, and higher is better.", criteria + 1)
    priority = f"IF(OptionCount=1,1,{weight_of('([#]+1)', '[Name]')})"
    columns = [
        Column("Name", "text", 26, formula=[f"INDEX(CalcOptionName,{row + 1})" for row in range(options)]),
        Column(
            "Criteria",
            "weight",
            15,
            formula=f'IF(OR([Name]="",INDEX(CalcCriterionName,[#])=""),"",{priority})',
            parts=[None] * criteria,
        ),
    ]
    table = Table(sheet, 3, options, columns, "Priorities")
    sheet.height(3, 2)
    for column in range(1, criteria + 1):
        sheet.formula(table.top, column, f"INDEX(CalcCriterionName,{column})", "heading", align="center")

    call = "AHP_RANK(CalcCriteria,Priorities)"
    book.working("RankedCount", "Options that are ranked", "IF(Sound,IF(CriterionCount>0,OptionCount,0),0)")
    ranks = workings.result(
        "The ranking", "CalcRanking", (options + 1, 3), ("SIGN(RankedCount)*(RankedCount+1)", ""), call
    )
    rank = "INDEX(CalcRanking,[No]+1,3)"
    columns = [
        numbering(options),
        Column("Order", formula=f'IF([No]>RankedCount,"",{rank}+[No]/{ranks.bottom})', name="CalcOrder"),
        Column(
            "Row",
            formula="IF([No]>RankedCount,0,MATCH(SMALL(CalcOrder,[No]),CalcOrder,0)+1)",
            name="CalcPlaced",
        ),
    ]
    workings.table("The options in order", options, columns)
    first = "INDEX(CalcCriterionName,MATCH(1,CalcUnanswered,0))"
    why = first_of(
        ("CriterionCount=0", 'IF(OptionCount>0,"list a criterion.","")'),
        ("AND(CriterionCount>1,INDEX(CalcSetAnswers,1)=0)", '"compare the criteria."'),
        ("SUM(CalcUnanswered)>0", f'"compare the options under "&{first}&"."'),
    )
    book.working("StillToDo", "What is still to be compared", why)
    book.working(
        "RankWhy",
        "Why there is no ranking",
        'IF(OR(StillToDo<>"",OptionCount=0),"",RR_WHY("AHP_RANK",CalcCriteria,Priorities))',
    )
    return Check("The decision", 'IF(StillToDo&RankWhy="",0,1)', f"StillToDo&{cause('RankWhy')}")


def _summary(book: Book, criteria: int, options: int, experts: int) -> None:
    sheet = book.sheet("Summary", _TITLE)
    sheet.widths(14, 36, 11, 2, 30, 11, 2, 60)
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.note(
        1,
        "Experts compare criteria and options in pairs. The analytic hierarchy process turns their answers "
        "into weights and a ranking, and shows where they contradict themselves or one another.",
        8,
        lines=2,
    )
    sheet.put(3, 0, "Decision", "label")
    sheet.setting(sheet.area(3, 1, columns=5), "DecisionName", None)
    best = 'INDEX(RankedOptions,1,2)&IF(INDEX(RankedOptions,2,1)=1," (tied)","")'
    sheet.put(5, 0, "First choice", "label")
    sheet.formula(5, 1, f'IF(RankedCount=0,"",{best})', "headline", 5, bg_color=PANEL, shrink=True)
    sheet.height(5, 2)
    book.name("FirstChoice", sheet.area(5, 1))
    empty = ("CriterionCount=0", '"Nothing is entered yet. Start on the Criteria sheet."')
    counted = 'CriterionCount&" criteria and "&OptionCount&" option(s) are counted."'
    check_line(
        sheet, 6, 6, empty, otherwise=f'IF(ConsistencyNote="","No problems: ",ConsistencyNote)&{counted}'
    )

    def ranked(key: str, look: str, column: int) -> Column:
        places = (f"INDEX(CalcPlaced,{place + 1})" for place in range(options))
        return Column(key, look, formula=[f'IF({at}=0,"",INDEX(CalcRanking,{at},{column}))' for at in places])

    def weighed(key: str, look: str, column: int) -> Column:
        rows = range(2, criteria + 2)
        return Column(key, look, formula=[f'IF(Sound,INDEX(CalcCriteria,{row},{column}),"")' for row in rows])

    columns = [ranked("Rank", "value", 3), ranked("Option", "text", 1), ranked("Priority", "weight", 2)]
    book.name("RankedOptions", Table(sheet, 8, options, columns).cells("Rank", "Priority"))
    columns = [weighed("Criterion", "text", 1), weighed("Weight", "weight", 2)]
    Table(sheet, 8, criteria, columns, "CriteriaWeights", left=4)
    label, value = (f"INDEX(RankedOptions,[No],{column})" for column in (2, 3))
    chart, rows = (
        bars(book, "Options by priority", "Priority", options, "RankedCount", label, value),
        max(criteria, options),
    )
    chart.set_size({"width": 425, "height": 160 + 20 * rows})
    sheet.worksheet.insert_chart(3, 7, chart, {"description": "The options' priorities, highest first"})
    steps = (
        (
            "1 List",
            f"Up to {criteria} criteria on Criteria, {options} options on Options and {experts} experts on Experts.",
        ),
        ("2 Compare", "On Comparisons: the criteria under Goal, then the options under each criterion."),
        (
            "3 Review",
            "Consistency shows whose judgements, and which, to ask about again. Priorities has the detail.",
        ),
    )
    guide(sheet, rows + 10, 8, "ahp", steps)
