"""What each family of templates asks. To add one, write its function and list it in `_FAMILIES`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from railrisk_xl.cells.values import is_blank, key_of, text_of
from railrisk_xl.errors import FileError
from railrisk_xl.survey.study import kinds
from railrisk_xl.survey.study.kinds import SAATY, PairSet, entries
from railrisk_xl.survey.study.lists import List, content, has, named
from railrisk_xl.survey.study.topics import Study, Topic
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Book
from railrisk_xl.xlsx.reader import read_book

# The whole word, right or wrong: a part of a mistyped address may be someone else's.
_ADDRESS = re.compile(r'[^\s<>()\[\]:;"]+@[^\s<>()\[\]:;"]+')


def _site(book: Book) -> Iterator[Topic]:
    for variable in ("FF", "CS", "CP"):
        if has(book, f"Opinions{variable}"):
            yield from kinds.opinions(book, variable)
    groups = PairSet(None, "Groups of hazards", entries(List(book, "Groups"), "ID", "Name"))
    yield from kinds.pairs(book, [groups], kinds.fuzzy_importance(book))


def _evaluation(book: Book) -> Iterator[Topic]:
    table = List(book, "Indices")
    indices = entries(table, "ID", "Name")
    members = {
        e.row: [m for m in indices if key_of(table.cell(m.row, "Parent")) == key_of(e.id)] for e in indices
    }
    sentence = "For {about}, which matters more, {first} or {second}? By how much?"
    sets = [PairSet(e.id, f"Comparisons: {e.words}", members[e.row], sentence, e.words) for e in indices]
    yield from kinds.pairs(book, sets, SAATY)
    yield from kinds.votes(book, [e for e in indices if not members[e.row] and table.text(e.row, "Parent")])


def _decision(book: Book) -> Iterator[Topic]:
    criteria, options = (
        entries(List(book, name), "Name", "Description", describes=True) for name in ("Criteria", "Options")
    )
    sentence = "For {about}, which is better, {first} or {second}? By how much?"
    sets = [PairSet(e.id, f"Options, for {e.item.id}", options, sentence, e.words) for e in criteria]
    yield from kinds.pairs(book, [PairSet("Goal", "Criteria", criteria), *sets], SAATY)


def _whole(book: Book) -> Area:
    """The name of the index that stands for the whole."""
    table = List(book, "Indices")
    tops = (row for row in table.index("ID").values() if not table.text(row, "Parent"))
    return table.at(next(tops, table.rows.start), table.column("Name"))


class _Family(NamedTuple):
    """`names` are the defined names that tell it. `name` is part of every study's ID, so it never changes."""

    name: str
    names: tuple[str, ...]
    title: str | Callable[[Book], Area]
    topics: Callable[[Book], Iterator[Topic]]


_FAMILIES = (
    _Family("site", ("Hazards", "Groups", "Comparisons"), "SiteName", _site),
    _Family("evaluation", ("Indices", "Ballots", "Comparisons"), _whole, _evaluation),
    _Family("brake", ("Criteria", "Options", "ChoiceAsset"), "ChoiceAsset", _decision),
    _Family("decision", ("Criteria", "Options", "Comparisons"), "DecisionName", _decision),
    _Family("factors", ("Factors", "Terms"), "TreeName", kinds.likelihoods),
)


def find_study(package: bytes, name: str) -> Study:
    """Raises FileError, which starts with `name`."""
    book = read_book(package, name)
    family = next((family for family in _FAMILIES if has(book, "Experts", *family.names)), None)
    if family is None:
        raise FileError(
            f"{name}: expected a workbook with experts, found none of their tables. Start from one of the "
            "templates depot, register, wagon, weather, evaluation, ahp and brake."
        )
    at = named(book, family.title).cell() if isinstance(family.title, str) else family.title(book)
    title = " ".join(text_of(content(book, at)).split())
    return Study(book, family.name, title, str(at), _experts(book), tuple(family.topics(book)))


def _experts(book: Book) -> dict[str, str]:
    table, found = List(book, "Experts"), {}
    for row in table.index("Expert").values():
        if not is_blank(table.cell(row, "Weight")):
            address = _ADDRESS.search(table.text(row, "Name or role") or table.text(row, "Role"))
            found[table.text(row, "Expert")] = address[0].strip(".,'") if address else ""
    if not found:
        raise table.error(
            table.area.cell(), "expected experts, found none. Type a weight beside each one's code."
        )
    return found
