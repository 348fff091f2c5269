"""Questions, tied to the cells that take their answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from railrisk_xl.cells.values import Cell, key_of
from railrisk_xl.survey.model import Question, digest
from railrisk_xl.survey.study.lists import Lists, SheetList
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Book


def key_for(*parts: str) -> str:
    """A question's key. Records and questionnaires store it, so it never changes."""
    return " | ".join(key_of(part).replace("|", "||") for part in parts)


@dataclass(frozen=True)
class Rival:
    """A figure typed elsewhere that stands in for the experts' answers. `instead` makes way for them."""

    place: Area
    found: str
    instead: Mapping[Area, Cell]


@dataclass(frozen=True, eq=False)
class Topic:
    """A question's row in a list that has a column for each expert.

    `row` is None until the list has one. `labels` are typed, by heading, with the row's first answer.
    `reverse` asks a pair the other way round, and `under` is the same for all the pairs of one set.
    """

    question: Question
    label: str
    table: SheetList
    row: int | None
    labels: Mapping[str, Cell] = field(default_factory=dict)
    rival: Rival | None = None
    reverse: Question | None = None
    under: str = ""

    def answer(self, expert: str) -> Cell:
        column = self.table.columns.get(key_of(expert))
        return self.table.value(self.row, column) if self.row and column else None


@dataclass(frozen=True)
class Study:
    """`experts` gives each code's e-mail address as typed, or "". `title_at` says where the title is typed."""

    lists: Lists
    family: str
    title: str
    title_at: str
    experts: Mapping[str, str]
    topics: tuple[Topic, ...]

    @property
    def book(self) -> Book:
        return self.lists.book

    @property
    def name(self) -> str:
        return self.book.package.name

    @property
    def id(self) -> str:
        return digest(self.family, key_of(self.title))

    @cached_property
    def by_key(self) -> dict[str, tuple[Topic, Question]]:
        asked = ((topic, question) for topic in self.topics for question in (topic.question, topic.reverse))
        return {question.key: (topic, question) for topic, question in asked if question}
