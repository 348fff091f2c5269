"""The Measures sheet: the top's probability if some factors were given other values."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import first_of, kept_blank, position, tidied
from railrisk_xl.workbooks.legacy.table import Column, numbering
from railrisk_xl.workbooks.legacy.trees.factors import CALC_FACTORS
from railrisk_xl.workbooks.legacy.trees.lists import list_sheet, placed, why
from railrisk_xl.workbooks.legacy.trees.tables import BANNER, watch

AFTER = 'Gates,CalcAfter,"exact",MissionTime,TopGate'
_ROOM = 15


def write_measures(book: Book, factors: int) -> list[Check]:
    """Defines `CalcAfter`, the events with the measures, and `Measured`, which holds when it can be solved."""
    columns = [
        Column("Event", "input", 9, name="MeasureEvent", choices="=EventName"),
        Column("Probability after", "input", 22, name="MeasureValue"),
        Column("Measure", "input", 70),
    ]
    note = (
        "What if? Name a factor, and give its probability once a measure is in place: a number, a range or a "
        "triangle, such as X51 and 0.01; 0.02; 0.03. Summary sets the top with all these measures beside the top "
        "without them. No other sheet changes."
    )
    table = list_sheet(book, "Measures", note, _ROOM, columns, 0, BANNER)
    book.name("Measures", table.area)
    typed = watch(table, "Measure", [column.key for column in columns])

    workings = book.workings(CALC_FACTORS)
    problem = first_of(
        ('[Event]=""', '""'),
        ("[At]=0", '[Event]&" is not a factor."'),
        (
            f"{position('[Event]', 'CalcMeasureEvent')}<>[No]",
            '"An earlier row has this factor. Give one value."',
        ),
        ('TRIM([Value])=""', '"Give the probability after the measure."'),
        ('INDEX(ScenarioSpread,[At])=""', '"The stage of "&[Event]&" is off, so the measure cannot count."'),
    )
    columns = [
        numbering(_ROOM),
        Column(
            "Event", array=f'IF([No]>ROWS(MeasureEvent),"",{tidied("MeasureEvent")})', name="CalcMeasureEvent"
        ),
        Column(
            "Value",
            array=f'IF([No]>ROWS(MeasureValue),"",{kept_blank("MeasureValue")})',
            name="CalcMeasureValue",
        ),
        Column("At", formula=position("[Event]", "CalcAfterKey")),
        Column("Problem", formula=problem, name="CalcMeasureProblem"),
    ]
    workings.table("The measures", _ROOM, columns)
    before = kept_blank("INDEX(ScenarioProbability,[No])")
    columns = [
        numbering(factors),
        Column("Key", array=tidied("ScenarioEvent"), name="CalcAfterKey"),
        Column("Measure", formula=position("[Key]", "CalcMeasureEvent")),
        Column("Event", array=kept_blank("ScenarioEvent")),
        Column("Probability", formula=f"IF([Measure]=0,{before},INDEX(CalcMeasureValue,[Measure]))"),
        Column("Spread", array='IF(([Measure]>0)+(ScenarioSpread=""),"",ScenarioSpread)'),
    ]
    after = workings.table("The events with the measures", factors, columns)
    book.name("CalcAfter", after.headed("Event", "Spread"))

    grown = f"ROWS(MeasureEvent)>{_ROOM}"
    first = '_xlfn.IFNA(MATCH(TRUE,CalcMeasureProblem<>"",0),0)'
    book.working("MeasureBad", "Measures: the first bad row", f"IF(Solved,{first},0)")
    book.working("MeasureProblems", "Measures: problems", f"{typed.count}+(MeasureBad>0)+({grown})")
    ready = "AND(Solved,MeasureProblems=0,COUNTA(MeasureEvent)>0)"
    why(book, "AfterWhy", ready, "FFTA_TOP", AFTER)
    book.working("Measured", "Whether the top with measures has a probability", f'AND({ready},AfterWhy="")')
    message = first_of(
        (grown, '"rows were inserted. Undo that, and use the empty rows supplied."'),
        (
            "MeasureBad>0",
            '"row "&(ROW(INDEX(MeasureEvent,1,1))-1+MeasureBad)&". "&INDEX(CalcMeasureProblem,MeasureBad)',
        ),
        ('AfterWhy<>""', placed("AfterWhy", ("events", "the value", ""))),
        otherwise=typed.message,
    )
    return [Check("Measures", 'MeasureProblems+(AfterWhy<>"")', message)]
