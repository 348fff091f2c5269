"""Group AHP: the sheets Comparisons and Consistency.

One list holds every comparison. Its column Under names the set that a pair belongs to, such as the
criteria, or the options under one criterion. Each set gets its own weights, ratios and consensus.

The book needs the sheets in `SHEETS` and `WORKINGS`, `write_panel`, and the name `FunctionsAbsent`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions.panel import Rows, answers, arrays, codes, part, weigh_columns
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.experts import WEIGHTS
from railrisk_xl.workbooks.legacy.formulas import blames, cause, first_of, position, quoted, where_live
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import FLAGGED

_CALC = "Calc pairs"
SHEETS = ("Comparisons", "Consistency")
WORKINGS = (WEIGHTS, _CALC)
_REVISIONS = 3
_OFF_SCALE = "An answer is outside 1/9 to 9. If 1/3 has become a date, format the cell as text and retype it."
_POOLED = "WeightMethod,CalcPairPanel"


@dataclass(frozen=True)
class Pairs:
    """Room for `sets` of up to `items` each, in `rows` pairs.

    `set_name` and `set_size` are formulas for the name ("" if unused) and the number of items of set `[No]`.
    `belongs(item)` is the condition that an item is in the set numbered `[Set]` and named `[Under]`.
    `given` holds rows of Under, First, Second and each expert's answer. `choices` is the items' drop-down.
    """

    sets: int
    items: int
    rows: int
    experts: int
    set_name: str
    set_size: str
    belongs: Callable[[str], str]
    under: str
    given: Rows = ()
    method: str = "eigenvector"
    choices: str = ""


def weight_of(number: str, item: str) -> str:
    """An item's pooled weight in the set of that number, or "" if it has none."""
    at = position(f'({number}&"|"&{item})', "CalcWeighedKey")
    return f'IF({at}=0,"",INDEX(CalcWeighedWeight,{at}))'


def write_pairs(book: Book, pairs: Pairs) -> list[Check]:
    """Defines `Comparisons`, `Consistency`, `Revisit`, `WeightMethod`, `ConsistencyLimit` and `ConsistencyNote`.

    By set, it also defines `CalcSetName`, `CalcSetAnswers`, `CalcSetCR` and `CalcSetConsensus`.
    """
    sheet = book.sheet("Comparisons", "Pairwise comparisons")
    entries, inputs, given = Entries("Pair", pairs.rows), "Under:Answers", pairs.given
    columns = [
        Column("Under", "input", 16, part(given, 0), name="PairUnder", choices="=CalcSetName"),
        Column("First", "input", 18, part(given, 1), name="PairFirst", choices=pairs.choices),
        Column("Second", "input", 18, part(given, 2), name="PairSecond", choices=pairs.choices),
        answers(pairs.experts, "PairAnswers", "9,7,5,3,1,1/3,1/5,1/7,1/9", 6, [row[3:] for row in given]),
        Column("Revisit", "problem", 44, formula=where_live(entries.beside("CalcPairRevisit"))),
        entries.problem_column(inputs, width=56),
    ]
    table = Table(sheet, 4, pairs.rows, columns)
    table.freeze(3)
    book.name("Comparisons", table.headed("Under", "Answers"))
    book.name("CalcPairTyped", table.headed("First", "Answers"))
    span = table.area.right + 1
    sheet.note(
        1,
        f"{pairs.under} How much more does the first count than the second? 1 is equal, 3 a little more, 5 "
        "much more, 7 very much more and 9 overwhelmingly more; 1/3 favours the second. Pairs may be left "
        "out while the rest still link every item. Experts are pooled by their weighted geometric mean.",
        span,
        lines=2,
    )
    _read(book, pairs, entries)
    _sets(book, pairs)
    _weights(book, pairs)
    _revisions(book, pairs)
    _each_expert(book, pairs)
    _show(book, pairs)
    unprinted = entries.limit_printing(table, "CalcPairAnswered", max(30, len(given)))
    sheet.formula(2, 0, where_live(f"ConsistencyNote&{unprinted}"), "alert", span)
    first = "MATCH(1,CalcSetBad,0)"
    limit = "IF(ISNUMBER(ConsistencyLimit),IF(AND(ConsistencyLimit>0,ConsistencyLimit<1),0,1),1)"
    return [
        weigh_columns(table, pairs.experts, "Pair"),
        entries.watch(table, inputs),
        Check(
            "Comparisons, as a whole",
            'IF(OR(SUM(CalcPairBad)>0,PairColumnWhy<>""),0,SUM(CalcSetBad))',
            f'"under "&INDEX(CalcSetName,{first})&", "&INDEX(CalcSetProblem,{first})',
        ),
        Check("Consistency", limit, '"the limit must be a number between 0 and 1, such as 0.1."'),
    ]


