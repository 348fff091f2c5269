"""Pieces of formulas that the templates share. All are plain Excel 2016, and none is volatile."""

from __future__ import annotations


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def first_of(*cases: tuple[str, str], otherwise: str = '""') -> str:
    """Nested IFs: the result of the first condition that holds."""
    return "".join(f"IF({condition},{result}," for condition, result in cases) + otherwise + ")" * len(cases)


def tidied(value: str) -> str:
    """A name as text, without padding. The number 7 and the text "7" become the same."""
    return f'TRIM(SUBSTITUTE({value}&"","\u00a0"," "))'


def position(name: str, names: str) -> str:
    """Where `name` first stands in `names`, or 0. MATCH would take * and ? in a name as wildcards."""
    literal = f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({name},"~","~~"),"*","~*"),"?","~?")'
    return f'IF({name}="",0,_xlfn.IFNA(MATCH({literal},{names},0),0))'


def kept_blank(value: str) -> str:
    """A cell's value, where a plain reference would turn a blank into 0."""
    return f'IF({value}="","",{value})'


def cause(message: str) -> str:
    """A message from RR_WHY without the argument and row that it starts with."""
    return f'MID({message},IFERROR(FIND(": ",{message})+2,1),LEN({message}))'


def blames(message: str, argument: str, row: str) -> str:
    """Whether a message from RR_WHY is about that row of that argument."""
    start = f'"{argument}, row "&({row})&" "'
    return f'LEFT(SUBSTITUTE({message},":"," "),LEN({start}))={start}'


def where_live(message: str) -> str:
    """A message that is blank in a host that lacks our functions.

    Calc keeps a stored result unless it is blank, so every absent message would show as #NAME?.
    The workbook must define `FunctionsAbsent`.
    """
    return f'IF(FunctionsAbsent,"",{message})'


def typed(name: str) -> str:
    """For the workings: this row's cell of the input column `name`, as it was typed."""
    return f'IF([No]>ROWS({name}),"",{kept_blank(f"INDEX({name},[No])")})'
