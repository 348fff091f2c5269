"""Finding a table among the user's sheets: its header under any titles, and where it ends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from railrisk_xl.cells.values import key_of, listing, text_of, unknown
from railrisk_xl.errors import FileError
from railrisk_xl.intake.headings import Heading, heading
from railrisk_xl.intake.questions import Question, Settings, Unsettled, choice
from railrisk_xl.intake.roles import Listing, squeezed
from railrisk_xl.intake.sources.page import Page
from railrisk_xl.intake.units import is_unit
from railrisk_xl.xlsx.address import column_letters

_SEARCHED_ROWS = 200


@dataclass(frozen=True)
class Header:
    """It fills the rows from `top` to `bottom`. The table ends before the row `end` and the column `beyond`.

    It `needs_both` its rows where the lower has the units, or repeats a heading.
    """

    page: Page
    top: int
    bottom: int
    headings: dict[int, Heading]
    needed: int = 0
    known: int = 0
    left: int = 0
    beyond: int = 2**20
    end: int = 2**31
    needs_both: bool = False

    @property
    def merit(self) -> tuple[int, int]:
        return self.needed, self.known


@lru_cache(maxsize=4096)
def roles_of(found: Heading, kind: Listing) -> frozenset[str]:
    return frozenset(role.name for role in kind.roles if found.tier(role))


def headers(page: Page, kind: Listing, mapped: dict[str, str], whole: bool = False) -> list[Header]:
    """Each row that could be the header, best first. Only the top of a sheet is searched, unless `whole`."""
    found, spanned = [], -1
    for row in sorted(page.cells)[: None if whole else _SEARCHED_ROWS]:
        if row == spanned or not (texts := _texts(page, row)):
            continue
        single = _rated(
            Header(page, row, row, {at: heading(text) for at, text in texts.items()}), kind, mapped
        )
        double = _two_rows(page, row, kind)
        double = double and _rated(double, kind, mapped)
        found.append(double if double and double.merit >= single.merit else single)
        # Without the row above it, a residual rating would pass for a present one.
        if found[-1] is double and any(
            own.residual and roles_of(own, kind) for own in double.headings.values()
        ):
            spanned = row + 1
    return sorted(
        found,
        key=lambda header: (header.merit, header.top == header.bottom or header.needs_both),
        reverse=True,
    )


def locate(pages: Sequence[Page], kind: Listing, mapped: dict[str, str], settings: Settings) -> Header:
    """The one table of its kind."""
    best = [found[0] for page in chosen_pages(pages, settings) if (found := headers(page, kind, mapped))]
    return only(best, kind, pages[0].file)


def chosen_pages(pages: Sequence[Page], settings: Settings) -> list[Page]:
    """A text file has no sheets, so `--sheet` never rules it out."""
    names, wanted = [page.name for page in pages if page.name], settings.all("sheet")
    for name in wanted:
        if names and key_of(name) not in map(key_of, names):
            raise FileError(f"{pages[0].file}: {unknown(name, 'one of its sheets', names)}")
    return [p for p in pages if not wanted or not p.name or key_of(p.name) in map(key_of, wanted)]


def only(found: Sequence[Header], kind: Listing, name: str) -> Header:
    """Of each sheet's best header, the one that is meant."""
    found = [h for h in found if max(h.page.cells) > h.bottom] or found
    if not found:
        raise FileError(f"{name}: expected a table of {kind.noun}s under a row of headings, found none.")
    most = max(header.needed for header in found)
    rivals = [header for header in found if header.needed == most]
    rivals = [header for header in rivals if not header.page.hidden] or rivals
    # A sheet of two or three such headings beside a full table is its legend.
    widest = max(header.known for header in rivals)
    rivals = [header for header in rivals if header.known * 2 > widest or not widest]
    if len(rivals) == 1:
        return rivals[0]
    if len({header.page.name for header in rivals} - {""}) < len(rivals):
        places = listing(header.page.title for header in rivals)
        raise FileError(f"{name}: expected one table of {kind.noun}s, found one in each of {places}.")
    answers = [
        choice(f"It has {listing((h.text for h in rival.headings.values()), 4)}", "sheet", rival.page.name)
        for rival in rivals
    ]
    raise Unsettled(name, Question(f"Which sheet holds the {kind.noun}s?", answers))


def columns_called(header: Header, name: str) -> list[int]:
    """The columns that `--map` means by a heading, or by a letter."""
    for same in (key_of, squeezed):
        if found := [at for at, own in header.headings.items() if same(own.text) == same(name)]:
            return found
    letters = name.upper().removeprefix("COLUMN ")
    columns = {at for cells in header.page.cells.values() for at in cells}
    return [at for at in columns if column_letters(at + 1) == letters]


def _texts(page: Page, row: int) -> dict[int, str]:
    cells = page.cells.get(row, {})
    if not any(isinstance(cell, str) for cell in cells.values()):
        return {}
    return {at: text_of(cells[at]) for at in sorted(cells)}


def _rated(header: Header, kind: Listing, mapped: dict[str, str]) -> Header:
    roles = {role for found in header.headings.values() for role in roles_of(found, kind)}
    texts = {squeezed(found.text) for found in header.headings.values()} if mapped else set()
    roles |= {role.name for role in kind.roles if squeezed(mapped.get(role.name, "")) in texts - {""}}
    # With no heading known, the first wide row is taken, so that a question can list its cells.
    known = min(len(roles), len(header.headings)) * 10 + min(len(header.headings), 3)
    needed = sum(role.needed and role.name in roles for role in kind.roles) if len(header.headings) > 1 else 0
    return replace(header, needed=needed, known=known if len(header.headings) > 1 else 0)


def _two_rows(page: Page, row: int, kind: Listing) -> Header | None:
    """A header whose second row has units, or the parts of headings such as Initial risk and Residual risk."""
    upper, lower = _texts(page, row), _texts(page, row + 1)
    if not lower or (len(upper) < 2 and min(upper) <= min(lower)):
        return None
    units = len(lower) <= len(upper) and all(
        at in upper and (is_unit(text.strip("()[]")) or text[0] + text[-1] in ("()", "[]"))
        for at, text in lower.items()
    )
    parts = sum(bool(roles_of(heading(text), kind)) for text in lower.values())
    if not units and (parts < 2 or set(lower) <= set(upper)):
        return None
    ends = {left: right for top, left, _, right in page.merged if top == row}
    headings, above, end = {}, "", -1
    for at in sorted({*upper, *lower}):
        if at in upper:
            above, end = upper[at], ends.get(at, 2**20 if page.delimiter or not ends else at)
        if at in lower:
            headings[at] = heading(lower[at], above if at <= end else "")
        else:
            headings[at], end = heading(upper[at]), at
    return Header(page, row, row + 1, headings, needs_both=units or len(set(lower.values())) < len(lower))
