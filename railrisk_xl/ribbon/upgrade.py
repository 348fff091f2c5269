"""Upgrade: the workbook in today's template, with more room if the user asks for it."""

import re
from pathlib import Path

from railrisk_xl.audit.seal.record import record_path
from railrisk_xl.ribbon import asking
from railrisk_xl.ribbon.exchange import Dialogue, Press, Step, scratch_file
from railrisk_xl.ribbon.page import element, outline, page
from railrisk_xl.upgrade import upgrading
from railrisk_xl.workbooks.reading import read
from railrisk_xl.xlsx import read_book

_ASKED = "The room in each list. For more, type a larger number. Or leave all as it is."
_SIZE = re.compile(r"([^\W\d]\w*)\s*=\s*([0-9]{1,9})\s*(?:[,;]\s*|\s|$)")
_OPENED = "The upgraded workbook is open in Excel, and not yet saved. Your own workbook is as it was."


def upgrade_workbook(press: Press) -> Dialogue[None]:
    book = read_book(press.book.content, press.book.name)
    room = read(upgrading.template_to_upgrade(book), book).room
    answer = yield from asking.text(_ASKED, upgrading.room_text(room), required=False)
    while rest := _SIZE.sub("", answer).strip():
        again = f'Expected a word, = and a whole number, such as hazards=2000, found "{rest}".\n\n{_ASKED}'
        answer = yield from asking.text(again, answer, required=False)
    sizes = {word.lower(): int(size) for word, size in _SIZE.findall(answer)}
    asked = {word: size for word, size in sizes.items() if size != room.get(word)}
    result = upgrading.upgrade(press.book.content, press.book.name, asked)
    sealed = press.book.path is not None and record_path(press.book.path).exists()
    yield Step("new", scratch_file(f"{Path(press.book.name).stem}.xlsx", result.content))
    yield page("Upgrade", [element("p", _OPENED), *outline([*result.lines(), *[upgrading.SEAL] * sealed])])
