"""The formulas that follow the expert's comparisons, on a hidden sheet.

A judgement is held as its logarithm. Each third item gives a second opinion on a pair: A over C, divided by
B over C. A pair is queried when most of those differ from it by more than `TOLERANCE` times. For three items
that is close to Saaty's limit, a consistency ratio of 0.1. The formulas only advise: nothing is read from them.
"""

from collections import defaultdict

from railrisk_xl.cells.values import key_of
from railrisk_xl.survey.forms import layout
from railrisk_xl.survey.forms.layout import Part
from railrisk_xl.workbooks.sheet import DraftSheet, absolute, corners, local
from railrisk_xl.xlsx import Area, cell_name

TOLERANCE = 3
MISFIT = "Does not fit your other answers"
_HEADINGS = (
    *("Pair", "First", "Second", "Which", "How much", "Side", "As numbers", "Times", "Logarithm", "Known"),
    *("Done", "Third items", "That differ", "They suggest", "Queried", "Message"),
)
_TOP = 5


def stored(sheet: DraftSheet, area: Area, formula: str, result: str | int, look: str = "working") -> None:
    """A formula with the result that it has while nothing is answered."""
    sheet.worksheet.write_formula(*corners(area)[:2], f"={formula}", sheet.book.format(look), result)


class Checks:
    def __init__(self, sheet: DraftSheet) -> None:
        self.sheet = sheet
        self._row = _TOP
        self._tops: dict[str, int] = {}
        sheet.put(sheet.area(2, 1), "Tolerance", "label")
        sheet.put(sheet.area(2, 2), TOLERANCE, "working")
        for column, heading in enumerate(_HEADINGS, 1):
            sheet.put(sheet.area(_TOP - 1, column), heading, "heading")

    def column(self, part: Part, heading: str) -> str:
        top = self._tops[part.name]
        return absolute(self.sheet.area(top, _HEADINGS.index(heading) + 1, len(part.questions)))

    def message(self, part: Part, ref_cell: str) -> str:
        """The formula beside a question. It goes by the row's own Ref, so it survives a sort."""
        messages, pairs = self.column(part, "Message"), self.column(part, "Pair")
        return f'IFERROR(INDEX({messages},MATCH("#"&{ref_cell},{pairs},0)),"")'

    def add(self, part: Part) -> None:
        top = self._tops[part.name] = self._row
        self._row += len(part.questions) + 1
        terms = self._terms(part)
        sections: dict[str, dict[int, list[str]]] = defaultdict(dict)
        for row, question in enumerate(part.questions.values(), top):
            sections[question.section][row] = [key_of(item.id) for item in question.items]
        others = {row: rows for pairs in sections.values() for row, rows in self._matrix(pairs).items()}
        for row, (question, ref) in enumerate(zip(part.questions.values(), part.refs, strict=True), top):
            # With "#" before it, the reader does not take this row for the question's.
            for column, text in enumerate((f"#{ref}", *layout.sides(question.items)), 1):
                self.sheet.put(self.sheet.area(row, column), layout.literal(text), "working")
            for column, (formula, result) in enumerate(_formulas(row, part, terms, others[row]), 4):
                stored(self.sheet, self.sheet.area(row, column), formula, result)

    def _terms(self, part: Part) -> tuple[str, str]:
        """Each name and code of the scale, and how many times it stands for."""
        words = [
            (word, (term.corners[1] + term.corners[2]) / 2)
            for term in part.scale.terms
            for word in (term.name, term.code)
            if word and term.corners
        ] or [("1", 1)]
        top = self._row
        for row, (word, times) in enumerate(words, top):
            self.sheet.put(self.sheet.area(row, 1), layout.literal(word), "working")
            self.sheet.put(self.sheet.area(row, 2), times, "working")
        self._row += len(words) + 1
        return local(self.sheet.area(top, 1, len(words))), local(self.sheet.area(top, 2, len(words)))

    def _matrix(self, pairs: dict[int, list[str]]) -> dict[int, list[str]]:
        """Logarithms, and below them whether each is known. Gives each pair its two items' rows of both."""
        items = list(dict.fromkeys(item for pair in pairs.values() for item in pair))
        size, top = len(items), self._row
        self._row += 2 * size + 1
        rows = {}
        for row, pair in pairs.items():
            i, j = map(items.index, pair)
            for down, across, sign in ((i, j, ""), (j, i, "-")):
                stored(self.sheet, self.sheet.area(top + down, across + 1), f"{sign}$I${row}", 0)
                stored(self.sheet, self.sheet.area(top + size + down, across + 1), f"$J${row}", 0)
            rows[row] = [local(self.sheet.area(top + at, 1, 1, size)) for at in (i, j, size + i, size + j)]
        return rows


