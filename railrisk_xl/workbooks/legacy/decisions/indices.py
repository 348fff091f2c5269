"""The Indices sheet: what is judged, in groups, and where each weight comes from."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions.pairs import Pairs, weight_of
from railrisk_xl.workbooks.legacy.decisions.panel import part, print_table
from railrisk_xl.workbooks.legacy.decisions.study import INDICES, Study
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import blames, cause, position, typed
from railrisk_xl.workbooks.legacy.table import Column, Table


def index_pairs(study: Study) -> Pairs:
    """One set of comparisons for each group."""
    room = study.room
    return Pairs(
        sets=room.groups,
        items=room.members,
        rows=room.pairs,
        experts=room.experts,
        set_name='_xlfn.IFNA(INDEX(CalcIndexID,MATCH([No],CalcIndexGroup,0)),"")',
        set_size="COUNTIF(CalcIndexSet,[No])",
        belongs=lambda item: f"SUMPRODUCT((CalcIndexID={item})*(CalcIndexSet=[Set]))>0",
        under="Under takes a group's ID, and First and Second the IDs of two of its members.",
        given=study.comparisons,
        method=study.method,
        choices="=IndexID",
    )


def write_indices(book: Book, study: Study) -> list[Check]:
    sheet, rows = book.sheet("Indices", "Indices and their weights"), study.indices
    entries = Entries("Index", study.room.indices)
    last = "Event" if study.tree else "Weight"
    columns = [
        Column("ID", "input", 11, part(rows, 0), name="IndexID"),
        Column("Parent", "input", 11, part(rows, 1), name="IndexParent", choices="=IndexID"),
        Column("Name", "input", 48, part(rows, 2), name="IndexName"),
        Column("Weight", "input weight", 9, part(rows, 3), name="IndexWeight"),
    ]
    events = ""
    if study.tree:
        columns += [
            Column("Event", "input value", 8, part(rows, 4), name="IndexEvent", choices="=EventID"),
            Column("Event's importance", "precise", 12, formula=entries.beside("CalcIndexImportance")),
        ]
        events = (
            " The typed weights are the paper's. Event ties a row to the fault tree, to show that the "
            "important events are covered; these ties are ours, and change no weight."
        )
    columns += [
        Column("From comparisons", "weight", 13, formula=entries.beside("CalcIndexCompared")),
        Column("Weight used", "weight", 9, formula=entries.beside("CalcIndexUsed")),
        entries.problem_column(f"ID:{last}", width=44),
    ]
    table = Table(sheet, 3, entries.rows, columns)
    table.freeze(1)
    sheet.height(3, 2)
    sheet.worksheet.fit_to_pages(1, 1)
    print_table(table)
    book.name("Indices", table.headed("ID", last))
    sheet.note(
        1,
        "One row with no Parent stands for the whole. Under it come the groups, and under them the indices "
        "that experts vote on. Type the weights of a group's members, or compare them on Comparisons; the "
        f"Summary chooses which counts where there are both. Typed weights count as shares of their group's "
        f"total, so 3 and 1 mean 75% and 25%.{events}",
        table.area.right + 1,
        lines=3,
    )
    _work(book, study, entries)
    chosen = 'OR(TRIM(WeightSource)="typed",TRIM(WeightSource)="comparisons")'
    book.working("UseTyped", "Whether the typed weights count", 'TRIM(WeightSource)="typed"')
    return [
        entries.watch(table, f"ID:{last}"),
        Check("Summary, weights", f"IF({chosen},0,1)", '"choose comparisons or typed."'),
    ]


def _work(book: Book, study: Study, entries: Entries) -> None:
    groups, event, unknown = study.room.groups, [], []
    if study.tree:
        at = position("[Event]", "CalcEventID")
        event = [
            Column("Event", array=entries.read("IndexEvent"), name="CalcIndexEvent"),
            Column(
                "Importance",
                formula=f'IF({at}=0,"",INDEX(CalcEventStructural,{at}))',
                name="CalcIndexImportance",
            ),
        ]
        unknown = [(f'AND([Event]<>"",{at}=0)', '[Event]&" is not on the Events sheet."')]
    columns = [
        entries.numbering(),
        *(
            Column(key, array=entries.read(f"Index{key}"), name=f"CalcIndex{key}")
            for key in ("ID", "Parent", "Name")
        ),
        Column("Label", array='IF([Name]="",[ID],[Name])', name="CalcIndexLabel"),
        Column("Parent at", array=position("[Parent]", "CalcIndexID"), name="CalcIndexParentAt"),
        Column("Is group", formula="IF(COUNTIF(CalcIndexParentAt,[No])>0,1,0)", name="CalcIndexIsGroup"),
        Column("Is index", array='IF([ID]="",0,1-[Is group])', name="CalcIndexIsLeaf"),
        Column("Is top", array='([ID]<>"")*([Parent]="")', name="CalcIndexIsTop"),
        Column(
            "Group",
            formula="[Is group]*SUMPRODUCT((CalcIndexNo<=[No])*CalcIndexIsGroup)",
            name="CalcIndexGroup",
        ),
        Column("Set", formula="IF([Parent at]=0,0,INDEX(CalcIndexGroup,[Parent at]))", name="CalcIndexSet"),
        Column("Typed", formula=typed("IndexWeight"), name="CalcIndexTyped"),
        Column("Compared", formula=weight_of("[Set]", "[ID]"), name="CalcIndexCompared"),
        Column("Either", array='IF([Compared]="",[Typed],[Compared])', name="CalcIndexEither"),
        Column("Used", array="IF(UseTyped,CalcIndexTyped,CalcIndexEither)", name="CalcIndexUsed"),
        *event,
        *entries.verdict(
            ('[ID]=""', 'IF([Parent]&[Name]&[Typed]="","","Give this row an ID.")'),
            (f"{position('[ID]', 'CalcIndexID')}<>[No]", '"An earlier row has this ID."'),
            ('AND([Parent]<>"",[Parent at]=0)', '"No row has the ID "&[Parent]&"."'),
            ("AND([Is top]=1,[No]<>TopAt)", '"Give this row a Parent: only one row stands for the whole."'),
            (f"[Group]>{groups}", f'"There is room for only {groups} groups."'),
            *unknown,
            ("N([Typed])<0", '"The weight cannot be negative."'),
            (
                'AND([Used]="",[Set]>0,COUNTIF(CalcIndexSet,[Set])>1)',
                '"Type a weight"&IF(UseTyped,".",", or complete the comparisons under "&[Parent]&".")',
            ),
            (blames("ScreenWhy", "indices", "[No]+1"), cause("ScreenWhy")),
        ),
    ]
    workings = book.workings(INDICES)
    workings.table("The indices", entries.rows, columns)
    workings.table("As the screen reads them", entries.rows, layout("CalcIndexUsed"), "CalcIndices")
    book.working("TopAt", "The row that stands for the whole", "_xlfn.IFNA(MATCH(1,CalcIndexIsTop,0),0)")
    book.working("IndexCount", "Indices that take votes", "SUM(CalcIndexIsLeaf)")
    book.working("GroupCount", "Groups of indices, with the whole", "SUM(CalcIndexIsGroup)")


def layout(weights: str) -> list[Column]:
    """ID, Parent and Weight, with the weights of that name."""
    return [
        Column("ID", array="CalcIndexID"),
        Column("Parent", array="CalcIndexParent"),
        Column("Weight", array=weights),
    ]
