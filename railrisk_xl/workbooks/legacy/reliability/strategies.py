"""The failure log, and the decision grid that gives each asset a maintenance strategy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.charts import PARKED
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import first_of, quoted
from railrisk_xl.workbooks.legacy.kept import fit_rows, kept_columns
from railrisk_xl.workbooks.legacy.reliability.common import (
    begin,
    calculate,
    case_columns,
    located,
    mirror,
    name_columns,
    print_first,
    reason,
    refusal,
    strays,
)
from railrisk_xl.workbooks.legacy.reliability.plot import Plot
from railrisk_xl.workbooks.legacy.sheet import Sheet, Value
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import GREY, INK

_CALC = "Calc grid"
_BOUNDS = "FrequencyBounds,DowntimeBounds"
_LABELLED = 12
_LOG_WIDTHS = (34, 14, 12, 50)
_AXES = ("Frequency", "Downtime")
_LEGEND = (
    "BM: run to failure, then repair. PPM: planned preventive maintenance. CBM: condition-based maintenance. "
    "SLU: raise the skill of those who run and mend it. DOM: design the failure out."
)


def write_log(book: Book, rows: int, given: Mapping[str, Sequence[Value]], origin: str = "") -> Check:
    note = (
        f"{origin}One row a failure, in any order. Downtime is in minutes, or in hours and minutes as 1:30. Paste "
        "times with their formats: pasted as values, 1:30 becomes 0.0625, which is read as minutes. Names that "
        f"differ only by case or padding are one asset. There is room for {rows:,} rows; the first 150 print."
    )
    sheet = begin(book, "Log", "Failure log", _LOG_WIDTHS, note, 3 + bool(origin))
    sheet.worksheet.set_portrait()
    looks = {"Asset": "input", "Date": "input date", "Downtime": "input value", "Note": "input"}
    columns = [Column(key, look, values=given.get(key, ()), name=f"Log{key}") for key, look in looks.items()]
    columns += kept_columns({heading: values for heading, values in given.items() if heading not in looks})
    table = Table(sheet, 3, rows, columns, "FailureLog")
    table.freeze()
    fit_rows(table, columns, _LOG_WIDTHS)
    print_first(table, 150, "Note")
    book.working("LogCells", "Filled cells in the log", "COUNTA(LogAsset,LogDate,LogDowntime)")
    return refusal(
        book,
        "Log",
        "LogProblem",
        ('LEFT(AssetsWhy,3)="log"', located("AssetsWhy", log="FailureLog")),
        strays(table),
    )


def write_strategies(book: Book, assets: int, extra: Sequence[Column] = ()) -> Check:
    """`extra` columns stand beside each asset, whose name is their `[Asset]`."""
    note = (
        "Each asset's number of failures and total downtime place it on the grid. Without your own cuts, each "
        "span is split into thirds: so the grid is relative, one outlier puts the rest in Low, and even a sound "
        f"fleet has a worst asset. An asset with no failure in the window is not listed. {_LEGEND}"
    )
    widths = (30, 13, 13, 13, 14, 14, 2, 90)
    sheet = begin(book, "Strategies", "Maintenance strategies", widths, note, 3)
    _settings(sheet)
    _workings(book, assets)
    sheet.put(15, 0, "Assets, worst first", "section")
    looks = {"Asset": "text", "Frequency": "value", "Downtime": "amount", "Strategy": "value"}
    columns = [mirror(key, look, book.named(f"Ranked{key}")) for key, look in looks.items()]
    table = Table(sheet, 16, assets, [*columns, *extra], "Strategies")
    sheet.worksheet.print_area(0, 0, table.top + min(assets, 25), len(widths) - 1)
    sheet.worksheet.fit_to_pages(1, 1)
    if assets > 25:
        sheet.put(15, 1, "The first 25 print.", "hint", 3)
    grid_plot(book, assets).place(sheet, 3, 7, 630, 520)
    words = (
        'AssetCount&" asset(s), "&SUM(AssetFrequency)&" failure(s)"'
        '&IF(COUNTA(LogStart,LogEnd)>0," in the date window, of "&COUNTA(LogAsset)&" in the log","")'
        '&". The worst is "&WorstAsset&": "&INDEX(RankedStrategy,1)&"."'
        "&IF(SUMPRODUCT((AssetDowntime>0)*(AssetDowntime<AssetFrequency))>0,"
        '" Caution: an asset averages under a minute a failure. Were times pasted as values?","")'
    )
    reason(book, "GridResult", ("AssetCount>0", words))
    about = (
        ("frequency", "Cuts of frequency"),
        ("downtime", "Cuts of downtime"),
        ("start", "First day"),
        ("end", "Last day"),
    )
    named = [
        (f'LEFT(AssetsWhy,{len(start)})="{start}"', f'"{label}: "&MID(AssetsWhy,FIND(": ",AssetsWhy)+2,999)')
        for start, label in about
    ]
    return refusal(
        book,
        "Strategies",
        "StrategiesProblem",
        ('LEFT(AssetsWhy,3)="log"', '""'),
        *named,
        ('AssetsWhy<>""', located("AssetsWhy", grid="DecisionGrid")),
        ("AssetsRows=1", '"no failure in the log lies in the date window."'),
        (f"AssetsRows>{assets + 1}", f'"there are "&(AssetsRows-1)&" assets, and room for {assets}."'),
    )


def _settings(sheet: Sheet) -> None:
    book = sheet.book
    for row, (label, name) in enumerate((("First day", "LogStart"), ("Last day", "LogEnd")), 3):
        sheet.put(row, 0, f"{label} (optional)", "label")
        sheet.setting(sheet.area(row, 1), name, None, "input date")
    headings = ("Cuts (optional)", "Medium from", "High from", "Medium, used", "High, used")
    for column, heading in enumerate(headings):
        sheet.put(6, column, heading, "heading", align="center" if column else "left")
    for row, (axis, label) in enumerate(zip(_AXES, ("Failures", "Downtime, minutes"), strict=True), 7):
        sheet.put(row, 0, label, "text")
        for cut in (1, 2):
            sheet.put(row, cut, None, "input value")
            sheet.formula(row, cut + 2, f'IF(AssetCount=0,"",INDEX({axis}Edges,{cut + 1}))', "amount")
        book.name(f"{axis}Bounds", sheet.area(row, 1, columns=2))
        book.name(f"{axis}Cuts", sheet.area(row, 3, columns=2))
    (side, labels), *cells = case_columns("grid").items()
    columns = [
        Column(side, "text", values=labels),
        *(Column(key, "input value", values=v) for key, v in cells),
    ]
    Table(sheet, 10, 3, columns, "DecisionGrid")
    sheet.height(10, 2)


def _workings(book: Book, assets: int) -> None:
    workings = book.workings(_CALC)
    call = f"DMG_FROM_LOG(FailureLog,LogStart,LogEnd,DecisionGrid,{_BOUNDS})"
    result = calculate(book, _CALC, "Assets", call, "LogCells>0", (assets + 1, 4))
    name_columns(book, result, "AssetName", "AssetFrequency", "AssetDowntime", "AssetStrategy")
    book.working("AssetCount", "Assets on the grid", f"IF(AssetsRows>{assets + 1},0,MAX(AssetsRows-1,0))")
    cells = Column("Cells", values=[(0, 1, 2), (3, 4, 5), (6, 7, 8)], parts=("a", "b", "c"), name="GridCells")
    workings.table("The grid's cells by number", 3, [cells])
    for axis in _AXES:
        # Typed cuts may be times. Their thirds give them back as the functions read them.
        thirds = (
            f'IF(AssetCount=0,"",IF(COUNTA({axis}Bounds)=0,DMG_BOUNDS(Asset{axis}),DMG_BOUNDS({axis}Bounds)))'
        )
        table = workings.table(
            f"{axis}: thirds", 1, [Column("Thirds", array=thirds, parts=("First", "Second"))]
        )
        first, second = (table.cells("Thirds").cell(0, column) for column in (0, 1))
        step = f"IF(COUNTA({axis}Bounds)=0,0,{second}-{first})"
        edges = (f"MIN(Asset{axis})", f"{first}-{step}", f"{second}+{step}", f"MAX(Asset{axis})")
        column = Column("Edge", formula=[f"IF(AssetCount=0,0,{edge})" for edge in edges], name=f"{axis}Edges")
        workings.table(f"{axis}: the bands' edges", 4, [column])

    def listed(formula: str, otherwise: object = '""') -> str:
        return f"IF([No]>AssetCount,{otherwise},{formula})"

    def along(axis: str, band: str, key: str) -> list[Column]:
        """An asset's place on one axis: its band, and how far through that band it lies."""
        low, high = f"[{key} from]", f"[{key} to]"
        share = f"IF({high}>{low},(Asset{axis}-{low})/({high}-{low}),0.5)"
        return [
            Column(low[1:-1], array=f"LOOKUP({band}+1,CalcEdgeNo,{axis}Edges)"),
            Column(high[1:-1], array=f"LOOKUP({band}+2,CalcEdgeNo,{axis}Edges)"),
            Column(key, array=listed(f"({band}+0.1+0.64*{share})/3", PARKED), name=f"Asset{key.upper()}"),
        ]

    def ranked(key: str, source: str) -> Column:
        return Column(key, array=listed(f"LOOKUP([At],[No],{source})"), name=f"Ranked{key}")

    workings.table("The edges by number", 4, [Column("No", values=range(1, 5), name="CalcEdgeNo")])
    earlier = "SUMPRODUCT((CalcAssetOrder=[Order])*(CalcAssetNo<[No]))"
    columns = [
        Column("No", values=range(1, assets + 1), name="CalcAssetNo"),
        Column("Cell", array=listed(f"DMG_QUADRANT(AssetFrequency,AssetDowntime,{_BOUNDS},GridCells)")),
        Column("Down", array=listed("INT([Cell]/3)", 0)),
        Column("Across", array=listed("MOD([Cell],3)", 0)),
        *along("Downtime", "[Across]", "x"),
        *along("Frequency", "[Down]", "y"),
        Column("Order", array=listed("ROUND(2*([Down]+[Across])+[x]+[y],9)"), name="CalcAssetOrder"),
        Column("Place", formula=listed(f"RANK([Order],CalcAssetOrder)+{earlier}"), name="CalcAssetPlace"),
        Column("At", formula=listed("MATCH([No],CalcAssetPlace,0)", 1), name="RankedAt"),
        ranked("Asset", "AssetName"),
        *(ranked(key, f"Asset{key}") for key in (*_AXES, "Strategy")),
    ]
    workings.table("The assets on the grid, and in order", assets, columns)
    book.working("WorstAsset", "The asset nearest the worst corner", 'INDEX(RankedAsset,1)&""')