def _formulas(row: int, part: Part, terms: tuple[str, str], matrix: list[str]) -> list[tuple[str, str | int]]:
    """The columns from "Which" on, each with its result in a blank questionnaire."""
    cells = [cell_name(row, column) for column in range(1, len(_HEADINGS) + 1)]
    ref, first, second, which, amount, side, digits, times, log, known = cells[:10]
    thirds, differ, hint, queried = cells[11:15]
    place = f"MATCH(MID({ref},2,99),{absolute(part.column(layout.REF))},0)"
    plain = f"LOWER({amount})"
    # The decimal sign is the expert's own: the second character of a half.
    for old, new in (("to", '";"'), ("-", '";"'), (", ", '";"'), ("(", '""'), (")", '""'), (",", '"."')):
        plain = f'SUBSTITUTE({plain},"{old}",{new})'
    plain = f'SUBSTITUTE({plain},".",MID(1/2&"",2,1))'
    low = f'VALUE(TRIM(LEFT({digits},FIND(";",{digits}&";")-1)))'
    high = f'VALUE(TRIM(RIGHT(SUBSTITUTE({digits},";",REPT(" ",40)),40)))'
    number = f'IF(ISNUMBER(FIND("/",{digits})),0,({low}+{high})/2)'
    both, through = f"{matrix[2]}*{matrix[3]}", f"({matrix[0]}-{matrix[1]})"
    equal = f'{which}="{layout.EQUAL}"'
    unsure = f'OR({which}="{layout.DONT_KNOW}",{amount}="{layout.DONT_KNOW}")'
    suggestion = (
        f'IF(ROUND(EXP(ABS({hint})),0)=1,"about equal",'
        f'IF({hint}>0,{first},{second})&", about "&ROUND(EXP(ABS({hint})),0)&" times")'
    )
    message = (
        f'IF({queried}=1,"{MISFIT}, which suggest "&{suggestion}&".",IF(OR({unsure},{which}&{amount}=""),"",'
        f'IF(AND({side}=0,{times}>1),"Choose the one that matters more.",'
        f'IF(AND({side}<>0,{amount}=""),"Now say by how much.",'
        f'IF(AND({side}<>0,{times}<1),"Choose a term, or type 1 or more.","")))))'
    )
    return [
        (f'IFERROR(TRIM(INDEX({absolute(part.column(layout.WHICH))},{place})&""),"")', ""),
        (f'IFERROR(TRIM(INDEX({absolute(part.column(layout.HOW_MUCH))},{place})&""),"")', ""),
        (f"IF({which}={first},1,IF({which}={second},-1,0))", 0),
        (plain, ""),
        (f'IF({amount}="",0,IFERROR(INDEX({terms[1]},MATCH({amount},{terms[0]},0)),IFERROR({number},0)))', 0),
        (f"IF({times}>=1,{side}*LN({times}),0)", 0),
        (f"IF(OR(AND({side}<>0,{times}>=1),{times}=1,AND({equal},{times}<=1)),1,0)", 0),
        (f'IF(OR({known}=1,{unsure},AND({which}<>"",{amount}<>"")),1,0)', 0),
        (f"IF({known}=1,SUMPRODUCT({both}),0)", 0),
        (f"IF({thirds}>0,SUMPRODUCT({both}*(ROUND(EXP(ABS({through}-{log})),6)>$B$2)),0)", 0),
        (f"IF({thirds}>0,SUMPRODUCT({both}*{through})/{thirds},0)", 0),
        (f"IF(2*{differ}>{thirds},1,0)", 0),
        (message, ""),
    ]
