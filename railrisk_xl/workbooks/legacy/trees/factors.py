"""The wagon's inputs, and how they become the table `Events` of one scenario."""

from __future__ import annotations

from dataclasses import replace

from railrisk_xl.cases import case_table
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import first_of, kept_blank, tidied
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.legacy.trees.content import Value
from railrisk_xl.workbooks.legacy.trees.lists import TOP, found, list_sheet, placed, shown, stray_message, why
from railrisk_xl.workbooks.legacy.trees.tables import BANNER, Rows, watch

CALC_FACTORS = "Calc factors"
STAGE_ROOM = 14
_EXPERTS = ("E1", "E2", "E3", "E4", "E5", "E6")
_KEPT = ("Event", "Description", "Stage", "Interface", "Role")
_SPREAD = 0.12
_FILTER = "SHEL_FILTER(CalcFactors,Stages)"


def factor_rows() -> Rows:
    """Event, Description, Stage, Interface, Role and Table 5's triangle, which is None where it has none."""
    roles = {row[0]: row for row in case_table("wagon", "roles")}
    return [
        [
            name,
            roles[name][2],
            stage,
            interface,
            roles[name][1],
            "; ".join(map(str, ends)) if ends[0] else None,
        ]
        for name, stage, interface, *ends in case_table("wagon", "factors")[1:]
    ]


def stage_rows() -> Rows:
    """The paper's scenario keeps the stages for which it gives figures."""
    return [list(pair) for pair in {row[2]: "yes" if row[5] else "no" for row in factor_rows()}.items()]


def first_events() -> Rows:
    """What `Events` holds before anything is changed."""
    factors: Rows = [[*_KEPT, "Probability", "Spread", "Use"]]
    factors += [[*row, 0, "figure" if row[5] else "terms"] for row in factor_rows()]
    rows = CATALOGUE["SHEL_FILTER"].evaluate(factors, [["Stage", "Takes place"], *stage_rows()])
    return [[_as_held(cell) for cell in row] for row in rows]


def _as_held(cell: object) -> Value:
    assert cell is None or isinstance(cell, (str, float, int))
    return str(cell).upper() if isinstance(cell, bool) else cell


def write_scenario(book: Book) -> Check:
    stages = stage_rows()
    columns = [
        Column("Stage", "input", 34, [row[0] for row in stages], name="StageName"),
        Column(
            "Takes place", "input value", 14, [row[1] for row in stages], name="StageOn", choices="yes,no"
        ),
        Column("Note", "input", 46),
    ]
    note = (
        "Switch each stage of the work on or off. It starts as the paper's scenario: steel coil, loaded on an "
        "industrial siding. In a stage that is off, a cause cannot happen and a barrier has failed, so dropping "
        "an inspection never lowers the risk. The four stages that start off have no published figures: switching "
        "one on brings in illustrative terms from Factors."
    )
    table = list_sheet(book, "Scenario", note, STAGE_ROOM, columns, 0, BANNER)
    book.name("Stages", table.headed("Stage", "Takes place"))
    return watch(table, "Stage", ["Stage", "Takes place"])


def write_experts(book: Book) -> Check:
    sheet = book.sheet("Experts", "Experts, terms and levels")
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.worksheet.set_portrait()
    sheet.widths(12, 36, 11, 11, 11, 11)
    note = (
        "Terms on Factors are pooled by these weights (Table 2) on this scale (Table 4). The paper does not say how "
        "a pooled score becomes a probability. Here its centroid goes through Onisawa's conversion, and is then "
        "widened by the spread. A blank abstains."
    )
    sheet.note(1, note, 6, lines=3)

    def block(top: int, rows: int, name: str, data: Rows, named: dict[str, str]) -> Table:
        header, *lines = data
        columns = [
            Column(str(key), "input", values=[line[at] for line in lines], name=named.get(str(key), ""))
            for at, key in enumerate(header)
        ]
        return Table(sheet, top, rows, columns, name)

    panel = [[code, *row] for code, row in zip(_EXPERTS, case_table("wagon", "experts")[1:], strict=False)]
    panel += [[code, None, None] for code in _EXPERTS[len(panel) :]]
    named = {"Expert": "ExpertCode", "Weight": "ExpertWeight"}
    block(TOP, len(panel), "Experts", [["Expert", "Role", "Weight"], *panel], named)
    sheet.put(11, 0, "Spread", "label")
    sheet.setting(sheet.area(11, 1), "Spread", f"{_SPREAD:.0%}")
    sheet.put(13, 0, "Terms, as scores from 0 to 1", "section")
    block(14, 9, "Terms", list(map(list, case_table("wagon", "likelihood_scale"))), {})
    sheet.put(25, 0, "Levels of probability (Table 3)", "section")
    block(
        26,
        7,
        "Levels",
        list(map(list, case_table("wagon", "levels"))),
        {"Level": "LevelCode", "Name": "LevelName"},
    )
    # Three labels stand among the tables.
    watched = replace(sheet.area(TOP, 0, columns=16), bottom=999)
    book.working(
        "ExpertStrays",
        "Experts: cells outside the tables",
        f"COUNTA({watched})-COUNTA(Experts,Spread,Terms,Levels)-3",
    )
    twice = 'SUM((ExpertCode<>"")*(COUNTIF(ExpertCode,ExpertCode&"")>1))'
    book.working("ExpertsTwice", "Experts: codes that stand twice", twice)
    words = f'IF(ExpertStrays>0,{stray_message(sheet)},"two experts have the same code.")'
    return Check("Experts", "(ExpertStrays>0)+(ExpertsTwice>0)", words)


