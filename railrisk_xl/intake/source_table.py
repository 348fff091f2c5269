"""The user's table: which column plays which role, and which rows are entries."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterable, Sequence

from railrisk_xl.cells.values import Cell, CellError, describe, key_of, listing, text_of, tidy, unknown
from railrisk_xl.errors import FileError
from railrisk_xl.intake.headings import Heading
from railrisk_xl.intake.locating import Header, columns_called
from railrisk_xl.intake.questions import Question, Settings, Unsettled, WrongSetting, choice
from railrisk_xl.intake.roles import RESIDUAL, Listing, Role, squeezed
from railrisk_xl.intake.rows import numbers_of, sort_rows
from railrisk_xl.intake.sources.page import Shown
from railrisk_xl.limits import TooLarge
from railrisk_xl.xlsx.address import column_letters

MOST_COLUMNS = 200
_LONGEST_TEXT = 32_767
# No result depends on these, so of two such columns the first is taken and the other kept.
_REMARKS = ("Note", "Owner", "Controls", "Evidence", "Effect", "Action", "Description")


def as_name(cell: Cell) -> str | None:
    """An ID or a name, as the user saw it."""
    if isinstance(cell, Shown) and (cell % 1 == 0 or _shows_all(cell)):
        return cell.text
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return cell.date().isoformat()
    return tidy(text_of(cell)) or None


def as_kept(cell: Cell) -> Cell:
    """A cell that nothing reads, as near as may be to how it stood."""
    if isinstance(cell, Shown) and re.search(r"^0\d|%|[A-Za-z]-?\d", cell.text) and "E-" not in cell.text:
        return cell.text if _shows_all(cell) or cell % 1 == 0 else float(cell)
    if isinstance(cell, str):
        text = cell.strip().replace("\r\n", "\n")
        return float(text) if re.fullmatch(r"0|[1-9][0-9]{0,8}", text) else text
    if isinstance(cell, (int, float)) and not isinstance(cell, bool):
        return float(cell)
    return as_name(cell)


def _shows_all(cell: Shown) -> bool:
    """Whether the format hides no digit."""
    digits = re.sub(r"[^0-9.]", "", cell.text.replace(",", "."))
    return bool(re.fullmatch(r"\d+\.?\d*", digits)) and f"{float(digits):.12g}" in (
        f"{cell:.12g}",
        f"{cell * 100:.12g}" if "%" in cell.text else "",
    )


class SourceTable:
    """`rows` are the entries' rows in the user's file, and `columns` gives each role's column there.

    `notes` gathers what the user should know, and `questions` what only the user can say. Where two
    kinds of entry share one list, `takes` tells this kind's rows.
    """

    def __init__(
        self,
        header: Header,
        kind: Listing,
        mapped: dict[str, str],
        settings: Settings,
        takes: Callable[[dict[int, Cell]], bool] = bool,
    ) -> None:
        self.header, self.page, self.kind, self.settings = header, header.page, kind, settings
        self.roles = {role.name: role for role in kind.roles}
        self.notes, self.questions = list(self.page.notes), list[Question]()
        self.readings: dict[str, str] = {}
        self.changed: set[str] = set()
        self._cells = {
            row: inside
            for row, cells in sorted(self.page.cells.items())
            if header.bottom < row < header.end
            and (inside := {at: cells[at] for at in sorted(cells) if header.left <= at < header.beyond})
        }
        found = sort_rows(header, self._cells)
        self.sections = found.sections
        self.rows = [row for row in found.sections if takes(self._cells[row])]
        self.notes += [f"Left out as {why}: {numbers_of(rows)}." for why, rows in found.left_out.items()]
        self.filled = sorted({at for row in self.rows for at in self._cells[row]})
        self._check_size()
        self._above = {
            (row, left): self.page.cells.get(top, {}).get(left)
            for top, left, bottom, _ in self.page.merged
            if top in self._cells
            for row in range(top + 1, min(bottom, self.rows[-1]) + 1)
        }
        self.mapped = mapped
        self.columns: dict[str, int] = {}
        self._match(mapped)
        self.settle()
        if hidden := self.page.hidden_rows.intersection(self.rows):
            self.notes.append(f"Hidden or filtered out in your file, and taken too: {numbers_of(hidden)}.")

    def settle(self) -> None:
        if self.questions:
            raise Unsettled(self.page.title, *self.questions)

    def heading(self, column: int) -> Heading:
        return self.header.headings.get(column) or Heading(f"Column {column_letters(column + 1)}")

    def label(self, role: str) -> str:
        return f'"{self.heading(self.columns[role]).text}"'

    def column(self, column: int | None, shared: bool = True) -> list[Cell]:
        if column is None:
            return [None] * len(self.rows)
        above = self._above if shared else {}
        return [self._cells[row].get(column, above.get((row, column))) for row in self.rows]

    def cells(self, role: str) -> list[Cell]:
        return self.column(self.columns.get(role), self.roles[role].shared)

    def names(self, role: str) -> list[Cell]:
        return list(map(as_name, self.cells(role)))

    def texts(self, role: str) -> list[Cell]:
        """Free text, which keeps its lines."""
        return [
            c.strip().replace("\r\n", "\n") if isinstance(c, str) else as_name(c) for c in self.cells(role)
        ]

    def sample(self, column: int) -> str:
        found = dict.fromkeys(describe(cell) for cell in self.column(column) if cell is not None)
        return ", ".join(list(found)[:3]) or "nothing"

    def overlong(self) -> list[int]:
        """Rows of a text file with more fields than headings. A stray delimiter has moved their cells."""
        widths, last = self.page.widths, max(self.header.headings)
        if not widths or self.header.beyond < max(widths.values()):
            return []
        beyond = [row for row in self.rows if max(self._cells[row]) > last]
        if self.page.delimiter != "," and len(beyond) * 2 > len(self.rows):
            return []  # a column with no heading
        # Some programs end every row but the header with a delimiter.
        usual = max(widths[self.header.bottom], min(widths[row] for row in self.rows))
        return sorted({*beyond, *(row for row in self.rows if widths[row] > usual)})

    def kept(self, taken: Iterable[str]) -> dict[str, list[Cell]]:
        """The columns that play no role, and the originals of those that were changed, by new headings."""
        used, found = set(map(key_of, taken)), {}
        read = {at for role, at in self.columns.items() if role not in self.changed}
        for column in (at for at in self.filled if at not in read):
            label = text = self.heading(column).text
            if key_of(label) in used or column in self.columns.values():
                label = f"{text} (as given)"
            if key_of(label) in used:
                label = f"{text} (column {column_letters(column + 1)})"
            used.add(key_of(label))
            cells = self.column(column, shared=False)
            dates = all(isinstance(c, dt.datetime) and c.time() == dt.time() for c in cells if c is not None)
            found[label] = [cell if dates and isinstance(cell, dt.date) else as_kept(cell) for cell in cells]
        return found

    def _check_size(self) -> None:
        title, noun = self.page.title, self.kind.noun
        if not self.rows:
            raise FileError(f"{title}: expected {noun}s below row {self.header.bottom + 1}, found none.")
        for count, most, things in (
            (self.rows, self.kind.most, f"{noun}s"),
            (self.filled, MOST_COLUMNS, "columns"),
        ):
            if len(count) > most:
                raise TooLarge(title, f"{most:,} {things}", f"{len(count):,}")
        for row, cells in self._cells.items():
            if any(isinstance(cell, str) and len(cell) > _LONGEST_TEXT for cell in cells.values()):
                raise FileError(f"{title}: row {row + 1} has a text of over {_LONGEST_TEXT:,} characters.")

    def _match(self, mapped: dict[str, str]) -> None:
        for name, wanted in mapped.items():
            if (
                name in self.roles
                and self.roles[name].needed
                and wanted.lower() == "none"
                and not self.roles[name].rated
            ):
                raise WrongSetting(
                    f"--map {name}=none: every {self.kind.noun} needs its {name}. Name the column."
                )
            if name in self.roles and wanted.lower() != "none":
                self._map(self.roles[name], wanted)
        open_roles = [r for r in self.kind.roles if r.name not in self.columns and r.name not in mapped]
        for tier in (1, 2):
            for role in list(open_roles):
                found = [at for at, own in self.header.headings.items() if own.tier(role) == tier]
                found = [at for at in found if at not in self.columns.values()]
                found = [at for at in found if at in self.filled] or found
                if role.rated or role.measure:
                    found = [at for at in found if not self._is_prose(at)]
                if len(found) > 1 and role.name not in _REMARKS:
                    self._ask(role, f"Which column is {role.name}?", found)
                elif found:
                    self.columns[role.name] = found[0]
                if found:
                    open_roles.remove(role)
        taken = {at for name, at in self.columns.items() if not name.startswith(RESIDUAL)}
        free = [at for at in sorted({*self.header.headings, *self.filled}) if at not in taken]
        for role in (role for role in open_roles if role.needed):
            usual = listing(role.usual.split(",")[:3])
            where = f"No heading in row {self.header.bottom + 1} is known for {role.name} ({usual})."
            self._ask(role, f"{where} Which column is it?", free)

    def _map(self, role: Role, wanted: str) -> None:
        found = [
            at for at in columns_called(self.header, wanted) if self.header.left <= at < self.header.beyond
        ]
        if len(found) > 1:
            self._ask(role, f'Several columns are headed "{wanted}". Which is {role.name}?', found)
        elif found:
            self.columns[role.name] = found[0]
        else:
            texts = [own.text for own in self.header.headings.values()]
            problem = unknown(wanted, f"a heading in row {self.header.bottom + 1}", texts)
            raise WrongSetting(f"{self.page.title}: --map {role.name}: {problem}")

    def _ask(self, role: Role, text: str, columns: Sequence[int]) -> None:
        texts = [squeezed(own.text) for own in self.header.headings.values()]
        answers = []
        for at in columns:
            own, letters = self.heading(at).text, column_letters(at + 1)
            label = f"{own} (column {letters})" if at in self.header.headings else own
            name = own if texts.count(squeezed(own)) == 1 and '"' not in own else f"column {letters}"
            answers.append(choice(f"{label}: {self.sample(at)}", "map", f"{role.name}={name}"))
        if role.rated or not role.needed:
            answers.append(choice("None: leave it empty", "map", f"{role.name}=none"))
        if not answers:
            raise FileError(f"{self.page.title}: expected a column for {role.name}, found none left over.")
        self.questions.append(Question(text, answers))

    def _is_prose(self, column: int) -> bool:
        """A column headed Consequence mostly describes one, and does not rate it."""
        texts = [key_of(cell) for cell in self.column(column) if cell is not None]
        wordy = [text for text in texts if text.count(" ") > 2 and not re.search(r"\d", text)]
        return len(wordy) * 2 > len(texts)