def _of_set(number: str, expert: str = "") -> str:
    """The pair table with only one set's rows, and perhaps only one expert's column."""
    rows = f"(CalcCopySet={number})+(CalcCopySet<0)"
    shown = f"({rows})*((CalcCopyExpert={expert})+(CalcCopyExpert=0))" if expert else rows
    return f'IF({shown},CalcCopy,"")'


def _blocks(sets: int, size: int, name: str = "") -> list[Column]:
    """The first columns of a table that has `size` rows for each set."""
    return [
        Column("Set", values=[row // size + 1 for row in range(sets * size)], name=name),
        Column("No", values=[row % size + 1 for row in range(sets * size)]),
    ]


def _place(table: Table, size: int) -> str:
    """Within an array of `_blocks`: the places 1 to `size`."""
    numbers = table.cells("No")
    return replace(numbers, bottom=numbers.top + size - 1).local


def _read(book: Book, pairs: Pairs, entries: Entries) -> None:
    workings, why = book.workings(_CALC), "INDEX(CalcSetWhy,[Set])"
    revised = position('([Set]&"|"&[First]&"|"&[Second])', "CalcRevisedKey")
    # Only text that is a number as it stands counts: a spreadsheet would take 4-6 for a date.
    # It is done cell by cell, since Calc turns no text into a number within an array.
    plain = 'SUBSTITUTE(INDEX(PairAnswers,[No],[#]),"1/","")'
    beyond = f'IF(AND((0+{plain})&""={plain},OR(0+{plain}>9,0+{plain}<0.11)),1,0)'
    columns = [
        entries.numbering(),
        *(Column(key, array=entries.read(f"Pair{key}")) for key in ("Under", "First", "Second")),
        Column("Answered", formula=entries.filled("PairAnswers"), name="CalcPairAnswered"),
        Column(
            "Set",
            formula=f"IF(ISERROR([Under]),0,{position('[Under]', 'CalcSetName')})",
            name="CalcPairSet",
        ),
        Column("Revised at", formula=f"IF([Answered],{revised},0)"),
        Column(
            "Revisit",
            formula='IF([Revised at]=0,"",INDEX(CalcRevisedWords,[Revised at]))',
            name="CalcPairRevisit",
        ),
        Column("Off the scale", formula=f"IF([Answered],IFERROR({beyond},0),0)", parts=codes(pairs.experts)),
        *entries.verdict(
            ("ISERROR([Under]&[First]&[Second])", '"A name is an error value."'),
            ('AND([Under]&[First]&[Second]="",NOT([Answered]))', '""'),
            ("[Set]=0", '"Choose from the list in Under what this pair is compared under."'),
            ('OR([First]="",[Second]="")', '"Name both items."'),
            *(
                (f"NOT({pairs.belongs(side)})", f'{side}&" is not one of the items under "&[Under]&"."')
                for side in ("[First]", "[Second]")
            ),
            (blames(why, "comparisons", "[No]+1"), cause(why)),
            ("SUM([Off the scale])>0", quoted(_OFF_SCALE)),
        ),
    ]
    workings.table("The pairs", pairs.rows, columns)
    columns = [
        Column("No", values=range(1, pairs.rows + 2)),
        Column("Set", formula="IF([No]=1,-1,INDEX(CalcPairSet,[No]-1))", name="CalcCopySet"),
        Column(
            "Cells",
            array='IF([No]>ROWS(CalcPairTyped),"",IF(CalcPairTyped="","",CalcPairTyped))',
            parts=[0, 0, *range(1, pairs.experts + 1)],
            name="CalcCopy",
        ),
    ]
    copy = workings.table(
        "The pairs with their headings, as the functions read them", pairs.rows + 1, columns
    )
    book.name("CalcCopyExpert", replace(copy.headed("Cells"), bottom=copy.top))


def _sets(book: Book, pairs: Pairs) -> None:
    missing = '"only "&[Weighed]&" of the "&[Size]&" items are compared. Add a pair for each of the others."'
    columns = [
        Column("No", values=range(1, pairs.sets + 1)),
        Column("Name", formula=pairs.set_name, name="CalcSetName"),
        Column("Size", formula=pairs.set_size),
        Column("Answers", formula="SUMPRODUCT((CalcPairSet=[No])*CalcPairAnswered)", name="CalcSetAnswers"),
        Column("Why", name="CalcSetWhy"),
        Column("Weighed", name="CalcSetWeighed"),
        Column("CR", name="CalcSetCR"),
        Column("Revisions", name="CalcSetRevisions"),
        Column("Voices", formula="SUMPRODUCT((CalcOwnSet=[No])*CalcOwnVoice)"),
        Column("Consensus", name="CalcSetConsensus"),
        *Entries("Set", pairs.sets).verdict(
            ("[Answers]=0", '""'),
            ('[Why]<>""', cause("[Why]")),
            (f"[Weighed]>{pairs.items}", f'"there is room for only {pairs.items} items."'),
            ("[Weighed]<[Size]", missing),
        ),
    ]
    table, own = book.workings(_CALC).table("The sets", pairs.sets, columns), _of_set("[No]")
    priorities = 'IF((CalcOwnHeadedSet=[No])+ISTEXT(CalcOwnHeadedSet),CalcOwnPriorities,"")'
    formulas = {
        "Why": f'IF([Answers]=0,"",RR_WHY("AHP_WEIGHTS",{own},{_POOLED}))',
        "Weighed": f'IF(OR([Answers]=0,[Why]<>""),0,ROWS(AHP_WEIGHTS({own},{_POOLED}))-1)',
        "CR": f'IF([Weighed]=0,"",AHP_CR({own},{_POOLED}))',
        "Revisions": f"IF(N([CR])>N(ConsistencyLimit),ROWS({_revise(own)})-1,0)",
        "Consensus": f'IF(OR([Voices]<2,[Bad]>0),"",AHP_CONSENSUS({priorities},CalcPairPanel))',
    }
    for key, formula in formulas.items():
        arrays(table, key, formula)


def _revise(comparisons: str) -> str:
    return f"AHP_REVISE({comparisons},{_REVISIONS},CalcPairPanel)"


def _weights(book: Book, pairs: Pairs) -> None:
    size = pairs.items + 1
    columns = [
        *_blocks(pairs.sets, size),
        Column("Result", parts=("Name", "Weight")),
        Column("Key", name="CalcWeighedKey"),
    ]
    table = book.workings(_CALC).table("The pooled weights of each set", pairs.sets * size, columns)
    result, count = table.cells("Result"), "INDEX(CalcSetWeighed,[Set])"
    call = f"AHP_WEIGHTS({_of_set('[Set]')},{_POOLED})"
    arrays(table, "Result", f'IF({count}=0,"",IF({_place(table, size)}>{count}+1,"",{call}))', size)
    book.name("CalcWeighedWeight", replace(result, left=result.right))
    keys = f'IF([No]=1,"",[Set]&"|"&TRIM({replace(result, right=result.left).local}))'
    for key in ("No", "Set"):
        keys = keys.replace(f"[{key}]", table.cells(key).local)
    table.sheet.array(table.cells("Key"), keys, "working")


def _revisions(book: Book, pairs: Pairs) -> None:
    size, count = _REVISIONS + 1, "INDEX(CalcSetRevisions,[Set])"
    first, second, given, suggested, after = (f"INDEX([Result],1,{column})" for column in range(1, 6))
    words = (
        f'"Given "&FIXED({given},2)&"; the rest imply "&FIXED({suggested},2)&", for a ratio of "'
        f'&FIXED({after},3)&"."'
    )
    listed = f"AND([No]>1,[No]<={count}+1)"
    columns = [
        *_blocks(pairs.sets, size),
        Column("Result", parts=("First", "Second", "Given", "Suggested", "CR after")),
        Column(
            "Key",
            formula=f'IF({listed},[Set]&"|"&TRIM({first})&"|"&TRIM({second}),"")',
            name="CalcRevisedKey",
        ),
        Column("Words", formula=f'IF({listed},{words},"")', name="CalcRevisedWords"),
        Column("Pair", formula=f'IF({listed},{first}&" against "&{second},"")', name="CalcRevisedPair"),
    ]
    table = book.workings(_CALC).table("The pooled judgements to revisit", pairs.sets * size, columns)
    call = _revise(_of_set("[Set]"))
    arrays(table, "Result", f'IF({count}=0,"",IF({_place(table, size)}>{count}+1,"",{call}))', size)


def _each_expert(book: Book, pairs: Pairs) -> None:
    """Once the pooled call has read every answer, one expert's can fail only by not linking the items."""
    weighed, own = "INDEX(CalcSetWeighed,[Set])", _of_set("[Set]", "[No]")
    answered = 'SUMPRODUCT((CalcCopySet=[Set])*(INDEX(CalcCopy,0,[No]+2)<>""))>0'
    columns = [
        *_blocks(pairs.sets, pairs.experts, "CalcOwnSet"),
        Column("Answered", formula=f"IF({weighed}=0,FALSE,{answered})"),
        Column("CR", name="CalcOwnCR"),
        Column("Voice", formula="IF(ISNUMBER([CR]),IF(N(INDEX(CalcPairWeights,[No]))>0,1,0),0)"),
        Column("Revisable"),
        Column("Pair", parts=("First", "Second")),
        Column(
            "Worst",
            formula='IF([Revisable],INDEX([Pair],1,1)&" against "&INDEX([Pair],1,2),"")',
            name="CalcOwnWorst",
        ),
        Column("Expert", formula='IF([Voice]=1,INDEX(CalcPairHeadings,[No]),"")'),
        Column("Weights", parts=[f"Item {item}" for item in range(1, pairs.items + 1)]),
    ]
    table = book.workings(_CALC).table("Each expert alone", pairs.sets * pairs.experts, columns)
    book.name("CalcOwnVoice", table.cells("Voice"))
    book.name("CalcOwnHeadedSet", table.headed("Set"))
    book.name("CalcOwnPriorities", table.headed("Expert", "Weights"))
    items = replace(table.headed("Weights"), bottom=table.top)
    item = f"COLUMN({items.local})-{items.left}"
    weights = f"INDEX(AHP_WEIGHTS({own},WeightMethod),{item}+1,2)"
    worst = f"AHP_REVISE({own},1)"
    formulas = {
        "CR": f'IF([Answered],IFERROR(AHP_CR({own},WeightMethod),"Few pairs"),"")',
        "Revisable": f"IF(N([CR])>N(ConsistencyLimit),ROWS({worst})>1,FALSE)",
        "Pair": f'IF([Revisable],INDEX({worst},2,{{1,2}}),"")',
        "Weights": f'IF([Voice]=0,"",IF({item}>{weighed},"",{weights}))',
    }
    for key, formula in formulas.items():
        arrays(table, key, formula)


def _show(book: Book, pairs: Pairs) -> None:
    sheet, numbers = book.sheet("Consistency", "Consistency and consensus"), range(pairs.sets)
    sheet.worksheet.fit_to_pages(1, 1)
    span = pairs.experts + 3
    sheet.note(
        1,
        "A consistency ratio above the limit means that judgements contradict one another. Pooling can hide "
        "that, so each expert's own ratio is shown too. Consensus runs from 0 to 100%; 75% is high. It needs "
        'two experts, and leaves out those marked "Few pairs", whose answers alone do not link every item.',
        span,
        lines=2,
    )
    sheet.put(3, 0, "Method for weights", "label")
    sheet.setting(sheet.area(3, 1), "WeightMethod", pairs.method, choices="eigenvector,column,geometric")
    sheet.put(4, 0, "Limit of the ratio", "label")
    sheet.setting(sheet.area(4, 1), "ConsistencyLimit", 0.1, "input weight")

    def by_set(key: str, look: str, name: str, width: float) -> Column:
        return Column(
            key, look, width, formula=[where_live(f"INDEX({name},{number + 1})") for number in numbers]
        )

    def by_expert(look: str, name: str) -> Column:
        cells = [where_live(f"INDEX({name},{number * pairs.experts}+[#])") for number in numbers]
        return Column("Experts", look, 13, formula=cells, parts=codes(pairs.experts))

    under = by_set("Under", "text", "CalcSetName", 22)
    columns = [
        under,
        by_set("Pooled ratio", "weight", "CalcSetCR", 15),
        by_set("Consensus", "percent", "CalcSetConsensus", 15),
        by_expert("weight", "CalcOwnCR"),
    ]
    sheet.put(6, 0, "Consistency ratios", "section")
    ratios = Table(sheet, 7, pairs.sets, columns, "Consistency")
    for area in (ratios.cells("Pooled ratio"), ratios.cells("Experts")):
        corner = area.cell(0).local.replace("$", "")
        sheet.highlight(area, f"N({corner})>ConsistencyLimit", FLAGGED)

    top = ratios.area.bottom + 3
    sheet.put(top - 1, 0, "The judgement to revisit first, where a ratio is above the limit", "section")
    starts = [number * (_REVISIONS + 1) + 2 for number in numbers]
    columns = [
        under,
        Column("Pooled", "category", formula=[where_live(f"INDEX(CalcRevisedPair,{at})") for at in starts]),
        Column("Why", "problem", formula=[where_live(f"INDEX(CalcRevisedWords,{at})") for at in starts]),
        by_expert("category", "CalcOwnWorst"),
    ]
    revisit = Table(sheet, top, pairs.sets, columns, "Revisit")
    for number in numbers:
        sheet.height(top + 1 + number, 3)
    for table in (ratios, revisit):
        for expert in range(pairs.experts):
            heading = f"INDEX(CalcPairHeadings,{expert + 1})"
            sheet.formula(table.top, 3 + expert, heading, "heading", align="center")

    over = "SUM(IF(ISNUMBER({0}),IF({0}>N(ConsistencyLimit),1,0),0))"
    book.working("InconsistentSets", "Sets whose pooled ratio is above the limit", over.format("CalcSetCR"))
    book.working("InconsistentExperts", "Experts' own ratios above the limit", over.format("CalcOwnCR"))
    note = first_of(
        (
            "InconsistentSets>0",
            'InconsistentSets&" set(s) of comparisons are inconsistent: see Consistency. "',
        ),
        ("InconsistentExperts>0", '"An expert\'s own answers are inconsistent: see Consistency. "'),
    )
    book.working("ConsistencyNote", "What to say of consistency", note)