def write_factors(book: Book, room: int) -> list[Check]:
    rows = factor_rows()
    terms = {row[0]: row[1:] for row in case_table("wagon", "illustrative_opinions")}
    widths, choices = (
        (8, 58, 23, 10, 9),
        {"Stage": "=StageName", "Interface": "L-L,L-S,L-E,L-H", "Role": "Cause,Barrier"},
    )
    columns = [
        Column(
            key,
            "input",
            width,
            [row[at] for row in rows],
            name="EventName" if key == "Event" else f"Event{key}",
            choices=choices.get(key, ""),
        )
        for at, (key, width) in enumerate(zip(_KEPT, widths, strict=True))
    ]
    use = ["figure" if row[5] else "terms" for row in rows]
    opinions = [terms.get(row[0], []) for row in rows]
    columns += [
        Column("Use", "input value", 9, use, name="EventUse", choices="figure,terms"),
        Column("Figure", "input", 20, [row[5] for row in rows], name="EventFigure"),
        Column("Terms", "input value", 6, opinions, parts=_EXPERTS, name="EventTerms", choices="VL,L,M,H,VH"),
    ]
    note = (
        "The SHEL factors. Interfaces are between people and other people (L-L), software (L-S), the environment "
        "(L-E) and hardware (L-H). Use says whether the Figure or the experts' terms give the probability. The "
        "figures are the paper's Table 5. The roles are our reading, and the terms supplied are illustrative: the "
        "experts' own were not published."
    )
    table = list_sheet(book, "Factors", note, room, columns, len(rows), BANNER)
    book.name("Factors", table.area)
    return [watch(table, "Factor", [column.key for column in columns]), *_pool(book, table)]


