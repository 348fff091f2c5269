"""What each kind of part asks. A template asks the questions of all its parts."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from railrisk_xl.cells.scales import read_importance_scale
from railrisk_xl.cells.values import is_blank, key_of, listing
from railrisk_xl.errors import FileError
from railrisk_xl.survey.model import Scale
from railrisk_xl.survey.study import questions
from railrisk_xl.survey.study.questions import SAATY, Entry, PairSet, entries
from railrisk_xl.survey.study.topics import Lists, SheetList, Study, Topic
from railrisk_xl.workbooks.registry import TEMPLATES, template_for
from railrisk_xl.workbooks.template import Template
from railrisk_xl.xlsx import Area, Book, named_area, read_book

# The whole word, right or wrong: a part of a mistyped address may be someone else's.
_ADDRESS = re.compile(r'[^\s<>()\[\]:;"]+@[^\s<>()\[\]:;"]+')
_UNDER = "For {about}, which matters more, {first} or {second}? By how much?"


def _children(table: SheetList, listed: Sequence[Entry]) -> dict[str, list[Entry]]:
    """The entries under each parent, by the key of its ID. Those at the top are under ""."""
    found: dict[str, list[Entry]] = {"": [], **{key_of(entry.id): [] for entry in listed}}
    for entry in listed:
        found.setdefault(key_of(table.text(entry.row, "Parent")), []).append(entry)
    return found


def _site(lists: Lists) -> Iterator[Topic]:
    for variable in ("FF", "CS", "CP"):
        if f"Opinions{variable}" in lists:
            yield from questions.opinions(lists, variable)
    groups = entries(lists["Groups"], "ID", "Name")
    under = _children(lists["Groups"], groups)
    sets = [PairSet(g.id, f"Groups within {g.words}", under[key_of(g.id)], _UNDER, g.words) for g in groups]
    top = PairSet(None, "Groups of hazards", under[""])
    scale = Scale.of("Importance", lists["ImportanceScale"].read(read_importance_scale))
    yield from questions.pairs(lists, [top, *sets], scale)


def _evaluation(lists: Lists) -> Iterator[Topic]:
    table = lists["Indices"]
    indices = entries(table, "ID", "Name")
    table.column("Parent")
    under = _children(table, indices)
    sets = [PairSet(e.id, f"Comparisons: {e.words}", under[key_of(e.id)], _UNDER, e.words) for e in indices]
    yield from questions.pairs(lists, sets, SAATY)
    yield from questions.votes(lists, [e for e in indices if not under[key_of(e.id)] and e not in under[""]])


def _decision(lists: Lists) -> Iterator[Topic]:
    criteria = entries(lists["Criteria"], "Name", "Description", describes=True)
    options = entries(lists["Options"], "Name", "Description", describes=True)
    sentence = "For {about}, which is better, {first} or {second}? By how much?"
    sets = [PairSet(e.id, f"Options, for {e.item.id}", options, sentence, e.words) for e in criteria]
    yield from questions.pairs(lists, [PairSet("Goal", "Criteria", criteria), *sets], SAATY)


def _evaluation_title(lists: Lists) -> tuple[str, Area]:
    """The name of the index that stands for the whole."""
    table = lists["Indices"]
    tops = (row for row in table.index("ID").values() if not table.text(row, "Parent"))
    return "evaluation", table.at(next(tops, table.rows.start), table.column("Name"))


class Asker(NamedTuple):
    """`title` gives a word and the cell of the study's name. Its ID is made of both, so a word never changes."""

    topics: Callable[[Lists], Iterator[Topic]]
    title: Callable[[Lists], tuple[str, Area]]


# Every kind of part. None has nothing to ask: "comparisons" only holds the answers to other parts' pairs.
KINDS: dict[str, Asker | None] = {
    "site": Asker(_site, lambda lists: ("site", lists.place("SiteName"))),
    "factors": Asker(questions.likelihoods, lambda lists: ("factors", lists.place("TreeName"))),
    "decision": Asker(_decision, lambda lists: ("decision", lists.place("DecisionName"))),
    "choice": Asker(_decision, lambda lists: ("brake", lists.place("ChoiceAsset"))),
    "evaluation": Asker(_evaluation, _evaluation_title),
    **dict.fromkeys(("method", "robustness", "alarp", "comparisons", "structure", "fmeca", "log", "weibull")),
    **dict.fromkeys(("tree", "gates", "scenario", "diagnosis", "cut set sum", "rates")),
    **dict.fromkeys(("summary", "figures", "published")),
}


def find_study(package: bytes, name: str) -> Study:
    """The first part with questions names the study. Raises FileError, which starts with `name`."""
    book = read_book(package, name)
    template = template_for(book) or _most_alike(book)
    if not template or not (askers := _askers(template)):
        names = listing((other.name for other in TEMPLATES.values() if _askers(other)), len(TEMPLATES))
        raise FileError(
            f"{name}: expected a workbook with experts, found none of their tables. "
            f"Start from one of the templates {names}."
        )
    lists = Lists(template, book)
    family, at = askers[0].title(lists)
    title, experts = " ".join(lists.text(at).split()), _experts(lists["Experts"])
    topics = tuple(topic for asker in askers for topic in asker.topics(lists))
    return Study(lists, family, title, str(at), experts, topics)


def _askers(template: Template) -> list[Asker]:
    return [asker for kind in dict.fromkeys(p.kind for p in template.parts) if (asker := KINDS.get(kind))]


def _most_alike(book: Book) -> Template | None:
    """Some programs drop the property that names the template. Its defined names still tell it."""

    def likeness(template: Template) -> tuple[int, int]:
        there = [("", name.lower()) in book.names for name in (*template.lists, *template.settings)]
        return sum(there), -len(there)

    return max(TEMPLATES.values(), key=likeness) if named_area(book, "Experts") else None


def _experts(table: SheetList) -> dict[str, str]:
    found = {}
    for row in table.index("Expert").values():
        if not is_blank(table.cell(row, "Weight")):
            address = _ADDRESS.search(table.text(row, "Name or role") or table.text(row, "Role"))
            found[table.text(row, "Expert")] = address[0].strip(".,'") if address else ""
    if not found:
        raise table.error("expected experts, found none. Type a weight beside each one's code.")
    return found
