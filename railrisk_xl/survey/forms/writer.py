"""One expert's questionnaire, as a plain .xlsx."""

from __future__ import annotations

from xlsxwriter.utility import xl_rowcol_to_cell

from railrisk_xl.errors import InputError
from railrisk_xl.survey.forms import answers, layout, manifest, scales, start
from railrisk_xl.survey.forms.checks import Checks, stored
from railrisk_xl.survey.forms.part import HEADER, Part, parts_of
from railrisk_xl.survey.model import Question, Questionnaire
from railrisk_xl.workbooks.legacy.book import CELLS, Book
from railrisk_xl.workbooks.legacy.sheet import Area, Sheet
from railrisk_xl.workbooks.style import GREY

_START, _SCALES, _CHECKS, _LISTS = "Start", "Scales", "Calc checks", "Calc lists"


def write(questionnaire: Questionnaire) -> bytes:
    """The file, with its results. The same questionnaire always gives the same bytes."""
    questions = questionnaire.questions
    if not questions:
        raise InputError(f'expected questions for "{questionnaire.expert}", found none.')
    if len({question.key for question in questions}) < len(questions):
        raise ValueError("two questions share a key")
    parts = parts_of(questionnaire)
    names = [_START, _SCALES, *(part.name for part in parts), _LISTS, _CHECKS]
    book = Book("questionnaire", layout.shown(questionnaire.title)[:200], names)
    lists, checks = book.sheet(_LISTS, "Drop-down lists"), Checks(book.sheet(_CHECKS, "Checks"))
    for position, part in enumerate(parts):
        if part.kind == "pair":
            checks.add(part)
        sheet = book.sheet(part.name, layout.literal(part.scale.name))
        _questions(sheet, part, _choices(lists, position, part), checks)
    start.write(book.sheet(_START, "Questionnaire"), questionnaire, parts, checks)
    scales.write(book.sheet(_SCALES, "Scales"), list(dict.fromkeys(question.scale for question in questions)))
    record = book.workings(CELLS).sheet
    record.worksheet.print_area_range = ""  # LibreOffice exports even a hidden sheet that has one
    numbers = {question.key: number for part in parts for number, question in part.questions.items()}
    earlier = {q.key: _earlier(q) for part in parts if part.later for q in part.questions.values()}
    for row, text in enumerate(manifest.cells(questionnaire, numbers, earlier), 4):
        record.put(row, 2, text, "working")
    for hidden in (lists, checks.sheet, record):
        hidden.worksheet.hide()
    return book.close()


def _choices(lists: Sheet, position: int, part: Part) -> str:
    """The name of a part's drop-down list."""
    terms = layout.strengths(part.scale) if part.kind == "pair" else part.scale.terms
    words = [*(term.name for term in terms), layout.DONT_KNOW]
    for row, word in enumerate(words, 2):
        lists.put(row, position, layout.literal(word), "working")
    name = f"Choices_{position + 1}"
    lists.book.name(name, lists.area(2, position, len(words)))
    return name


def _questions(sheet: Sheet, part: Part, choices: str, checks: Checks) -> None:
    widths, worksheet = part.widths, sheet.worksheet
    columns = {heading: at for at, heading in enumerate(widths)}
    given = layout.answer_headings(part.kind)
    flush = (*given, layout.REASON, layout.CHECK, layout.REF)
    count, last = len(part.questions), len(widths) - 1
    sheet.widths(*widths.values())
    guide = _guide(part)
    sheet.note(1, guide, len(widths), layout.lines(guide, sum(widths.values())))
    sheet.put(2, 0, layout.MARK, "hint", 3)
    for heading, column in columns.items():
        sheet.put(HEADER, column, heading, "heading", align="left", indent=int(heading not in flush))
    sheet.height(HEADER, 2)
    for row, ((number, question), ref) in enumerate(
        zip(part.questions.items(), part.refs, strict=True), HEADER + 1
    ):
        texts = layout.wording(number, question) | (_earlier(question) if part.later else {})
        for heading, text in texts.items():
            cell = number if heading == layout.NUMBER else layout.literal(text) or None
            sheet.put(row, columns[heading], cell, "text", indent=1)
        for heading in (*given, layout.REASON):
            sheet.put(row, columns[heading], None, "input")
        sheet.put(row, last, ref, "text", font_size=8, font_color=GREY)
        lines = max(2, *(layout.lines(text, widths[heading] - 2) for heading, text in texts.items()))
        if part.kind == "pair":
            sides = layout.sides(question.items)
            lines = max(lines, 3, *(layout.lines(side, widths[layout.WHICH]) for side in sides))
            # The row's own list stands in the row, so that it moves with it in a sort.
            for column, text in enumerate((*sides, layout.EQUAL, layout.DONT_KNOW), last + 1):
                sheet.put(row, column, layout.literal(text), "working")
            message = checks.message(part, xl_rowcol_to_cell(row, last, col_abs=True))
            stored(sheet, sheet.area(row, columns[layout.CHECK]), message, "", "problem")
        sheet.height(row, min(lines, 26))
    end = HEADER + count + 2
    for heading in (*given, layout.REF):
        sheet.put(end, columns[heading], layout.END, "hint")
    sheet.height(end, 2)
    sheet.offer(sheet.area(HEADER + 1, columns[given[-1]], count), f"={choices}")
    if part.kind == "pair":
        _offer_sides(sheet, sheet.area(HEADER + 1, columns[layout.WHICH], count), last + 1)
    worksheet.autofilter(HEADER, 0, HEADER + count, last + 4 * (part.kind == "pair"))
    worksheet.freeze_panes(HEADER + 1, 0)
    worksheet.repeat_rows(HEADER)
    worksheet.print_area(0, 0, HEADER + count, last)
    worksheet.set_selection(HEADER + 1, columns[given[0]], HEADER + 1, columns[given[0]])


def _offer_sides(sheet: Sheet, area: Area, left: int) -> None:
    for column, heading in enumerate(layout.CHOICES, left):
        sheet.put(HEADER, column, heading, "heading")
    sheet.worksheet.set_column(left, left + 3, None, None, {"hidden": True})
    corners = (xl_rowcol_to_cell(area.top, column, col_abs=True) for column in (left, left + 3))
    sheet.offer(area, "=" + ":".join(corners))


def _guide(part: Part) -> str:
    if part.kind == "grade":
        return "Choose one grade from the list. The sheet Scales says what each means."
    number = "a number" if part.scale.crisp else "a number or a range"
    how = f"choose a term from the list, or type {number}" if part.scale.terms else f"type {number}"
    how = f"Choose which matters more. Then {how}" if part.kind == "pair" else how.capitalize()
    return f"{how}. {scales.numbers_are(part.scale)}".strip()


def _earlier(question: Question) -> dict[str, str]:
    own, group = question.own, question.group
    if question.kind == "pair":
        own, group = (
            text and answers.in_words(text, question.items, question.scale) for text in (own, group)
        )
    note = f" ({question.group_note})" if question.group_note else ""
    return {layout.OWN: own or "(none)", layout.GROUP: (group + note).strip()}