def _pool(book: Book, table: Table) -> list[Check]:
    """Defines `CalcFactors`: the factors with the probability that each one's Use chooses."""
    workings, room = book.workings(CALC_FACTORS), table.rows
    book.name("CalcTermBlock", table.headed("Terms"))
    weight = f"INDEX(ExpertWeight,{found('[Expert]', 'ExpertCode')})"
    columns = [
        Column("Expert", formula=[f"INDEX(CalcTermBlock,1,{at})" for at in range(1, len(_EXPERTS) + 1)]),
        Column("Weight", formula=f'_xlfn.IFNA({kept_blank(weight)},"")', name="CalcWeights"),
    ]
    workings.table("The weight of each column of terms", len(_EXPERTS), columns)

    def read(name: str) -> str:
        return f'IF([No]>ROWS({name}),"",{kept_blank(name)})'

    pool = "EventTerms,CalcWeights,Terms"
    workings.table(
        "The terms pooled, and their probability",
        room,
        [
            Column("No", values=range(1, room + 1), name="CalcFactorNo"),
            Column(
                "Why", array=f'IF([No]>ROWS(EventTerms),"",RR_WHY("RR_POOL",{pool})&"")', name="CalcPoolWhy"
            ),
            Column(
                "Pooled",
                array=f'IF(([No]>ROWS(EventTerms))+([Why]<>""),"",RR_POOL({pool}))',
                parts=tuple("abcd"),
            ),
            Column("Probability", array="FFTA_PROBABILITY([Pooled])", name="CalcPooled"),
            Column("Event", array=read("EventName")),
            Column("Use", array=f'IF([No]>ROWS(EventUse),"",{tidied("EventUse")})', name="CalcUse"),
            Column("Figure", array=read("EventFigure"), name="CalcFigure"),
            Column("Problem", formula=_problem(), name="CalcFactorProblem"),
        ],
    )
    columns = [
        Column(
            key, array=read("EventName" if key == "Event" else f"Event{key}").replace("[No]", "CalcFactorNo")
        )
        for key in _KEPT
    ]
    columns += [
        Column(
            "Probability",
            array='IF(CalcUse="terms",IF(CalcPooled="","",CalcPooled),IF(CalcFigure="","",CalcFigure))',
        ),
        # The filter blanks the Spread of a factor that it drops, so one that it keeps always has one.
        Column("Spread", array='IF([Event]="","",IF((CalcUse="terms")*(Spread<>""),Spread,0))'),
        Column("Use", array='IF([Event]="","",CalcUse)'),
    ]
    workings.table("The factors, before the scenario", room, columns, "CalcFactors")
    book.working(
        "FactorBad", "Factors: the first bad row", '_xlfn.IFNA(MATCH(TRUE,CalcFactorProblem<>"",0),0)'
    )
    why(book, "FilterWhy", "TRUE", "SHEL_FILTER", "CalcFactors,Stages")
    row = '"row "&(ROW(INDEX(EventName,1,1))-1+FactorBad)&". "&INDEX(CalcFactorProblem,FactorBad)'
    grown = f"OR(ROWS(EventName)>{room},COLUMNS(EventTerms)<>{len(_EXPERTS)})"
    reshaped = (
        '"rows or experts\' columns were inserted or deleted. Undo that, and use the empty ones supplied."'
    )
    return [
        Check("Factors, values", f"IF(OR(FactorBad>0,{grown}),1,0)", f"IF({grown},{reshaped},{row})"),
        Check(
            "Stages and roles",
            'IF(FilterWhy="",0,1)',
            placed("FilterWhy", ("factors", "Factors", "Factors"), ("stages", "Scenario", "Stages")),
        ),
    ]


def _problem() -> str:
    return first_of(
        ('[Why]<>""', 'IF(LEFT([Why],8)="opinions",MID([Why],FIND(": ",[Why])+2,999),"See Experts: "&[Why])'),
        ('[Event]=""', '""'),
        ('AND([Use]<>"figure",[Use]<>"terms")', '"Use must be figure or terms."'),
        ('AND([Use]="figure",[Figure]="")', '"Use says figure, but there is none."'),
        ('AND([Use]="terms",[Probability]="")', '"Use says terms, but there are none."'),
    )


def write_events(book: Book, room: int) -> None:
    """The sheet that shows the scenario's events. Defines `Events`, and `PooledCount`."""
    book.working("FilterRows", "The scenario's events: rows", f'IF(FilterWhy="",ROWS({_FILTER}),0)')
    workings = book.workings(CALC_FACTORS)
    headings = (*_KEPT, "Probability", "Spread", "Use")

    def filtered(column: int, value: str = "{0}") -> str:
        cells = value.format(f"INDEX({_FILTER},0,{column})")
        return f'IF(FilterRows=0,"",IF([No]>FilterRows,"",{cells}))'

    # Calc would store a computed TRUE as 1, which is a probability and not a house event. So it becomes text.
    house = 'IF([Spread]="",IF({0},"TRUE","FALSE"),{0})'
    columns = [Column("No", values=range(1, room + 2))]
    columns += [
        Column(key, array=filtered(at, house if key == "Probability" else "{0}"))
        for at, key in enumerate(headings, 1)
    ]
    result = workings.table("The factors in this scenario", room + 1, columns)

    def column(key: str, look: str, width: float) -> Column:
        return shown(Column(key, look, width, name=f"Scenario{key}"), result.cells(key))

    looks = (
        ("text", 8),
        ("text", 58),
        ("text", 23),
        ("value", 10),
        ("value", 9),
        ("probability", 20),
        ("value", 8),
        ("value", 8),
    )
    note = (
        "What the tree is given in this scenario. Nothing is typed here: change Factors or Scenario. In a stage "
        "that is off, a cause is FALSE and a barrier is TRUE, which means failed."
    )
    columns = [column(key, *look) for key, look in zip(headings, looks, strict=True)]
    book.name("Events", list_sheet(book, "Events", note, room, columns, len(factor_rows()), BANNER).area)
    book.working(
        "PooledCount",
        "Factors of this scenario that rest on terms",
        'SUM((ScenarioUse="terms")*(ScenarioSpread<>""))',
    )
