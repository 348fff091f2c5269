"""What a safety case asks: the ratings that its log leaves open, in the words of its own matrix."""

from collections.abc import Iterator
from contextlib import suppress

from railrisk_xl.cells.controls import control_keys, controls_named
from railrisk_xl.cells.quantity import NUMBER
from railrisk_xl.cells.risk_matrix import read_matrix_cells
from railrisk_xl.cells.values import Cell, key_of, text_of
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.safetycase.hazards import ACCIDENT
from railrisk_xl.functions.studies.safetycase.opinions import RATINGS
from railrisk_xl.survey.model import Item, Question, Scale, ScaleTerm
from railrisk_xl.survey.study.topics import Lists, Rival, SheetList, Topic, question_key
from railrisk_xl.xlsx import Area


def case_title(lists: Lists) -> tuple[str, Area]:
    """The document's number outlasts its revisions. A case that has none yet goes by its scope."""
    names = ("DocumentNumber", "Scope")
    return "safetycase", lists.place(next(filter(lists.setting, names), names[0]))


def ratings(lists: Lists) -> Iterator[Topic]:
    """An empty residual word keeps the initial one, so it is open only with it, or where Opinions lists it."""
    log, table, listed = lists["HazardLog"], lists["Opinions"], lists["Controls"]
    scales, rows = _scales(lists), table.index("ID", "Rating")
    controls = {listed.text(row, "ID"): listed.text(row, "Control") for row in listed.index("ID").values()}
    known, bands = control_keys(controls.items()), lists["FrequencyBands"]
    banded = any(bands.text(row, "From") for row in bands.rows)
    happen = "lead to an accident" if key_of(lists.setting("RatedFrequency")) == ACCIDENT else "happen"
    for (key,), row in log.index("ID").items():
        item, measures = Item(log.text(row, "ID"), log.text(row, "Hazard")), log.text(row, "Controls")
        with suppress(InputError):
            measures = "; ".join(controls[code] or code for code in controls_named(measures, known))
        asks = f"How often does this {happen}", "How severe is the consequence of this"
        about = [log.text(row, heading).rstrip(".") for heading in ("Causes", "Consequence")]
        for at, rating in enumerate(RATINGS):
            side, residual, found = at % 2, at > 1, rows.get((key, key_of(rating)))
            place, typed = log.at(row, log.column(rating)), log.text(row, rating)
            kept = residual and (log.text(row, RATINGS[side]) or not measures)
            if (side == 0 and banded and log.text(row, "Gate")) or (kept and not (typed or found)):
                continue
            when = ", with its controls" if residual else ", without its controls" * bool(measures)
            facts = (("Causes", "Consequence")[side], about[side]), ("Controls", measures)
            said = "".join(f" {label}: {text}." for label, text in facts if text)
            sentence = f"{asks[side]}{when}: {item.name or item.id}?{said}"
            question = Question(
                question_key(rating, item.id), "grade", rating, sentence, (item,), scales[side]
            )
            rival = Rival(place, typed, {place: None}, settles=True) if typed else None
            labels: dict[str, Cell] = {"ID": log.cell(row, "ID"), "Rating": rating}
            yield Topic(question, f"{rating} of {item.id}", table, found, labels, rival)


def _scales(lists: Lists) -> list[Scale]:
    """The frequencies and the severities. A new term may stand anywhere, so the classes put them in order."""
    matrix, classes = lists["CaseMatrix"].read(read_matrix_cells), lists["RiskClasses"]
    levels = {}
    for (key,), row in classes.index("Class").items():
        with suppress(InputError):
            levels[key] = NUMBER.number(classes.cell(row, "Level"))
    scales = []
    for name, side, unit in (
        ("Frequency", matrix, ""),
        ("Severity", matrix.turned(), " equivalent fatalities"),
    ):
        lines = zip(side.down, side.classes, strict=True)
        weights = {word: sum(levels.get(key_of(cell), 0) for cell in line) for word, line in lines}
        words = sorted(
            weights, key=weights.__getitem__, reverse=weights[side.down[0]] > weights[side.down[-1]]
        )
        meanings = _meanings(lists[f"{name}Bands"], unit)
        terms = tuple(ScaleTerm(word, meaning=meanings.get(key_of(word), "")) for word in words)
        scales.append(Scale(name, terms, noun=f"a {name.lower()}", spans=True))
    return scales


def _meanings(bands: SheetList, unit: str) -> dict[str, str]:
    found = {}
    for (key,), row in bands.index("Name").items():
        start, meaning = text_of(bands.cell(row, "From")), bands.text(row, "Meaning")
        told = start in ("", "0") or key_of(start) in key_of(meaning)
        found[key] = ". ".join(filter(None, (meaning.rstrip("."), "" if told else f"From {start}{unit}")))
    return found
