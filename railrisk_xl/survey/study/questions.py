"""The questions of each kind of judgement."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from railrisk_xl.cells.scales import read_any_scale
from railrisk_xl.cells.values import Cell, is_blank, key_of, text_of
from railrisk_xl.survey.model import Item, Question, Scale, ScaleTerm
from railrisk_xl.survey.study.topics import Lists, Rival, SheetList, Topic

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


def _key(*parts: str) -> str:
    """A question's key. Records and questionnaires store it, so it never changes."""
    return " | ".join(key_of(part).replace("|", "||") for part in parts)


def entries(table: SheetList, id: str, name: str, describes: bool = False) -> list[Entry]:
    """Where the column `name` only `describes`, the ID is part of what the expert reads."""
    found = []
    for row in table.index(id).values():
        code, words = table.text(row, id), table.text(row, name)
        words = f"{code} ({words})" if describes and words else words
        found.append(Entry(table.cell(row, id), Item(code, words), row))
    return found


def pairs(lists: Lists, sets: Sequence[PairSet], scale: Scale) -> Iterator[Topic]:
    """Every pair, the way round that Comparisons lists it."""
    table = lists["Comparisons"]
    headings = ("Under", "First", "Second") if "under" in table.columns else ("First", "Second")
    rows = table.index(*headings)
    for each in sets:
        under = (each.under,) if len(headings) == 3 else ()
        within = "" if each.under is None else f", under {text_of(each.under)}"
        for one, other in combinations(each.members, 2):
            row = rows.get(tuple(map(key_of, (*under, one.id, other.id))))
            turned = rows.get(tuple(map(key_of, (*under, other.id, one.id))))
            if row and turned:
                problem = f"expected each pair once, found this one in row {min(row, turned)} too."
                raise table.error(problem, table.at(max(row, turned), table.area.left))
            first, second = (other, one) if turned else (one, other)
            asked, reverse = _pair(each, first, second, scale), _pair(each, second, first, scale)
            label = f"{first.item.id} against {second.item.id}{within}"
            labels = dict(zip(headings, (*under, first.id, second.id), strict=True))
            yield Topic(asked, label, table, row or turned, labels, reverse=reverse, under=key_of(each.under))


def _pair(each: PairSet, first: Entry, second: Entry, scale: Scale) -> Question:
    key = _key("pair", text_of(each.under), first.item.id, second.item.id)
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
        key, row = _key(variable, hazard.item.id), rows.get((key_of(hazard.id),))
        question = Question(key, "value", section, sentence.format(hazard.words), (hazard.item,), scale)
        rival = None if is_blank(typed) else Rival(place, text_of(typed), {place: None})
        yield Topic(question, f"{variable} of {hazard.item.id}", table, row, {"ID": hazard.id}, rival)


def likelihoods(lists: Lists) -> Iterator[Topic]:
    """A score from 0 to 1 for each basic event, which the workbook turns into a probability."""
    terms, table = lists["Terms"], lists["Factors"]
    read = Scale.of("Likelihood", terms.read(read_any_scale), meanings=_meanings(terms))
    scale = Scale(read.name, read.terms, "a score from 0 to 1, not a probability", "a likelihood", 0, 1)
    for event in entries(table, "Event", "Description"):
        place, use = table.at(event.row, table.column("Use")), table.text(event.row, "Use")
        key, sentence = _key("likelihood", event.item.id), f"How likely is this: {event.words}?"
        question = Question(key, "value", "Likelihood", sentence, (event.item,), scale)
        rival = Rival(place, use, {place: "terms"}) if key_of(use) not in ("", "terms") else None
        yield Topic(question, f"Likelihood of {event.item.id}", table, event.row, {"Use": "terms"}, rival)


def votes(lists: Lists, indices: Sequence[Entry]) -> Iterator[Topic]:
    """A grade for each index at each site."""
    grades, table, counts = lists["Grades"], lists["Ballots"], lists["Votes"]
    terms = (ScaleTerm(grade, meaning=meaning) for grade, meaning in _meanings(grades, "Grade").items())
    scale = Scale("Grades", tuple(terms), noun="a grade")
    if not scale.terms:
        raise grades.error("expected grades below this heading, found none.")
    rows, counted = table.index("Site", "ID"), counts.index("Site", "ID")
    for site in entries(lists["Sites"], "Site", ""):
        for index in indices:
            listed, key = (key_of(site.id), key_of(index.id)), _key("grade", site.item.id, index.item.id)
            sentence = f"At {site.words}, which grade fits this: {index.words}?"
            question = Question(key, "grade", f"Grades at {site.words}", sentence, (index.item,), scale)
            label, labels = f"Grade of {index.item.id} at {site.item.id}", {"Site": site.id, "ID": index.id}
            rival = _counted(counts, counted[listed]) if listed in counted else None
            yield Topic(question, label, table, rows.get(listed), labels, rival)


def _counted(counts: SheetList, row: int) -> Rival | None:
    places = [counts.at(row, column) for column in counts.found.across]
    filled = {place: text for place in places if (text := text_of(counts.value(row, place.left)))}
    words = (f"{text} {text_of(counts.value(counts.area.top, place.left))}" for place, text in filled.items())
    return Rival(places[0].hull(places[-1]), ", ".join(words), dict.fromkeys(filled)) if filled else None


def _meanings(terms: SheetList, heading: str = "Term") -> dict[str, str]:
    return {terms.text(row, heading): terms.text(row, "Meaning") for row in terms.index(heading).values()}