def grid_plot(book: Book, assets: int) -> Plot:
    """Every asset is a point, and the worst have their names."""
    title = "Decision grid" + (f": the worst {_LABELLED} are named" if assets > _LABELLED else "")
    plot = Plot(book, title, "Total downtime, minutes", "Failures", 0.2)
    cuts = [f"{step}/3" for step in range(4)]
    rules = [*((cut, cut, "0", "1") for cut in cuts), *(("0", "1", cut, cut) for cut in cuts)]
    plot.lines(rules, {"color": GREY, "width": 0.75})
    cells = [
        (f'INDEX(DecisionGrid,{down + 2},{across + 2})&""', f"{across}/3", f"{down + 0.92}/3")
        for down in range(3)
        for across in range(3)
    ]
    plot.labels(cells, "right", bold=True, size=11, color=INK)

    def band(axis: str, step: int) -> str:
        word, cut = quoted(("Low", "Medium", "High")[step]), f"ROUND(INDEX({axis}Edges,{step + 1}),1)"
        return first_of(("AssetCount=0", word), otherwise=f'{word}&", "&{cut}&"+"') if step else word

    plot.labels([(band("Downtime", step), f"{step + 0.5}/3", "0") for step in range(3)], "below")
    plot.labels([(band("Frequency", step), "0", f"{step + 0.5}/3") for step in range(3)], "left")
    plot.points(book.named("AssetX"), book.named("AssetY"))
    names = []
    for place in range(1, min(assets, _LABELLED) + 1):
        x, y = (f"INDEX(Asset{axis},INDEX(RankedAt,{place}))" for axis in "XY")
        names.append((f'INDEX(RankedAsset,{place})&""', x, f"IF({place}>AssetCount,{PARKED},{y})"))
    plot.labels(names, "above", color="#000000", size=8)
    return plot
