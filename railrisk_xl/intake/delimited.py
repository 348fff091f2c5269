"""CSV and its kin: the encoding, the delimiter, and the quoting."""

from __future__ import annotations

import codecs
import contextlib
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator

from railrisk_xl.errors import FileError
from railrisk_xl.intake.page import Page
from railrisk_xl.limits import DATA_CELLS, TooLarge

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What Excel writes in Western Europe as CSV, CSV (MS-DOS) and CSV (Macintosh).
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_USUAL = re.compile("[äöüßéèêàâçîôûùëïñáíóúåøæœÄÖÜÉ°µ£€§\u00a0]|(?<![A-Za-z])[\u2013\u2014]|\u2019(?=s\\b)")
_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_GUARDED = re.compile(r'="([^"]*)"')  # how exports keep Excel from turning 007 into 7
SAVE_AS = "Open it in Excel, and save it as an Excel Workbook (.xlsx)."
_SAMPLED_ROWS = 200


def read_delimited(content: bytes, name: str, encoding: str, known: Callable[[str], bool]) -> Page:
    page = Page(name)
    text = _decoded(content, encoding, page).lstrip("\ufeff").rstrip("\x1a\0")
    if not text.strip():
        raise FileError(f"{name}: the file is empty.")
    if text.count("\0") * 500 > len(text) + 1000 or "\0" in text[:20] or text.startswith("%PDF"):
        raise FileError(f"{name}: this is neither text nor a workbook. Give a CSV file or a workbook.")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FileError(f"{name}: line {line} has a NUL character, as a damaged file does. Export it again.")
    if re.match(r"\s*(<(\?xml|!doctype|html|table|meta)|MIME-Version)", text, re.IGNORECASE):
        raise FileError(f"{name}: this is a web page or XML, whatever its name says. {SAVE_AS}")
    if (size := max(map(text.count, (*_DELIMITERS, "\n", "\r")))) > DATA_CELLS:
        raise TooLarge(name, f"{DATA_CELLS:,} cells", f"over {size:,}")
    if declared := _DECLARED.match(text):
        page.delimiter, text = declared[1], text[declared.end() :]
    else:
        page.delimiter = max(_DELIMITERS, key=lambda delimiter: _fit(text, delimiter, known))
    for row, fields in enumerate(_records(text, page)):
        page.widths[row] = len(fields)
        for column, field in enumerate(fields):
            guarded = _GUARDED.fullmatch(field)
            page.put(row, column, guarded[1] if guarded else field)
    return page


def _decoded(content: bytes, encoding: str, page: Page) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), "")
    start = content[:2000]
    if not marked and not encoding and start.count(0) * 4 > len(start):
        marked = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    if chosen := marked or encoding:
        try:
            return content.decode(chosen)
        except LookupError:
            expected = "a name such as utf-8, cp1252 or cp1250"
            raise FileError(f"--encoding {encoding}: expected {expected}.") from None
        except UnicodeError as error:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise FileError(f"{page.file}: line {line} is not in the encoding {chosen}.") from None
    with contextlib.suppress(UnicodeDecodeError):
        return content.decode()
    texts = {name: content.decode(name, "replace") for name in _CODE_PAGES}
    chosen = max(texts, key=lambda name: len(_USUAL.findall(texts[name])))
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", texts[chosen])
    page.notes.append(
        f'The file does not name its encoding. As {chosen} it has "{word[0] if word else ""}". If that is '
        "misspelt, add --encoding with another, such as cp1250 for Central Europe."
    )
    return texts[chosen]


def _fit(text: str, delimiter: str, known: Callable[[str], bool]) -> tuple[int, int]:
    """The most headings that one row has, and then the most rows of one width."""
    rows: list[list[str]] = []
    with contextlib.suppress(csv.Error):
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        rows.extend(row for row in itertools.islice(reader, _SAMPLED_ROWS) if len(row) > 1)
    headings = max((sum(map(known, row)) for row in rows), default=0)
    return headings, max(Counter(map(len, rows)).values(), default=0)


def _records(text: str, page: Page) -> Iterator[list[str]]:
    """A quotation mark that is left open would swallow the rows after it, so it is refused."""
    lines = io.StringIO(text, newline="").readlines()
    start = 0
    reader = csv.reader(lines, delimiter=page.delimiter, skipinitialspace=True, strict=True)
    while start < len(lines):
        try:
            yield next(reader)
        except csv.Error:
            if reader.line_num > start + 1 or lines[start].count('"') % 2 or len(lines[start]) > 100_000:
                raise FileError(
                    f"{page.file}: line {start + 1} has a quotation mark that is not closed, or a field that "
                    "is longer than a cell. Mend it in a text editor."
                ) from None
            yield next(csv.reader([lines[start]], delimiter=page.delimiter, skipinitialspace=True))
        start = reader.line_num
