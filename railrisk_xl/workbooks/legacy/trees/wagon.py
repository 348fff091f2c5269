"""The wagon loading of Ye et al.: SHEL factors, a scenario, a reconstructed tree and its diagnosis."""

from __future__ import annotations

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import first_of
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.legacy.trees import diagnosis, factors, results
from railrisk_xl.workbooks.legacy.trees.charts import CHARTS, bar_chart
from railrisk_xl.workbooks.legacy.trees.content import TreeContent
from railrisk_xl.workbooks.legacy.trees.lists import CALC, body, calculate, found, placed, shown, why
from railrisk_xl.workbooks.legacy.trees.measures import AFTER, write_measures
from railrisk_xl.workbooks.legacy.trees.picture import write_picture
from railrisk_xl.workbooks.legacy.trees.published import Published, ours
from railrisk_xl.workbooks.legacy.trees.summary import Front, write_summary
from railrisk_xl.workbooks.legacy.trees.tables import GATE_HEADINGS, GATES_NOTE, arranged, write_table

PAPER = (
    'Ye, Liu, Jin, Zhang, Sun and Ge, "A category classification based safety risk assessment method for railway '
    'wagon loading status"'
)
_PRINTED_TOP = (0.0302, 0.0343, 0.0384)
_RECONSTRUCTION = (
    "This tree is a RECONSTRUCTION from the paper's 15 intermediate events (D1 to D15) and its text, not the "
    "authors' own, and is not tuned to their result. Gates R1 to R7 are ours. Review it before you rely on it. "
)
_STEPS = (
    "Only in the shaded cells with blue text. Choose the stages on Scenario, and the probabilities on Factors. "
    "Try improvements on Measures, and say on Evidence what has happened."
)


def wagon(events: int = 70, gates: int = 35) -> bytes:
    tree = arranged(case_table("wagon", "gates"), GATE_HEADINGS)
    scenario = factors.first_events()
    size = results.Size(gates, events, len(tree) - 1, len(scenario) - 1)
    sheets = (
        *("Summary", "Scenario", "Factors", "Experts", "Gates", "Measures", "Events", "Picture"),
        *(
            *results.SHEETS,
            "SHEL",
            *diagnosis.SHEETS,
            "Published",
            "Checks",
            factors.CALC_FACTORS,
            CALC,
            CHARTS,
        ),
    )
    front = Front(
        "wagon",
        "Risk from the loading of a wagon",
        f"A worked example after {PAPER}. The fault tree is a RECONSTRUCTION, not the authors' own, so the result "
        "is not their 0.0343: see Published.",
        _STEPS,
        triples={
            "With the measures": (
                "TopAfter",
                f'IF(Measured,FFTA_TOP({AFTER}),IF(COUNTA(MeasureEvent,MeasureValue)>0,NA(),""))',
            )
        },
        facts={"Level": _level_words(), "Scenario": _scenario_words()},
    )
    book = Book(front.template, front.title, sheets)
    typed = [factors.write_scenario(book), factors.write_experts(book), *factors.write_factors(book, events)]
    typed.append(write_table(book, "Gate", _RECONSTRUCTION + GATES_NOTE, tree, gates))
    factors.write_events(book, events)
    checks = results.write_results(book, size, typed, ("Factors", ""))
    checks += [*write_measures(book, events), _levels(book), _shel(book)]
    checks += diagnosis.write_diagnosis(book, size, "T")
    write_picture(book, tree, scenario, None, None)
    write_summary(book, front, TreeContent("An accident from a wagon's loading (reconstruction)"), checks)
    _published(book)
    return book.close()


def _levels(book: Book) -> Check:
    for name, when, top in (("TopLevel", "Solved", "TopProbability"), ("LevelAfter", "Measured", "TopAfter")):
        arguments = f"INDEX({top},1,2),Levels"
        why(book, f"{name}Why", when, "FFTA_LEVEL", arguments)
        book.working(name, f"The level of {top}", f'IF({when},FFTA_LEVEL({arguments}),"")')
    book.working("LevelWhy", "The first of those messages", 'IF(TopLevelWhy="",LevelAfterWhy,TopLevelWhy)')
    return Check("Levels", 'IF(LevelWhy="",0,1)', placed("LevelWhy", ("levels", "Experts", "Levels")))


