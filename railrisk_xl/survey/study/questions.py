"""The questions of each kind of judgement."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from railrisk_xl.cells.scales import read_any_scale, read_importance_scale
from railrisk_xl.cells.values import Cell, is_blank, key_of, text_of
from railrisk_xl.survey.model import Item, Question, Scale, ScaleTerm
from railrisk_xl.survey.study.lists import Lists, SheetList
from railrisk_xl.survey.study.topics import Rival, Topic, key_for

_OPINIONS = {
    "FF": ("Frequency", "How often does this happen: {}?"),
    "CS": ("Severity", "How severe is the consequence of this: {}?"),
    "CP": ("Probability of the consequence", "Once this happens, how likely is its consequence: {}?"),
}
_STEPS = {1: "Equal", 3: "A little more", 5: "Much more", 7: "Very much more", 9: "Overwhelmingly more"}
SAATY = Scale(
    "Importance",
    tuple(ScaleTerm(name, (step, step, step, step), str(step)) for step, name in _STEPS.items()),
    noun="a judgement",
    ratio=True,
    crisp=True,
)


class Entry(NamedTuple):
    """A row of a list of things. `id` is its ID as typed, which may be a number."""

    id: Cell
    item: Item
    row: int

    @property
    def words(self) -> str:
        return self.item.name or self.item.id


class PairSet(NamedTuple):
    """Things that are compared with one another. `sentence` has a place for each of two."""

    under: Cell
    section: str
    members: Sequence[Entry]
    sentence: str = "Which matters more, {first} or {second}? By how much?"
    about: str = ""


def entries(table: SheetList, id: str, name: str, describes: bool = False) -> list[Entry]:
    """Where the column `name` only `describes`, the ID is part of what the expert reads."""
    found = []
    for row in table.index(id).values():
        code, words = table.text(row, id), table.text(row, name)
        words = f"{code} ({words})" if describes and words else words
        found.append(Entry(table.cell(row, id), Item(code, words), row))
    return found


def fuzzy_importance(lists: Lists) -> Scale:
    return Scale.of("Importance", lists["ImportanceScale"].read(read_importance_scale))


def pairs(lists: Lists, sets: Sequence[PairSet], scale: Scale) -> Iterator[Topic]:
    """Every pair, the way round that Comparisons lists it."""
    table = lists["Comparisons"]
    headings = ("Under", "First", "Second") if "under" in table.columns else ("First", "Second")
    rows = table.index(*headings)
    for each in sets:
        under = (each.under,) if len(headings) == 3 else ()
        for one, other in combinations(each.members, 2):
            row, turned = (
                rows.get(tuple(map(key_of, (*under, a.id, b.id)))) for a, b in ((one, other), (other, one))
            )
            if row and turned:
                problem = f"expected each pair once, found this one in row {min(row, turned)} too."
                raise table.error(table.at(max(row, turned), table.area.left), problem)
            first, second = (other, one) if turned else (one, other)
            yield Topic(
                _pair(each, first, second, scale),
                f"{first.item.id} against {second.item.id}"
                + ("" if each.under is None else f", under {text_of(each.under)}"),
                table,
                row or turned,
                dict(zip(headings, (*under, first.id, second.id), strict=True)),
                reverse=_pair(each, second, first, scale),
                under=key_of(each.under),
            )


def _pair(each: PairSet, first: Entry, second: Entry, scale: Scale) -> Question:
    key = key_for("pair", text_of(each.under), first.item.id, second.item.id)
    sentence = each.sentence.format(first=first.words, second=second.words, about=each.about)
    return Question(key, "pair", each.section, sentence, (first.item, second.item), scale)


def opinions(lists: Lists, variable: str) -> Iterator[Topic]:
    """FF, CS or CP of each hazard. A scale with no terms is not in use."""
    (section, sentence), terms = _OPINIONS[variable], lists[f"Scale{variable}"]
    if not terms.index("Term"):
        return
    quantity = terms.read(read_any_scale, [("Variable", variable)])
    scale = Scale.of(section, quantity, lists.setting(f"Unit{variable}"), _meanings(terms))
    hazards, table = lists["Hazards"], lists[f"Opinions{variable}"]
    rows = table.index("ID")
    for hazard in entries(hazards, "ID", "Hazard"):
        place, typed = hazards.at(hazard.row, hazards.column(variable)), hazards.cell(hazard.row, variable)
        key = key_for(variable, hazard.item.id)
        yield Topic(
            Question(key, "value", section, sentence.format(hazard.words), (hazard.item,), scale),
            f"{variable} of {hazard.item.id}",
            table,
            rows.get((key_of(hazard.id),)),
            {"ID": hazard.id},
            None if is_blank(typed) else Rival(place, text_of(typed), {place: None}),
        )


def likelihoods(lists: Lists) -> Iterator[Topic]:
    """A score from 0 to 1 for each basic event, which the workbook turns into a probability."""
    terms, table = lists["Terms"], lists["Factors"]
    read = Scale.of("Likelihood", terms.read(read_any_scale), meanings=_meanings(terms))
    scale = Scale(read.name, read.terms, "a score from 0 to 1, not a probability", "a likelihood", 0, 1)
    for event in entries(table, "Event", "Description"):
        place, use = table.at(event.row, table.column("Use")), table.text(event.row, "Use")
        key, sentence = key_for("likelihood", event.item.id), f"How likely is this: {event.words}?"
        yield Topic(
            Question(key, "value", "Likelihood", sentence, (event.item,), scale),
            f"Likelihood of {event.item.id}",
            table,
            event.row,
            {"Use": "terms"},
            Rival(place, use, {place: "terms"}) if key_of(use) not in ("", "terms") else None,
        )


def votes(lists: Lists, indices: Sequence[Entry]) -> Iterator[Topic]:
    """A grade for each index at each site."""
    grades, table, counts = lists["Grades"], lists["Ballots"], lists["Votes"]
    terms = (ScaleTerm(grade, meaning=meaning) for grade, meaning in _meanings(grades, "Grade").items())
    scale = Scale("Grades", tuple(terms), noun="a grade")
    if not scale.terms:
        raise grades.error(grades.area.cell(), "expected grades below this heading, found none.")
    rows, counted = table.index("Site", "ID"), counts.index("Site", "ID")
    for site in entries(lists["Sites"], "Site", ""):
        for index in indices:
            listed, key = (key_of(site.id), key_of(index.id)), key_for("grade", site.item.id, index.item.id)
            sentence = f"At {site.words}, which grade fits this: {index.words}?"
            yield Topic(
                Question(key, "grade", f"Grades at {site.words}", sentence, (index.item,), scale),
                f"Grade of {index.item.id} at {site.item.id}",
                table,
                rows.get(listed),
                {"Site": site.id, "ID": index.id},
                _counted(counts, counted[listed]) if listed in counted else None,
            )


def _counted(counts: SheetList, row: int) -> Rival | None:
    places = [counts.at(row, column) for column in counts.found.across]
    filled = {place: text for place in places if (text := text_of(counts.value(row, place.left)))}
    words = (f"{text} {text_of(counts.value(counts.area.top, place.left))}" for place, text in filled.items())
    return Rival(places[0].hull(places[-1]), ", ".join(words), dict.fromkeys(filled)) if filled else None


def _meanings(terms: SheetList, heading: str = "Term") -> dict[str, str]:
    return {terms.text(row, heading): terms.text(row, "Meaning") for row in terms.index(heading).values()}