def _level_words() -> str:
    def words(level: str) -> str:
        return f'{level}&", "&INDEX(LevelName,{found(level, "LevelCode")})'

    fall = "1-INDEX(TopAfter,1,2)/INDEX(TopProbability,1,2)"
    change = f'", and "&FIXED(100*ABS({fall}),1)&IF({fall}<0,"% higher","% lower")'
    after = f'" With the measures: "&{words("LevelAfter")}&IF(INDEX(TopProbability,1,2)>0,{change},"")&"."'
    return f'IF(Solved,{words("TopLevel")}&", at the mode."&IF(Measured,{after},""),"")'


def _scenario_words() -> str:
    kept = 'SUMPRODUCT((ScenarioSpread<>"")*1)&" of "&(FilterRows-1)&" factors take part."'
    terms = '" "&PooledCount&" of them rest on experts\' terms; the terms supplied are illustrative."'
    return first_of(("NOT(Solved)", '""'), otherwise=f'{kept}&IF(PooledCount>0,{terms},"")')


def _shel(book: Book) -> Check:
    sheet = book.sheet("SHEL", "Importance by stage and by interface")
    sheet.widths(28, 12, 10, 2, 80)
    sheet.worksheet.fit_to_pages(1, 1)
    note = "The factors' fuzzy importance indices (FII), added up. They show where to look, and are not probabilities."
    sheet.note(1, note, 5)
    why(book, "ShelWhy", "ImportancesRows>0", "SHEL_SUMMARY", 'Events,Importances,"Interface"')
    top = 3
    for by, rows in (("Stage", factors.STAGE_ROOM), ("Interface", 10)):
        call, when = f'SHEL_SUMMARY(Events,Importances,"{by}")', 'AND(ImportancesRows>0,ShelWhy="")'
        result = calculate(book, f"By{by}", f"Importance by {by.lower()}", (rows + 1, 3), when, call)
        looks = ((by, "text"), ("Total", "probability"), ("Share", "share"))
        Table(sheet, top, rows, [shown(Column(*look), result, at) for at, look in enumerate(looks)])
        title = f"Share of importance by {by.lower()}"
        chart = bar_chart(book, title, "Share", (str(body(result, 0)), str(body(result, 2))), rows, "0%")
        chart.set_size({"width": 560, "height": 20 * rows + 30})
        sheet.worksheet.insert_chart(top, 4, chart, {"description": title})
        top += rows + 2
    over = "ByInterfaceRows>ROWS(ByInterface)"
    own = placed("ShelWhy", ("factors", "Factors", ""))
    message = f'IF({over},"there are more interfaces than rows for them.",{own})'
    return Check("SHEL", f'IF(OR({over},ShelWhy<>""),1,0)', message)


def _published(book: Book) -> None:
    sheet = Published(book, PAPER)
    sheet.section(
        "The top event (Eq. 18)",
        "The paper's figure of the tree was not available, so the printed result cannot be reproduced. Our tree is a "
        "reconstruction, and any nearness is chance. The paper spreads its mode by 12%; our low and high follow from "
        "the factors' own. The paper's level is IV, High.",
        "PublishedTop",
        [
            Column("Value", "text", values=["Low", "Mode", "High"]),
            Column("Published", "probability", values=_PRINTED_TOP),
            Column(
                "Ours",
                "probability",
                formula=[f'IF(Solved,INDEX(TopProbability,1,{at}),"")' for at in (1, 2, 3)],
            ),
        ],
    )
    priors = {row[0]: row[4] for row in case_table("wagon", "factors")}
    rows = case_table("wagon", "published_posteriors")[1:]
    sheet.section(
        "Posteriors given an accident, at the mode (Tables 5 and 6)",
        "Ours are those of the Diagnosis sheet, and compare only while the evidence is T alone. They differ because "
        "the trees do. Some printed posteriors also lie below their priors, which no tree of AND and OR gates can "
        "give: an accident never makes a failure less likely.",
        "PublishedPosteriors",
        [
            Column("Event", "text", values=[row[0] for row in rows]),
            Column("Published prior", "weight", values=[priors[row[0]] for row in rows]),
            Column("Published posterior", "weight", values=[row[2] for row in rows]),
            Column("Our posterior", "weight", formula=ours("Posteriors", 3)),
            Column(
                "Published is",
                "value",
                formula='IF([Published posterior]<[Published prior],"below its prior","")',
            ),
        ],
    )
